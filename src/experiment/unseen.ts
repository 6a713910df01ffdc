// A bootstrap cannot resample an event that no trial had, so it would give that event an interval of no width.
import type { Tally } from "./tally";

/** The sums of a metric that is at its limit in every trial differ from that limit by rounding alone. */
const ROUNDING = 1e-12;

/**
 * The far end of the 95% interval of a count that was 0 in every trial, or at its limit in every trial. At that end,
 * the trials that were not seen have the opposite extreme. Undefined for any other mean.
 */
export function unseenEventEnd(tally: Tally, metric: string, series: number): number | undefined {
  const limit = tally.countLimit(metric, series);
  const trials = tally.count(metric, series);
  if (limit === undefined || trials === 0) return undefined;
  const [sums, sizes] = tally.blocksOf(metric, series);
  const isAlways = (value: number): boolean =>
    sums.every((sum, block) => Math.abs(sum - value * sizes[block]) <= ROUNDING * value * sizes[block]);

  // An event with a greater chance shows in 95% of samples. The chance is about 3/trials: the rule of three.
  const sampledChance = -Math.expm1(Math.log(0.05) / trials);
  // Importance sampling may have drawn the event less often than it happens, by up to the largest weight.
  const chance = Math.min(1, sampledChance * tally.largestWeightOverMean(series));
  if (isAlways(0)) return limit * chance;
  return isAlways(limit) ? limit * (1 - chance) : undefined;
}
