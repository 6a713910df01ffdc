import { InputError, quote, suggest } from "../model/errors";
import type { NumericParameter } from "../model/parameters";
import { METRICS } from "./measures";
import type { GridPoint, Plan } from "./plan";
import type { At, GridResult, Means, Statistics, SweepResult } from "./result-types";
import {
  mean,
  meanInterval,
  median,
  medianInterval,
  percentileInterval,
  resampleCounts,
  resampledSums,
  type Estimate,
} from "./statistics";
import type { Tally } from "./tally";

/** What a sweep's result calls things. */
export interface Names {
  readonly schemes: string[];
  readonly distributions: string[];
}

function placeOf(kind: string, name: string, known: readonly string[], otherwise: string = ""): number {
  if (known.includes(name)) return known.indexOf(name);
  const start = kind === "metric" ? "Unknown metric" : `The sweep has no ${kind}`;
  throw new InputError(`${start} ${quote(name)}. ${suggest(String(name), known) || otherwise}`);
}

/** The points that `at` fits. */
function pointsAt({ axes, points }: Plan, at: At | undefined): number[] {
  if (at !== undefined && typeof at !== "object" && axes.length > 1)
    throw new InputError(`The sweep varies ${axes.join(" and ")}, so name them, as in ${quote(points[0])}.`);
  const wanted = Object.entries(typeof at === "object" || at === undefined ? (at ?? {}) : { [axes[0]]: at });
  for (const [name, value] of wanted) {
    placeOf("parameter", name, axes);
    const values = [...new Set(points.map((point) => point[name]))];
    if (!values.includes(value))
      throw new InputError(`The sweep has no ${name} = ${value}, only ${values.join(", ")}.`);
  }
  return [...points.keys()].filter((p) => wanted.every(([name, value]) => points[p][name] === value));
}

const total = (items: Float64Array): number => items.reduce((sum, item) => sum + item, 0);

const inPercent = (share: Estimate | null): (number | null)[] =>
  share ? [100 * share.value, 100 * share.low, 100 * share.high] : [null, null, null];

export function gridResult(
  plan: Plan,
  { schemes, distributions }: Names,
  tally: Tally,
  warnings: string[],
): GridResult {
  const { params, points } = plan;
  const firstSeries = (metric: string, scheme: string): number => {
    placeOf("metric", metric, tally.metrics);
    return placeOf("scheme", scheme, schemes) * points.length;
  };

  // A statistic runs a thousand times, so what it looks up is remembered.
  const found = new Map<unknown, number[]>();
  const resampled = new Map(tally.metrics.map((metric) => [metric, [] as Float64Array[]]));
  let counts: Uint8Array | undefined;
  function resampledMeans(metric: string, series: number): Float64Array {
    counts ??= resampleCounts(tally.blocks, params.seed);
    const [sums, sizes] = tally.blocksOf(metric, series).map((items) => resampledSums(items, counts!));
    return sums.map((sum, row) => sum / sizes[row]);
  }
  const meanIn = (row: number, metric: string, series: number): number =>
    (resampled.get(metric)![series] ??= resampledMeans(metric, series))[row];
  const meansIn =
    (row: number): Means =>
    (metric, scheme, at) => {
      const first = firstSeries(metric, scheme);
      const key = typeof at === "object" ? JSON.stringify(at) : at;
      if (!found.has(key)) found.set(key, pointsAt(plan, at));
      return mean(found.get(key)!.map((p) => meanIn(row, metric, first + p)));
    };

  const outageRate = (series: number): number =>
    total(tally.blocksOf("outageRate", series)[0]) / params.trials;
  function statistics(metric: string, series: number): Statistics {
    const interval = percentileInterval((row) => meanIn(row, metric, series));
    return {
      mean: interval?.value ?? null,
      low: interval?.low ?? null,
      high: interval?.high ?? null,
      median: median(tally.samples(metric, series).filter((value) => value !== null)),
      outageRate: outageRate(series),
      trials: total(tally.blocksOf(metric, series)[1]),
    };
  }

  /** The rows that `rowsOf` gives for each series, each after its scheme and point. */
  const tidy = <Columns>(
    rowsOf: (series: number, p: number) => Columns[],
  ): ({ scheme: string } & GridPoint & Columns)[] =>
    schemes.flatMap((scheme, s) =>
      points.flatMap((point, p) =>
        rowsOf(s * points.length + p, p).map((columns) => ({ scheme, ...point, ...columns })),
      ),
    );

  return {
    params,
    points,
    schemes,
    ownMetrics: tally.metrics.slice(METRICS.length),
    warnings,
    keptTrials: tally.keptTrials,
    estimate: (statistic) => percentileInterval((row) => statistic(meansIn(row))),
    table: (...metrics) =>
      (metrics.length > 0 ? metrics : tally.metrics).flatMap((metric) => {
        placeOf("metric", metric, tally.metrics);
        return tidy((series) => [{ metric, ...statistics(metric, series) }]);
      }),
    samples(metric, scheme, at) {
      const [first, fitting] = [firstSeries(metric, scheme), pointsAt(plan, at)];
      if (fitting.length > 1)
        throw new InputError(`samples needs one point, such as ${quote(points[fitting[0]])}.`);
      return tally.samples(metric, first + fitting[0]);
    },
    gaps(reference, metric = "wspW") {
      const first = firstSeries(metric, reference);
      return tidy((series, p) => {
        const [own, best] = [series, first + p].map((each) => tally.samples(metric, each));
        const [ownPairs, bestPairs] = [series, first + p].map((each) => tally.samples("pairs", each));
        const shares = best.flatMap((value, t) =>
          value !== null && value > 0 && own[t] !== null && ownPairs[t] === bestPairs[t]
            ? own[t] / value - 1
            : [],
        );
        const [excessPercent, lowPercent, highPercent] = inPercent(meanInterval(shares));
        const [medianPercent, lowMedianPercent, highMedianPercent] = inPercent(medianInterval(shares));
        const spread = {
          excessPercent,
          lowPercent,
          highPercent,
          medianPercent,
          lowMedianPercent,
          highMedianPercent,
        };
        return [{ ...spread, outageRate: outageRate(series), trials: shares.length }];
      });
    },
    cdf(distribution) {
      const d = placeOf(
        "distribution",
        distribution,
        distributions,
        'Ask for it, as in distributions: ["powerDbm"].',
      );
      return tidy((series) =>
        tally.histograms[series * distributions.length + d]
          .steps()
          .map(([value, share]) => ({ value, share })),
      );
    },
  };
}

/** The result of a grid of one numeric parameter, with the parts that name it `x`. */
export function alongOne(result: GridResult, over: NumericParameter): SweepResult {
  return {
    ...result,
    over,
    values: result.points.map((point) => point[over] as number),
    summary: (metric) =>
      result.table(metric).map((row) => {
        const { scheme, mean, low, high, median, outageRate, trials } = row;
        return { scheme, x: row[over] as number, mean, low, high, median, outageRate, trials };
      }),
  };
}
