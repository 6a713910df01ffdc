import { NO_LEVEL } from "./channel";

/** Costs closer than this, relative to their size, differ by rounding alone. */
export const TIE = 1e-13;

/**
 * The level with the least cost. Of tied levels (equal weights at equal powers, mostly on the floor) it is the
 * middle one, which shares the spare rate; or the lowest, if the middle one does not tie.
 */
export function bestLevel(costs: Float64Array): number {
  let least = Infinity;
  for (let k = 0; k < costs.length; k++) if (costs[k] < least) least = costs[k];
  if (least === Infinity) return NO_LEVEL;
  const bound = least + Math.abs(least) * TIE;
  let first = 0;
  while (costs[first] > bound) first++;
  let last = costs.length - 1;
  while (costs[last] > bound) last--;
  const middle = (first + last) >> 1;
  return costs[middle] <= bound ? middle : first;
}
