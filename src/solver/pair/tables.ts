import type { Link, Role } from "../../model/links";
import { drawnPerSendingW, hasOverhead, linkWspW } from "../../model/power";
import { snrDb, type Radio } from "../../model/radio";
import { capacity, requiredSnrDb } from "../../model/units";
import { floorSnrDb, powerIndex, powerIndexAt, powerIndexOnce } from "./channel";

/** What a search optimises. WSEE enters as a negative cost, so both are minimised. */
export type Objective = "wsp" | "wsee";

/** A link's bit/J for 1 Hz at a power index, as the allocation plans it. */
function efficiency(link: Link, share: number, index: number, radio: Radio): number {
  const { params, powersDbm, powersW } = radio;
  return (
    capacity(snrDb(link.gainDb - params.fadeMarginDb, powersDbm[index], radio)) /
    drawnPerSendingW(share, powersW[index], params)
  );
}

/**
 * The most efficient power from `index` up. Without overhead that is `index` itself. With it, the efficiency
 * is a concave rate over an affine power, so it rises to one peak.
 */
export function efficientIndex(link: Link, share: number, index: number, radio: Radio): number {
  if (!hasOverhead(radio.params)) return index;
  for (let here = efficiency(link, share, index, radio); index + 1 < radio.powersW.length; index++) {
    const next = efficiency(link, share, index + 1, radio);
    if (next <= here) break;
    here = next;
  }
  return index;
}

function wseeCost(link: Link, share: number, index: number, radio: Radio): number {
  return -link.weight * radio.params.bandwidthHz * efficiency(link, share, index, radio);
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
  const isCommon = needs.repeats(qos);
  for (; feasible < shares.length; feasible++, k += direction) {
    const index = isCommon
      ? powerIndexAt(qos, floorDb, needs, k, radio)
      : powerIndexOnce(qos, floorDb, needs, k, radio);
    if (index >= powersW.length) break;
    if (objective === "wsp") out[at + k] = linkWspW(weight, shares[k], powersW[index], params);
    else {
      // As the share falls, both the least power and the peak can only rise.
      efficient = efficientIndex(link, shares[k], Math.max(index, efficient), radio);
      out[at + k] = wseeCost(link, shares[k], efficient, radio);
    }
  }
  for (let left = shares.length - feasible; left > 0; left--, k += direction) out[at + k] = Infinity;
  return feasible;
}

/** The power index of an unmatched primary that sends on its whole block. Undefined if it stays silent. */
export function alonePowerIndex(primary: Link, objective: Objective, radio: Radio): number | undefined {
  if (radio.params.unmatchedPrimary !== "alone") return undefined;
  const index = powerIndex(requiredSnrDb(primary.qos), floorSnrDb(primary, radio), radio);
  if (index >= radio.powersW.length) return undefined;
  return objective === "wsp" ? index : efficientIndex(primary, 1, index, radio);
}

/** What a primary costs when it is unmatched. */
export function aloneCost(primary: Link, objective: Objective, radio: Radio): number {
  const index = alonePowerIndex(primary, objective, radio);
  if (index === undefined) return 0;
  return objective === "wsp"
    ? linkWspW(primary.weight, 1, radio.powersW[index], radio.params)
    : wseeCost(primary, 1, index, radio);
}
