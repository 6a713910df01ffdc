// Whether the interval of a mean can be trusted.
import { dbmToW } from "../model/units";
import { SUMS } from "./measures";
import { seriesName, type Plan } from "./plan";
import type { Tally } from "./tally";

/** A mean this skewed costs its 95% interval about 3 points of coverage (0.28 times the square). */
const MAX_SKEW = 0.33;
/** A trial this many standard deviations out belongs to a tail that goes on, until p_max ends it. */
const FAR_OUT = 6;

/** How the mean of a metric would vary from seed to seed, as far as this sample can tell. */
export interface Spread {
  readonly mean: number;
  readonly standardError: number;
  readonly skew: number;
}

export function spreadOf(tally: Tally, metric: string, series: number): Spread {
  const [sums, sizes] = tally.blocksOf(metric, series);
  let [sum, size, squares, cubes] = [0, 0, 0, 0];
  for (let b = 0; b < sums.length; b++) {
    sum += sums[b];
    size += sizes[b];
  }
  const mean = sum / size;
  for (let b = 0; b < sums.length; b++) {
    const residual = (sums[b] - mean * sizes[b]) / size;
    squares += residual * residual;
    cubes += residual * residual * residual;
  }
  const standardError = Math.sqrt(squares);
  const isRounding = !(standardError > 1e-12 * Math.abs(mean));
  return { mean, standardError, skew: isRounding ? 0 : cubes / (squares * standardError) };
}

/** A few trials carry the mean; or, for the WSP, the sample has met a tail and not its end. */
export function hasHeavyTail(plan: Plan, tally: Tally, metric: string, series: number): boolean {
  const { mean, standardError, skew } = spreadOf(tally, metric, series);
  if (Math.abs(skew) > MAX_SKEW) return true;
  const { sampling, maxPowerDbm, primaryWeight, secondaryWeight } =
    plan.paramsAt[series % plan.points.length];
  if (metric !== "wspW" || sampling !== "plain" || skew === 0) return false;
  const excessW = tally.largestW[series] - mean;
  const deviationW = standardError * Math.sqrt(tally.count(metric, series));
  return (
    excessW > FAR_OUT * deviationW &&
    excessW < 0.1 * Math.min(primaryWeight, secondaryWeight) * dbmToW(maxPowerDbm)
  );
}

/** One for each metric whose interval is too narrow somewhere. */
export function tailWarnings(plan: Plan, schemes: string[], tally: Tally, ownMetrics: string[]): string[] {
  return [...SUMS, ...ownMetrics].flatMap((metric) => {
    const heavy = Array.from({ length: tally.seriesCount }, (_, series) => series).filter((series) =>
      hasHeavyTail(plan, tally, metric, series),
    );
    if (heavy.length === 0) return [];
    const isPlain = heavy.some((series) => plan.paramsAt[series % plan.points.length].sampling === "plain");
    const cure = !isPlain
      ? "Run more trials."
      : metric === "wspW"
        ? 'Set the parameter sampling to "deep-fades".'
        : ownMetrics.includes(metric)
          ? 'Run more trials, or set the parameter sampling to "deep-fades" if it grows in a fade.'
          : "Run more trials.";
    const others = heavy.length > 1 ? ` and ${heavy.length - 1} more` : "";
    return (
      `The mean of ${metric} cannot be trusted for ${seriesName(plan, schemes, heavy[0])}${others}: its tail is too ` +
      `heavy for ${tally.trials} trials, so its interval is too narrow. ${cure}`
    );
  });
}
