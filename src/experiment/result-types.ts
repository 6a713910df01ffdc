import type { NumericParameter, Params } from "../model/parameters";
import type { IterationRow } from "./convergence";
import type { Metric } from "./measures";
import type { GridPoint } from "./plan";
import type { Estimate } from "./statistics";

/** One of our metrics, or the name of one of yours. */
export type MetricName = Metric | (string & {});

/** A point of a sweep: its value if there is one parameter, or else the values by name. */
export type At = number | string | GridPoint;

/** The mean of a metric for a scheme at a value of the swept parameter. */
export type MeanOf = (metric: Metric, scheme: string, x: number) => number;

/** The mean of any metric for a scheme. Where `at` fits several points, or is left out, it is the mean of their means. */
export type Means = (metric: MetricName, scheme: string, at?: At) => number;

/** The statistics of a metric for one scheme at one point. They are null where no trial has the metric. */
export interface Statistics {
  readonly mean: number | null;
  /** The 95% bootstrap interval of the mean. For an event that no trial had, `high` is about 3/trials. */
  readonly low: number | null;
  readonly high: number | null;
  readonly median: number | null;
  readonly outageRate: number;
  /** The trials behind the mean. */
  readonly trials: number;
}

/** One scheme at one value. */
export interface SummaryRow extends Statistics {
  readonly scheme: string;
  /** The value of the swept parameter. */
  readonly x: number;
}

/** A row of a tidy table: the scheme, each swept parameter under its own name, and `Columns`. */
export type TidyRow<Columns> = { readonly scheme: string } & Columns & Readonly<Record<string, unknown>>;

/**
 * How much worse a scheme's mean is than that of the optimum for as many served pairs in each trial, in the objective
 * of the parameters: above it for the WSP, and below it for an objective that is maximised.
 */
export interface Excess {
  /** Null where it served no pair in any trial. */
  readonly excessPercent: number | null;
  /** The 95% paired bootstrap interval. */
  readonly lowPercent: number | null;
  readonly highPercent: number | null;
  readonly outageRate: number;
}

/**
 * How far a scheme's metric is above the reference's in the median trial. The mean of such ratios is not offered:
 * where the reference leaves out a costly link, it has a tail that no interval covers.
 */
export interface Gap {
  /** Null where no trial could be compared. */
  readonly medianPercent: number | null;
  /** The 95% interval, from order statistics. */
  readonly lowPercent: number | null;
  readonly highPercent: number | null;
  /** The scheme's, over all trials. */
  readonly outageRate: number;
  /** The trials in which both matched and served equally many pairs. Only those are compared: fewer pairs cost less. */
  readonly trials: number;
}

/** The outcome of a sweep over a grid. Its methods throw an InputError for a name or a point that it does not have. */
export interface GridResult {
  readonly params: Params;
  readonly points: readonly GridPoint[];
  /** The schemes' own names, also of those that were given as files. */
  readonly schemes: readonly string[];
  /** The names of the user's metrics. */
  readonly ownMetrics: readonly string[];
  readonly warnings: readonly string[];
  /** The trials that ran: `params.trials`, unless `precisionShare` was reached before. */
  readonly trials: number;
  /** The trials behind `samples`, `gaps` and the medians: all of them, up to 128 MB. Means always use all. */
  readonly keptTrials: number;
  /** A row for each metric, scheme and point. Without a name, it has all metrics. */
  table(...metrics: MetricName[]): TidyRow<{ readonly metric: string } & Statistics>[];
  /**
   * The metric in each trial; null where it has none. `at` may be left out if there is one point. Under importance sampling
   * the values mean little without their weights, so it prints a warning.
   */
  samples(metric: MetricName, scheme: string, at?: At): (number | null)[];
  /** The metric in each trial with that trial's weight, which is 1 under plain sampling. A mean is Σ weight·value / Σ weight. */
  weightedSamples(metric: MetricName, scheme: string, at?: At): { value: number | null; weight: number }[];
  /**
   * Any function of means, with a paired bootstrap interval: all means come from the same resampled trials. If it
   * compares schemes or points that serve different numbers of pairs, it has a `caveat`, and prints that unless it is
   * `quiet`.
   * @example result.estimate((mean) => mean("wspW", "drl", 10) / mean("wspW", "exhaustive", 10))
   */
  estimate(statistic: (mean: Means) => number, options?: { readonly quiet?: boolean }): Estimate | null;
  /**
   * A row for each scheme and point, against the optimum that serves as many pairs as it did in each trial. No scheme
   * that keeps to the grids and the QoS is below 0. It needs `equalTerms`, which also adds the metric "optimumW", and
   * under another objective "optimumValue".
   */
  againstOptimum(): TidyRow<Excess>[];
  /** A row for each scheme and point, with its gap to `reference` in a metric. The default is the objective's value. */
  gaps(reference: string, metric?: MetricName): TidyRow<Gap>[];
  /**
   * For each scheme and point, up to 1024 rows of a distribution that the sweep was asked for. `share` is exactly
   * the weighted share of all its values, from all trials, that are at most `value`.
   */
  cdf(distribution: string): TidyRow<{ readonly value: number; readonly share: number }>[];
  /**
   * A row for each scheme, point and iteration of a curve that schemes gave to `recordIteration`. A trial's value is the
   * mean over the calls that recorded the curve, and a call that has ended keeps its last value. `recordedPer` says
   * whether a call was about one pair or a whole network.
   */
  convergence(curve: string): TidyRow<IterationRow>[];
}

/** The outcome of a sweep along one numeric parameter. */
export interface SweepResult extends GridResult {
  readonly over: NumericParameter;
  readonly values: readonly number[];
  /** A row for each scheme and value, ready for a DataFrame. */
  summary(metric: MetricName): SummaryRow[];
}
