import type { NumericParameter, Params } from "../model/parameters";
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
  /** The 95% bootstrap interval of the mean. */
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

/** How far a scheme's metric is above the reference's, as the mean of each trial's own gap. */
export interface Gap {
  /** Null where no trial could be compared. */
  readonly excessPercent: number | null;
  /** The 95% normal interval. It is too narrow where rare trials have a far larger gap than the rest. */
  readonly lowPercent: number | null;
  readonly highPercent: number | null;
  /** The median gap with its 95% interval, which holds whatever the tail. */
  readonly medianPercent: number | null;
  readonly lowMedianPercent: number | null;
  readonly highMedianPercent: number | null;
  /** The scheme's, over all trials. */
  readonly outageRate: number;
  /** The trials in which both matched equally many pairs. Only those are compared: fewer pairs cost less. */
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
  /** The trials behind `samples`, `gaps` and the medians: all of them, up to 128 MB. Means always use all. */
  readonly keptTrials: number;
  /** A row for each metric, scheme and point. Without a name, it has all metrics. */
  table(...metrics: MetricName[]): TidyRow<{ readonly metric: string } & Statistics>[];
  /** The metric in each trial; null where it has none. `at` may be left out if there is one point. */
  samples(metric: MetricName, scheme: string, at?: At): (number | null)[];
  /**
   * Any function of means, with a paired bootstrap interval: all means come from the same resampled trials.
   * @example result.estimate((mean) => mean("wspW", "drl", 10) / mean("wspW", "exhaustive", 10))
   */
  estimate(statistic: (mean: Means) => number): Estimate | null;
  /** A row for each scheme and point, with its gap to `reference` in a metric that is above 0. The default is WSP. */
  gaps(reference: string, metric?: MetricName): TidyRow<Gap>[];
  /**
   * For each scheme and point, up to 1024 rows of a distribution that the sweep was asked for. `share` is exactly
   * the share of all its values, from all trials, that are at most `value`.
   */
  cdf(distribution: string): TidyRow<{ readonly value: number; readonly share: number }>[];
}

/** The outcome of a sweep along one numeric parameter. */
export interface SweepResult extends GridResult {
  readonly over: NumericParameter;
  readonly values: readonly number[];
  /** A row for each scheme and value, ready for a DataFrame. */
  summary(metric: MetricName): SummaryRow[];
}
