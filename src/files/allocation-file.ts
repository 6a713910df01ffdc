import type { Network, PairChoice, Role } from "../model/links";
import { linkId } from "../model/links";
import type { Params } from "../model/parameters";
import { radioOf } from "../model/radio";
import { cqiOf, marginDb, tidyShare } from "../model/score";
import { aloneOf, senderOf } from "../model/senders";
import type { Allocation } from "../schemes/allocation";
import { toCsv } from "./csv-out";
import { writeFile } from "./write";

/** One link's part in an allocation. What an unmatched link lacks is null. */
export interface LinkResult {
  readonly id: string;
  readonly role: Role;
  /** On its block. */
  readonly gainDb: number;
  readonly qos: number;
  readonly weight: number;
  readonly partner: string | null;
  /** The share of the subframe in which it sends. */
  readonly share: number | null;
  readonly powerDbm: number | null;
  readonly se: number | null;
  /** How far its gain may fall before it misses its QoS. */
  readonly marginDb: number | null;
  /** How far it could raise its power. */
  readonly headroomDb: number | null;
  readonly shortfallDb: number | null;
  /** Why it is unmatched. */
  readonly reason: string | null;
  /** Under a rate table: the step that it reaches, from 1; or 0 for none. */
  readonly cqi?: number | null;
  /** Where underlay is allowed: its pair's mode, and how far interference raises its noise. */
  readonly mode?: "overlay" | "underlay" | null;
  readonly noiseRiseDb?: number | null;
}

/**
 * A row for each link, primaries first, ready for a DataFrame.
 * @param network What was solved.
 * @param allocation From `solve`.
 * @param params As it was solved with.
 * @returns The rows.
 */
export function linkResults(network: Network, allocation: Allocation, params: Params): LinkResult[] {
  const radio = radioOf(params);
  const topDbm = radio.powersDbm[radio.powersDbm.length - 1];
  return (["primary", "secondary"] as const).flatMap((role) => {
    const isPrimary = role === "primary";
    const pairs = new Map(allocation.pairs.map((pair) => [pair[`${role}Index`], pair]));
    const unmatched = new Map(
      allocation.unmatched.filter((link) => link.role === role).map((link) => [link.index, link]),
    );
    return (isPrimary ? network.primaries : network.secondaries).map((link, index) => {
      const { qos, weight } = link;
      const pair = pairs.get(index);
      const alone = unmatched.get(index)?.alone;
      const found = pair ? senderOf(role, pair, network, radio) : alone && aloneOf(link, alone);
      const sender = found && (isPrimary ? found : { ...found, share: tidyShare(found.share) });
      const { gainDb } = sender?.link ?? link;
      return {
        id: linkId(link, role, index),
        role,
        gainDb,
        qos,
        weight,
        partner: pair?.[isPrimary ? "secondary" : "primary"] ?? null,
        share: sender?.share ?? null,
        powerDbm: sender?.powerDbm ?? null,
        se: pair?.[`${role}Se`] ?? alone?.se ?? null,
        marginDb: sender ? marginDb(sender, radio[role], radio) : null,
        headroomDb: sender ? topDbm - sender.powerDbm : null,
        shortfallDb: unmatched.get(index)?.shortfallDb ?? null,
        reason: unmatched.get(index)?.reason ?? null,
        ...(radio.rate.steps && {
          cqi: sender ? cqiOf(gainDb - sender.riseDb, sender.powerDbm, radio[role], radio) : null,
        }),
        ...(radio.params.sharing !== "overlay" && {
          mode: pair ? ((pair as PairChoice).mode ?? "overlay") : null,
          noiseRiseDb: sender?.riseDb ?? null,
        }),
      };
    });
  });
}

const FIELDS: readonly (keyof LinkResult)[] = [
  "id",
  "role",
  "gainDb",
  "qos",
  "weight",
  "partner",
  "share",
  "powerDbm",
  "se",
  "marginDb",
  "headroomDb",
  "shortfallDb",
  "reason",
];

/**
 * Writes `linkResults` as CSV. It begins with the columns of a link file, so it can be read as one.
 * @param path It is replaced in one step.
 * @param network What was solved.
 * @param allocation From `solve`.
 * @param params As it was solved with.
 * @throws InputError if the file cannot be written whole. An earlier one then stays.
 */
export function writeAllocation(
  path: string,
  network: Network,
  allocation: Allocation,
  params: Params,
): void {
  const fields = [...FIELDS];
  if (radioOf(params).rate.steps) fields.push("cqi");
  if (radioOf(params).params.sharing !== "overlay") fields.push("mode", "noiseRiseDb");
  const headers = fields.map((field) => field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`));
  const rows = linkResults(network, allocation, params).map((row) => [
    ...fields.map((field) => row[field]),
    1,
  ]);
  writeFile(path, toCsv([...headers, "format_version"], rows));
}
