import { modeNameOf, senderIn } from "../engine/matched";
import type { Allocation, FullScore } from "../engine/results";
import { sendingAlone } from "../engine/score";
import { snakeCaseNames } from "../model/arrays";
import { linkId, type Network, type Role } from "../model/links";
import type { Params } from "../model/parameters";
import { LINK_RESULT_FIELDS } from "../model/result-fields";
import { tidyShare } from "../model/sending";
import { problemOf } from "../problem/problem";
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
  /** Beyond overlay: its pair's mode, and how far interference raises its noise. The modes' own fields follow. */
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
  const problem = problemOf(params);
  const { radio } = problem;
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
      const { link: onItsBlock, sending } = pair
        ? senderIn(pair, role, network, problem)
        : { link, sending: alone && sendingAlone(link, alone.share ?? 1, alone.powerDbm, radio) };
      const share = sending && (isPrimary ? sending.airtime : tidyShare(sending.airtime));
      const powerDbm = pair?.[`${role}PowerDbm`] ?? alone?.powerDbm;
      const { gainDb } = onItsBlock;
      return {
        id: linkId(link, role, index),
        role,
        gainDb,
        qos,
        weight,
        partner: pair?.[isPrimary ? "secondary" : "primary"] ?? null,
        share: share ?? null,
        powerDbm: powerDbm ?? null,
        se: pair?.[`${role}Se`] ?? alone?.se ?? null,
        marginDb: sending?.marginDb(link, radio, share) ?? null,
        headroomDb: powerDbm === undefined ? null : topDbm - powerDbm,
        shortfallDb: unmatched.get(index)?.shortfallDb ?? null,
        reason: unmatched.get(index)?.reason ?? null,
        ...(radio.rate.steps && {
          cqi: sending?.cqi(radio) ?? null,
        }),
        ...(!problem.isTimeSplit && {
          mode: pair ? (modeNameOf(pair) as FullScore["mode"]) : null,
          noiseRiseDb: sending && !Number.isNaN(sending.noiseRiseDb) ? sending.noiseRiseDb : null,
        }),
        ...Object.fromEntries(
          problem.ownFields.map((field) => [field, (pair && Reflect.get(pair, field)) ?? null]),
        ),
      };
    });
  });
}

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
  const { radio, isTimeSplit, ownFields } = problemOf(params);
  const fields = [
    ...(LINK_RESULT_FIELDS satisfies readonly (keyof LinkResult)[]),
    ...(radio.rate.steps ? ["cqi"] : []),
    ...(isTimeSplit ? [] : ["mode", "noiseRiseDb"]),
    ...ownFields,
  ];
  const headers = snakeCaseNames([...fields, "formatVersion"], "columns");
  const rows = linkResults(network, allocation, params).map((row) => [
    ...fields.map((field) => Reflect.get(row, field)),
    1,
  ]);
  writeFile(path, toCsv(headers, rows));
}
