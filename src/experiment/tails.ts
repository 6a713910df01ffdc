// Whether the interval of a mean can be trusted.
import { dbmToW } from "../model/units";
import { pointName, type Plan } from "./plan";
import type { Tally } from "./tally";

/** A mean this skewed costs its 95% interval about 3 points of coverage (0.28 times the square). */
const MAX_SKEW = 0.33;
/** Below this relative error a wrong interval misleads nobody, as for a constant with a rare exception. */
const NEGLIGIBLE = 1e-3;
const MOST_NAMED = 6;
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

/** A few trials carry the mean. */
export function isSkewed({ mean, standardError, skew }: Spread): boolean {
  return Math.abs(skew) > MAX_SKEW && standardError > NEGLIGIBLE * Math.abs(mean);
}

/** The mean is skewed; or, for the WSP, the sample has met a tail and not its end. */
export function hasHeavyTail(plan: Plan, tally: Tally, metric: string, series: number): boolean {
  const { mean, standardError, skew } = spreadOf(tally, metric, series);
  if (isSkewed({ mean, standardError, skew })) return true;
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

/** Says where the intervals of a metric are too narrow, and what cures that. Undefined if none is. */
export function tailWarning(plan: Plan, schemes: string[], tally: Tally, metric: string): string | undefined {
  const { points, paramsAt } = plan;
  const heavy = schemes
    .map((scheme, s) => ({
      scheme,
      at: [...points.keys()].filter((p) => hasHeavyTail(plan, tally, metric, s * points.length + p)),
    }))
    .filter(({ at }) => at.length > 0);
  if (heavy.length === 0) return undefined;
  const where = heavy.slice(0, MOST_NAMED).map(({ scheme, at }) => {
    if (at.length === points.length) return scheme;
    if (at.length > MOST_NAMED) return `${scheme} at ${at.length} of ${points.length} points`;
    const [axis, ...others] = plan.axes;
    return others.length > 0
      ? `${scheme} at ${at.map((p) => pointName(points[p])).join(" and at ")}`
      : `${scheme} at ${axis} = ${at.map((p) => points[p][axis]).join(", ")}`;
  });
  const samplings = heavy.flatMap(({ at }) => at.map((p) => paramsAt[p].sampling));
  return (
    `The tail of ${metric} is too heavy for ${tally.trials} trials. Do not trust its mean and interval for ` +
    `${where.join("; ")}${heavy.length > MOST_NAMED ? "; and others" : ""}. ${cureFor(metric, samplings)}`
  );
}

/** `samplings` are those of the points with a heavy tail. */
function cureFor(metric: string, samplings: string[]): string {
  if (samplings.includes("plain"))
    return metric === "wspW"
      ? 'Set the parameter sampling to "deep-fades", or to "adaptive" if that is not enough.'
      : 'Run more trials, or set the parameter sampling to "deep-fades" if it grows in a fade.';
  return metric === "wspW" && samplings.includes("deep-fades")
    ? 'Set the parameter sampling to "adaptive", or run more trials.'
    : "Run more trials.";
}
