import { NO_LEVEL } from "./channel";

/** Costs closer than this, relative to their size, differ by rounding alone. */
export const TIE = 1e-13;

/**
 * The level with the least cost. Where a run of levels ties (both links on the power floor, with equal
 * weights) it is the middle one, which shares the spare rate; of separate ties it is the lowest.
 */
export function bestLevel(costs: Float64Array): number {
  let least = Infinity;
  for (let k = 0; k < costs.length; k++) if (costs[k] < least) least = costs[k];
  if (least === Infinity) return NO_LEVEL;
  const bound = least + Math.abs(least) * TIE;
  let first = 0;
  while (costs[first] > bound) first++;
  let last = first;
  while (last + 1 < costs.length && costs[last + 1] <= bound) last++;
  return (first + last) >> 1;
}
