// One link of a pair: its share, and what it hears.
import { onBlock } from "./blocks";
import type { Link, Network, PairChoice, Role } from "./links";
import type { CheckedParams } from "./parameters";
import type { Radio } from "./radio";
import { DB_PER_LN, dbToLinear } from "./units";

export function secondaryShareOf(choice: PairChoice, params: CheckedParams): number {
  if (choice.mode === "underlay") return 1;
  return params.idle === "allowed" ? (choice.secondaryShare ?? 1 - choice.theta) : 1 - choice.theta;
}

/** The interference over the noise at the receiver of `role`, when the other link sends with `otherDbm`. */
export function interferenceRatio(role: Role, secondary: Link, otherDbm: number, radio: Radio): number {
  const crossDb = role === "primary" ? secondary.toPrimaryDb : secondary.fromPrimaryDb;
  return dbToLinear(otherDbm + crossDb! + radio.params.gainOffsetDb - radio[role].noiseDbm);
}

/** By how much interference raises the noise of `role`. It counts as that much less gain. */
export function noiseRiseDb(role: Role, secondary: Link, choice: PairChoice, radio: Radio): number {
  if (choice.mode !== "underlay") return 0;
  const otherDbm = role === "primary" ? choice.secondaryPowerDbm : choice.primaryPowerDbm;
  return DB_PER_LN * Math.log1p(interferenceRatio(role, secondary, otherDbm, radio));
}

export interface Sender {
  /** As it is on its block. */
  readonly link: Link;
  readonly share: number;
  readonly powerDbm: number;
  readonly riseDb: number;
}

export function senderOf(
  role: Role,
  pair: PairChoice & { primaryIndex: number; secondaryIndex: number },
  network: Network,
  radio: Radio,
): Sender {
  const secondary = onBlock(network.secondaries[pair.secondaryIndex], pair.primaryIndex);
  const riseDb = noiseRiseDb(role, secondary, pair, radio);
  return role === "primary"
    ? {
        link: network.primaries[pair.primaryIndex],
        share: pair.theta,
        powerDbm: pair.primaryPowerDbm,
        riseDb,
      }
    : {
        link: secondary,
        share: secondaryShareOf(pair, radio.params),
        powerDbm: pair.secondaryPowerDbm,
        riseDb,
      };
}

/** An unmatched primary on its own block. */
export function aloneOf(link: Link, { share = 1, powerDbm }: { share?: number; powerDbm: number }): Sender {
  return { link, share, powerDbm, riseDb: 0 };
}
