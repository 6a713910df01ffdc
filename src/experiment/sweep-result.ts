import { InputError, quote, suggest } from "../model/errors";
import type { NumericParameter, Params } from "../model/parameters";
import { median, percentileInterval, resampleCounts, resampledSums, type Estimate } from "./statistics";
import type { Tally } from "./tally";
import { pointsOf, type Plan } from "./trials";

const SUMS = ["wspW", "wseeBitPerJ", "primarySe", "secondarySe"] as const;
const METRICS = [...SUMS, "pairs", "qosViolations", "outageRate"] as const;

/**
 * WSP, WSEE and the two SEs are sums over the links that send. A trial in which none does has none of them,
 * rather than a zero. `qosViolations` counts links that send. `outageRate` is the share of the min(M, N)
 * possible pairs that are unmatched or miss a QoS.
 */
export type Metric = (typeof METRICS)[number];

/** One scheme at one value. The statistics are null where no trial matched a pair. */
export interface SummaryRow {
  readonly scheme: string;
  /** The value of the swept parameter. */
  readonly x: number;
  readonly mean: number | null;
  /** The 95% bootstrap interval of the mean. */
  readonly low: number | null;
  readonly high: number | null;
  readonly median: number | null;
  readonly outageRate: number;
  /** The trials behind the mean. */
  readonly trials: number;
}

/** The mean of a metric for a scheme at a value of the swept parameter. */
export type MeanOf = (metric: Metric, scheme: string, x: number) => number;

/** The outcome of `sweep`. */
export interface SweepResult {
  readonly params: Params;
  readonly over: NumericParameter;
  readonly values: readonly number[];
  readonly schemes: readonly string[];
  readonly warnings: readonly string[];
  /** The trials behind `samples` and the medians: all of them, up to 128 MB. Means always use all. */
  readonly keptTrials: number;
  /** A row for each scheme and value, ready for a DataFrame. */
  summary(metric: Metric): SummaryRow[];
  /** The metric in each trial; null where it has none. */
  samples(metric: Metric, scheme: string, x: number): (number | null)[];
  /**
   * Any function of means, with a paired bootstrap interval: all means come from the same resampled trials.
   * @example result.estimate((mean) => mean("wspW", "drl", 10) / mean("wspW", "exhaustive", 10))
   */
  estimate(statistic: (mean: MeanOf) => number): Estimate | null;
}

export function sweepResult(plan: Plan, schemes: string[], tally: Tally, warnings: string[]): SweepResult {
  const { params, over, values } = plan;
  const slots = pointsOf(plan).map((point) => Math.min(point.primaryCount, point.secondaryCount));
  const isSum = (metric: Metric): boolean => (SUMS as readonly string[]).includes(metric);

  function seriesOf(metric: Metric, scheme: string, x: number): number {
    if (!METRICS.includes(metric)) {
      throw new InputError(`Unknown metric ${quote(metric)}. ${suggest(String(metric), METRICS)}`);
    }
    if (!schemes.includes(scheme)) {
      throw new InputError(`The sweep has no scheme ${quote(scheme)}. ${suggest(String(scheme), schemes)}`);
    }
    if (!values.includes(x))
      throw new InputError(`The sweep has no ${over} = ${x}, only ${values.join(", ")}.`);
    return schemes.indexOf(scheme) * values.length + values.indexOf(x);
  }

  /** Per block: the metric's sum, and the trials that it is over. */
  function blocksOf(metric: Metric, series: number): [Float64Array, Float64Array] {
    const sizes = isSum(metric) ? tally.blockMatched(series) : tally.blockSizes();
    if (metric !== "outageRate") return [tally.blockSums(series, metric), sizes];
    const possible = slots[series % values.length];
    return [tally.blockSums(series, "servedPairs").map((served, b) => sizes[b] - served / possible), sizes];
  }

  let counts: Uint8Array | undefined;
  const resampled = new Map<Metric, Float64Array[]>(METRICS.map((metric) => [metric, []]));
  function resampledMeans(metric: Metric, series: number): Float64Array {
    counts ??= resampleCounts(tally.blocks, params.seed);
    const [sums, sizes] = blocksOf(metric, series).map((items) => resampledSums(items, counts!));
    return sums.map((sum, row) => sum / sizes[row]);
  }

  const estimate: SweepResult["estimate"] = (statistic) =>
    percentileInterval((row) =>
      statistic((metric, scheme, x) => {
        const series = seriesOf(metric, scheme, x);
        return (resampled.get(metric)![series] ??= resampledMeans(metric, series))[row];
      }),
    );

  const samples: SweepResult["samples"] = (metric, scheme, x) => {
    const series = seriesOf(metric, scheme, x);
    if (metric === "outageRate") {
      return Array.from(
        tally.keptValues(series, "servedPairs"),
        (served) => 1 - served / slots[series % values.length],
      );
    }
    const wspW = tally.keptValues(series, "wspW");
    return Array.from(tally.keptValues(series, metric), (value, t) =>
      isSum(metric) && wspW[t] === 0 ? null : value,
    );
  };

  const total = (items: Float64Array): number => items.reduce((sum, item) => sum + item, 0);
  const summary: SweepResult["summary"] = (metric) =>
    schemes.flatMap((scheme) =>
      values.map((x) => {
        const series = seriesOf(metric, scheme, x);
        const interval = estimate((mean) => mean(metric, scheme, x));
        return {
          scheme,
          x,
          mean: interval?.value ?? null,
          low: interval?.low ?? null,
          high: interval?.high ?? null,
          median: median(samples(metric, scheme, x).filter((value) => value !== null)),
          outageRate: total(blocksOf("outageRate", series)[0]) / params.trials,
          trials: total(blocksOf(metric, series)[1]),
        };
      }),
    );

  return {
    params,
    over,
    values,
    schemes,
    warnings,
    keptTrials: tally.keptTrials,
    summary,
    samples,
    estimate,
  };
}
