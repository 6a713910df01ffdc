import { linkWspW } from "../../model/power";
import type { Radio } from "../../model/radio";
import { firstLevel, gridCostW, lastLevel, NO_LEVEL, relaxedCostW, type Channel } from "./channel";
import { newtonLevel } from "./newton";
import { bestLevel, TIE } from "./ties";

/** The best level of θ for a pair, and the least cost of all levels, which is that level's up to rounding. */
export interface ExactSplit {
  readonly level: number;
  readonly leastW: number;
}

const NO_SPLIT: ExactSplit = { level: NO_LEVEL, leastW: Infinity };

/**
 * The optimum on the θ and power grids. Ties go as in `bestLevel`.
 *
 * From Newton's root we walk each way until the relaxed cost exceeds the best cost found. The relaxed cost
 * is a convex lower bound that has begun to rise there, so no level further out can win. This holds
 * from any start, which is why a rough root is enough.
 */
export function exactSplit(primary: Channel, secondary: Channel, radio: Radio): ExactSplit {
  if (!radio.isShannon) return scannedSplit(primary, secondary, radio);
  if (primary.weight === secondary.weight) {
    // With both links on the floor the cost is flat, and the least there can be.
    const from = firstLevel(primary, radio, true);
    const to = lastLevel(secondary, radio, true);
    if (from <= to) return { level: (from + to) >> 1, leastW: floorCostW(primary.weight, from, to, radio) };
  }
  const start = newtonLevel(primary, secondary, radio, { step: "log", tolerance: 0.02 });
  if (start === NO_LEVEL) return NO_SPLIT;

  const first = firstLevel(primary, radio);
  const last = lastLevel(secondary, radio);
  let bestW = gridCostW(primary, secondary, start, radio);
  let lowest = start;
  let highest = start;
  for (let direction = 1; direction >= -1; direction -= 2) {
    for (let k = start + direction; k >= first && k <= last; k += direction) {
      if (relaxedCostW(primary, secondary, k, radio) > bestW * (1 + TIE)) break;
      const costW = gridCostW(primary, secondary, k, radio);
      if (costW > bestW * (1 + TIE)) continue;
      const isBetter = costW < bestW * (1 - TIE);
      lowest = isBetter ? k : Math.min(lowest, k);
      highest = isBetter ? k : Math.max(highest, k);
      bestW = Math.min(bestW, costW);
    }
  }
  const middle = (lowest + highest) >> 1;
  const middleTies = middle > lowest && gridCostW(primary, secondary, middle, radio) <= bestW * (1 + TIE);
  return { level: middleTies ? middle : lowest, leastW: bestW };
}

/** The flat cost as its lowest rounding, which the tables take too. Equal matchings then fall the same way for both. */
function floorCostW(weight: number, from: number, to: number, radio: Radio): number {
  const { primary, secondary, powersW, params } = radio;
  let leastW = Infinity;
  for (let k = from; k <= to; k++)
    leastW = Math.min(
      leastW,
      linkWspW(weight, primary.shares[k], powersW[0], params) +
        linkWspW(weight, secondary.shares[k], powersW[0], params),
    );
  return leastW;
}

/** A rate with steps or a peak has no such bound, so every feasible level is costed. */
function scannedSplit(primary: Channel, secondary: Channel, radio: Radio): ExactSplit {
  const [first, last] = [firstLevel(primary, radio), lastLevel(secondary, radio)];
  if (first > last) return NO_SPLIT;
  const count = last - first + 1;
  const costs = new Float64Array(2 * count); // The second half stays zero: `bestLevel` adds two rows.
  let leastW = Infinity;
  for (let i = 0; i < count; i++)
    leastW = Math.min(leastW, (costs[i] = gridCostW(primary, secondary, first + i, radio)));
  return { level: first + bestLevel(costs, 0, count, 0, count - 1, leastW), leastW };
}
