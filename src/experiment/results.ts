import { InputError, quote, suggest } from "../model/errors";
import type { NumericParameter } from "../model/parameters";
import { problemOf } from "../problem/problem";
import type { CurveTally } from "./convergence";
import { OBJECTIVE_VALUE, OPTIMUM, OPTIMUM_VALUE, SUMS } from "./measures";
import type { GridPoint, Plan } from "./plan";
import { findUsedMeans, type Pool } from "./used-means";
import type { ResampledMeans, Resampling } from "./resampling";
import type { At, GridResult, Means, Statistics, SweepResult } from "./result-types";
import { Service, serviceWarning, withCaveat } from "./service";
import { mean, percentileInterval, type Estimate } from "./statistics";
import { tailWarning } from "./tails";
import type { Tally } from "./tally";
import { present, weightedMedian } from "./weighted";

/** What a sweep's result calls things. */
export interface Names {
  readonly schemes: string[];
  readonly distributions: string[];
  readonly ownMetrics: string[];
}

function indexOfName(kind: string, name: string, known: readonly string[], otherwise: string = ""): number {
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
    indexOfName("parameter", name, axes);
    const values = [...new Set(points.map((point) => point[name]))];
    if (!values.includes(value))
      throw new InputError(`The sweep has no ${name} = ${value}, only ${values.join(", ")}.`);
  }
  return [...points.keys()].filter((p) => wanted.every(([name, value]) => points[p][name] === value));
}

/** A gap below this is the rounding of two sums. */
const percentOf = (share: number): number => (Math.abs(share) < 1e-12 ? 0 : 100 * share);
const inPercent = (share: Estimate | null): (number | null)[] =>
  share ? [share.value, share.low, share.high].map(percentOf) : [null, null, null];

/** How far a value is above a reference, as a share of the reference's size. */
const shareAbove = (value: number, reference: number): number =>
  Math.sign(reference) * (value / reference - 1);

const UNWEIGHTED =
  "Under importance sampling the values of samples() have weights, and their plain mean, median or CDF is far off. Use weightedSamples().";

export function gridResult(
  plan: Plan,
  { schemes, distributions, ownMetrics }: Names,
  tally: Tally,
  curves: CurveTally,
  resampling: Resampling,
  earlierWarnings: string[],
): GridResult {
  const { params, points } = plan;
  const hasOptimum = tally.metrics.includes(OPTIMUM);
  const [valueMetric, optimumMetric] = plan.hasOtherObjective
    ? [OBJECTIVE_VALUE, OPTIMUM_VALUE]
    : ["wspW", OPTIMUM];
  const service = new Service(plan, schemes, tally);
  const warnings = [
    ...earlierWarnings,
    ...[valueMetric, ...ownMetrics].flatMap((metric) => tailWarning(plan, schemes, tally, metric) ?? []),
    ...curves.warnings((series) => schemes[tally.schemeIndex(series)]),
    ...service.ofSweep().map((inequality) => serviceWarning(inequality, hasOptimum)),
  ];
  // What comes up after the sweep would be missed in a list that has been read already.
  const printed = new Set<string>();
  const print = (warning: string): void =>
    void (printed.has(warning) || (printed.add(warning), console.warn(`Warning: ${warning}`)));

  const checkMetric = (metric: string): void => {
    if ((metric === OPTIMUM || metric === optimumMetric) && !hasOptimum)
      throw new InputError(
        "The sweep did not solve for the optimum on equal terms. Give it equalTerms: true.",
      );
    indexOfName("metric", metric, tally.metrics);
  };
  const firstSeries = (metric: string, scheme: string): number => {
    checkMetric(metric);
    return indexOfName("scheme", scheme, schemes) * points.length;
  };
  const oneSeries = (metric: string, scheme: string, at?: At): number => {
    const [first, fitting] = [firstSeries(metric, scheme), pointsAt(plan, at)];
    if (fitting.length > 1)
      throw new InputError(`samples needs one point, such as ${quote(points[fitting[0]])}.`);
    return first + fitting[0];
  };

  // A statistic runs a thousand times, so what it looks up is remembered.
  const pools = new Map<unknown, Map<string, Pool[]>>();
  function poolOf(metric: string, scheme: string, at?: At): Pool {
    const first = firstSeries(metric, scheme);
    const key = typeof at === "object" ? JSON.stringify(at) : at;
    if (!pools.has(key)) pools.set(key, new Map());
    const byMetric = pools.get(key)!;
    if (!byMetric.has(metric)) byMetric.set(metric, []);
    return (byMetric.get(metric)![first / points.length] ??= {
      metric,
      series: pointsAt(plan, at).map((p) => first + p),
    });
  }

  function estimate(statistic: (mean: Means) => number, quiet: boolean): Estimate | null {
    const ofPools = (meanOf: (pool: Pool) => number): number =>
      statistic((metric, scheme, at) => meanOf(poolOf(metric, scheme, at)));
    const pooled = (means: ResampledMeans, row: number, { metric, series }: Pool): number =>
      mean(series.map((each) => means(row, metric, each)));
    const usedMeans = findUsedMeans(ofPools, (pool) => pooled(resampling.mean, 0, pool));
    const means = resampling.meansFor(usedMeans);
    const interval = percentileInterval((row) => ofPools((pool) => pooled(means, row, pool)));
    const inequality = resampling.olderFaults.comparesOnlySchemes
      ? service.ofSchemesAlone(usedMeans)
      : service.ofStatistic(usedMeans);
    if (!interval || !inequality) return interval;
    if (!quiet) print(serviceWarning(inequality, hasOptimum));
    return withCaveat(interval, inequality.caveat);
  }

  const outageRate = (series: number): number => tally.mean("outageRate", series);
  function statistics(metric: string, series: number): Statistics {
    const interval = resampling.interval(metric, series);
    return {
      mean: interval?.value ?? null,
      low: interval?.low ?? null,
      high: interval?.high ?? null,
      median: weightedMedian(present(tally.samples(metric, series), tally.weights(series)))?.value ?? null,
      outageRate: outageRate(series),
      trials: tally.count(metric, series),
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
    ownMetrics,
    warnings,
    trials: tally.trials,
    keptTrials: tally.keptTrials,
    estimate: (statistic, options) => estimate(statistic, options?.quiet === true),
    table: (...metrics) =>
      (metrics.length > 0 ? metrics : tally.metrics).flatMap((metric) => {
        checkMetric(metric);
        // Few read the sums that are not the objective, so their tails come up only when they are asked for by name.
        const isOtherSum = metric !== valueMetric && (SUMS as readonly string[]).includes(metric);
        const warning = metrics.length > 0 && isOtherSum && tailWarning(plan, schemes, tally, metric);
        if (warning) print(warning);
        return tidy((series) => [{ metric, ...statistics(metric, series) }]);
      }),
    samples(metric, scheme, at) {
      const series = oneSeries(metric, scheme, at);
      if (tally.weights(series)) print(UNWEIGHTED);
      return tally.samples(metric, series);
    },
    weightedSamples(metric, scheme, at) {
      const series = oneSeries(metric, scheme, at);
      const weights = tally.weights(series);
      return tally.samples(metric, series).map((value, t) => ({ value, weight: weights ? weights[t] : 1 }));
    },
    againstOptimum() {
      checkMetric(OPTIMUM);
      return tidy((series, p) => {
        const { sign } = problemOf(plan.paramsAt[p]);
        const [excessPercent, lowPercent, highPercent] = inPercent(
          percentileInterval(
            (row) =>
              sign *
              shareAbove(
                resampling.mean(row, valueMetric, series),
                resampling.mean(row, optimumMetric, series),
              ),
          ),
        );
        return [{ excessPercent, lowPercent, highPercent, outageRate: outageRate(series) }];
      });
    },
    gaps(reference, metric = valueMetric) {
      const first = firstSeries(metric, reference);
      const isComparable = (value: number): boolean => (metric === valueMetric ? value !== 0 : value > 0);
      return tidy((series, p) => {
        const [[own, best], pairs, outages] = [metric, "pairs", "outageRate"].map((name) =>
          [series, first + p].map((each) => tally.samples(name, each)),
        );
        const isEqual = (t: number): boolean =>
          pairs[0][t] === pairs[1][t] && outages[0][t] === outages[1][t];
        const shares = present(
          best.map((value, t) =>
            value !== null && isComparable(value) && own[t] !== null && isEqual(t)
              ? shareAbove(own[t], value)
              : null,
          ),
          tally.weights(series),
        );
        const [medianPercent, lowPercent, highPercent] = inPercent(weightedMedian(shares));
        return [
          {
            medianPercent,
            lowPercent,
            highPercent,
            outageRate: outageRate(series),
            trials: shares.values.length,
          },
        ];
      });
    },
    convergence(curve) {
      indexOfName(
        "curve",
        curve,
        curves.names,
        "A scheme makes one with recordIteration(context, name, value).",
      );
      return tidy((series) => curves.rows(curve, series));
    },
    cdf(distribution) {
      const d = indexOfName(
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
