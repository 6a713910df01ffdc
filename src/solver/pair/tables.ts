import type { Link, Role } from "../../model/links";
import { drawnPerSendingW, hasOverhead, linkWspW } from "../../model/power";
import { snrDb, type Radio } from "../../model/radio";
import { capacity, requiredSnrDb } from "../../model/units";
import { floorSnrDb, powerLevel } from "./channel";

/** What a search optimises. WSEE enters as a negative cost, so both are minimised. */
export type Objective = "wsp" | "wsee";

/** A link's bit/J for 1 Hz at a power level, as the allocation plans it. */
function efficiency(link: Link, share: number, level: number, radio: Radio): number {
  const { params, powersDbm, powersW } = radio;
  return (
    capacity(snrDb(link.gainDb - params.fadeMarginDb, powersDbm[level], radio)) /
    drawnPerSendingW(share, powersW[level], params)
  );
}

/**
 * The most efficient power level from `level` up. Without overhead that is `level` itself. With it, the efficiency
 * is a concave rate over an affine power, so it rises to one peak.
 */
export function efficientLevel(link: Link, share: number, level: number, radio: Radio): number {
  if (!hasOverhead(radio.params)) return level;
  for (let here = efficiency(link, share, level, radio); level + 1 < radio.powersW.length; level++) {
    const next = efficiency(link, share, level + 1, radio);
    if (next <= here) break;
    here = next;
  }
  return level;
}

function wseeCost(link: Link, share: number, level: number, radio: Radio): number {
  return -link.weight * radio.params.bandwidthHz * efficiency(link, share, level, radio);
}

/**
 * Writes a link's own cost at every level of θ to `out` from `at`: Infinity where p_max is too little. Both
 * objectives separate, so a pair costs the sum of its two rows. Returns how many levels are feasible; they are
 * those with the link's largest shares.
 */
export function writeCosts(
  link: Link,
  role: Role,
  objective: Objective,
  radio: Radio,
  out: Float64Array,
  at: number,
): number {
  const { powersW, params } = radio;
  const { qos, weight } = link;
  const needs = role === "primary" ? radio.primaryNeeds : radio.secondaryNeeds;
  const { shares } = needs;
  const floorDb = floorSnrDb(link, radio);
  const direction = role === "primary" ? -1 : 1;
  let k = role === "primary" ? shares.length - 1 : 0;
  let feasible = 0;
  let efficient = 0;
  for (; feasible < shares.length; feasible++, k += direction) {
    const level = powerLevel(needs.snrDb(qos, k), floorDb, radio);
    if (level >= powersW.length) break;
    if (objective === "wsp") out[at + k] = linkWspW(weight, shares[k], powersW[level], params);
    else {
      // As the share falls, both the least power and the peak can only rise.
      efficient = efficientLevel(link, shares[k], Math.max(level, efficient), radio);
      out[at + k] = wseeCost(link, shares[k], efficient, radio);
    }
  }
  for (let left = shares.length - feasible; left > 0; left--, k += direction) out[at + k] = Infinity;
  return feasible;
}

/** The power level of an unmatched primary that sends on its whole block. Undefined if it stays silent. */
export function aloneLevel(primary: Link, objective: Objective, radio: Radio): number | undefined {
  if (radio.params.unmatchedPrimary !== "alone") return undefined;
  const level = powerLevel(requiredSnrDb(primary.qos), floorSnrDb(primary, radio), radio);
  if (level >= radio.powersW.length) return undefined;
  return objective === "wsp" ? level : efficientLevel(primary, 1, level, radio);
}

/** What a primary costs when it is unmatched. */
export function aloneCost(primary: Link, objective: Objective, radio: Radio): number {
  const level = aloneLevel(primary, objective, radio);
  if (level === undefined) return 0;
  return objective === "wsp"
    ? linkWspW(primary.weight, 1, radio.powersW[level], radio.params)
    : wseeCost(primary, 1, level, radio);
}
