import type { Radio } from "../model/radio";
import { firstLevel, gridCostW, lastLevel, NO_LEVEL, relaxedCostW, type Channel } from "./channel";
import { newtonLevel } from "./newton";
import { TIE } from "./ties";

/**
 * The level of θ with the least cost on the θ and power grids, or NO_LEVEL. Ties go as in `bestLevel`.
 *
 * From Newton's root we walk each way until the relaxed cost exceeds the best cost found. The relaxed cost
 * is a convex lower bound that has begun to rise there, so no level further out can win. This holds
 * from any start, which is why a rough root is enough.
 */
export function exactLevel(primary: Channel, secondary: Channel, radio: Radio): number {
  if (primary.weight === secondary.weight) {
    // With both links on the floor the cost is flat, and the least there can be.
    const from = firstLevel(primary.floorShare, radio);
    const to = lastLevel(secondary.floorShare, radio);
    if (from <= to) return (from + to) >> 1;
  }
  const start = newtonLevel(primary, secondary, radio, { step: "log", tolerance: 0.02 });
  if (start === NO_LEVEL) return NO_LEVEL;

  const { thetas } = radio;
  let best = start;
  let bestW = gridCostW(primary, secondary, thetas[start], radio);
  for (let k = start + 1, last = lastLevel(secondary.minShare, radio); k <= last; k++) {
    if (relaxedCostW(primary, secondary, thetas[k], radio) > bestW) break;
    const costW = gridCostW(primary, secondary, thetas[k], radio);
    if (costW < bestW * (1 - TIE)) {
      best = k;
      bestW = costW;
    }
  }
  for (let k = start - 1, first = firstLevel(primary.minShare, radio); k >= first; k--) {
    if (relaxedCostW(primary, secondary, thetas[k], radio) > bestW * (1 + TIE)) break;
    const costW = gridCostW(primary, secondary, thetas[k], radio);
    if (costW <= bestW * (1 + TIE)) {
      best = k;
      bestW = Math.min(bestW, costW);
    }
  }
  return bestW < Infinity ? best : NO_LEVEL;
}
