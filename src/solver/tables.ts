import type { Link, Role } from "../model/links";
import { snrDb, type Radio } from "../model/radio";
import { capacity } from "../model/units";
import { floorSnrDb, powerLevel } from "./channel";

/** What a search optimises. WSEE enters as a negative cost, so both are minimised. */
export type Objective = "wsp" | "wsee";

/**
 * Writes a link's own cost at every level of θ to `out` from `at`: Infinity where p_max is too little. Both
 * objectives separate, so a pair costs the sum of its two rows, and the lowest feasible power is best.
 * Returns how many levels are feasible; they are those with the link's largest shares.
 */
export function writeCosts(
  link: Link,
  role: Role,
  objective: Objective,
  radio: Radio,
  out: Float64Array,
  at: number,
): number {
  const { powersW, powersDbm } = radio;
  const { qos, weight } = link;
  const needs = role === "primary" ? radio.primaryNeeds : radio.secondaryNeeds;
  const { shares } = needs;
  const floorDb = floorSnrDb(link, radio);
  const isWsp = objective === "wsp";
  const direction = role === "primary" ? -1 : 1;
  let k = role === "primary" ? shares.length - 1 : 0;
  let feasible = 0;
  let lastLevel = -1;
  let efficiency = 0;
  for (; feasible < shares.length; feasible++, k += direction) {
    const level = powerLevel(needs.snrDb(qos, k), floorDb, radio);
    if (level >= powersW.length) break;
    if (isWsp) out[at + k] = weight * shares[k] * powersW[level];
    else {
      if (level !== lastLevel)
        efficiency = capacity(snrDb(link.gainDb, powersDbm[level], radio)) / powersW[level];
      lastLevel = level;
      out[at + k] = -weight * radio.params.bandwidthHz * efficiency;
    }
  }
  for (let left = shares.length - feasible; left > 0; left--, k += direction) out[at + k] = Infinity;
  return feasible;
}
