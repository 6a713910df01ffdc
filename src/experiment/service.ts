// Schemes or points that serve different numbers of pairs do not compare on equal terms.
import { OBJECTIVE_VALUE, OPTIMUM, OPTIMUM_VALUE } from "./measures";
import { pointName, type Plan } from "./plan";
import type { UsedMean } from "./used-means";
import type { Estimate } from "./statistics";
import type { Tally } from "./tally";

const MOST_NAMED_SCHEMES = 8;
const MOST_NAMED_POINTS = 3;
const ROUNDING = 1e-12;

/** Metrics that count pairs, and so can be compared however many pairs are served. */
const COUNTS = ["pairs", "qosViolations", "outageRate"];
/** The reports come before any pair is chosen. */
const FEEDBACK_BITS = "feedbackBitsPerFrame";
/** The quantity that each optimum is the best value of. */
const QUANTITIES = new Map([
  [OPTIMUM, "wspW"],
  [OPTIMUM_VALUE, OBJECTIVE_VALUE],
]);

export interface Inequality {
  /** Who serves how many fewer pairs. */
  readonly caveat: string;
  readonly isBetweenPoints: boolean;
}

/** Two series that are compared. The first serves the smaller share of its possible pairs. */
type Shortfall = readonly [fewer: number, more: number];

/** How many pairs the series of a sweep serve. A series is a scheme at one point. */
export class Service {
  private readonly outageRates: number[];

  constructor(
    private readonly plan: Plan,
    private readonly schemes: string[],
    private readonly tally: Tally,
  ) {
    this.outageRates = Array.from({ length: tally.seriesCount }, (_, series) =>
      tally.mean("outageRate", series),
    );
  }

  /**
   * A sweep compares its schemes at each point, and for each scheme the alternatives of a grid, such as its modes.
   * That the outage changes along a numeric parameter is no news.
   */
  ofSweep(): Inequality[] {
    const { points, axes } = this.plan;
    const numericAxes = axes.filter((axis) => typeof points[0][axis] === "number");
    const amongSchemes = this.shortfallsWithin((series) => this.pointOf(series));
    const amongAlternatives = this.shortfallsWithin((series) =>
      [
        this.tally.schemeIndex(series),
        ...numericAxes.map((axis) => points[this.pointOf(series)][axis]),
      ].join(),
    );
    return [
      this.describe(amongSchemes, [...this.outageRates.keys()]),
      this.describe(amongAlternatives, []),
    ].filter((inequality) => inequality !== undefined);
  }

  /** A statistic is on equal terms if each of its means is set against one that serves as many pairs, or against none. */
  ofStatistic(allUsedMeans: readonly UsedMean[]): Inequality | undefined {
    const usedMeans = allUsedMeans.filter(
      ({ metric }) => !COUNTS.includes(metric) && metric !== FEEDBACK_BITS,
    );
    if (usedMeans.every(({ series }) => this.serveEqually(series, usedMeans[0].series))) return undefined;
    const shortfalls = usedMeans.flatMap((usedMean) => {
      const others = this.counterparts(usedMean, usedMeans);
      if (others.some((other) => this.serveEqually(usedMean.series, other))) return [];
      return others.map((other): Shortfall =>
        this.outageRates[other] > this.outageRates[usedMean.series]
          ? [other, usedMean.series]
          : [usedMean.series, other],
      );
    });
    return this.describe(
      shortfalls,
      usedMeans.map(({ series }) => series),
    );
  }

  /** The caveat of the releases up to 0.3.0, which their reports hold as data. */
  ofSchemesAlone(allUsedMeans: readonly UsedMean[]): Inequality | undefined {
    if (allUsedMeans.some(({ metric }) => QUANTITIES.has(metric))) return undefined;
    const series = allUsedMeans.filter(({ metric }) => !COUNTS.includes(metric)).map(({ series }) => series);
    const isSweepUnequal = this.pooledCaveat([...this.outageRates.keys()]) !== undefined;
    const caveat = isSweepUnequal && this.pooledCaveat(series);
    return caveat ? { caveat, isBetweenPoints: false } : undefined;
  }

  /** The series that a mean is set against: the nearest that pull the other way, in the same quantity if any does. */
  private counterparts(usedMean: UsedMean, usedMeans: readonly UsedMean[]): number[] {
    const opposites = usedMeans.filter((other) => other.direction * usedMean.direction < 0);
    const alike = opposites.filter((other) => quantityOf(other) === quantityOf(usedMean));
    const candidates = (alike.length > 0 ? alike : opposites).map(({ series }) => series);
    // Another scheme at the same point is nearer than any other point.
    const distances = candidates.map(
      (series) =>
        2 * this.differingAxes(series, usedMean.series).length +
        Number(this.tally.schemeIndex(series) !== this.tally.schemeIndex(usedMean.series)),
    );
    const least = Math.min(...distances);
    return candidates.filter((_, i) => distances[i] === least);
  }

  /** Each series against the one that serves most among those with the same key. */
  private shortfallsWithin(keyOf: (series: number) => unknown): Shortfall[] {
    const keys = this.outageRates.map((_, series) => keyOf(series));
    const best = new Map<unknown, number>();
    keys.forEach((key, series) => {
      if (!best.has(key) || this.outageRates[series] < this.outageRates[best.get(key)!])
        best.set(key, series);
    });
    return keys
      .map((key, series): Shortfall => [series, best.get(key)!])
      .filter(([fewer, more]) => !this.serveEqually(fewer, more));
  }

  /** Sums the shortfalls of schemes over the points of `compared`, unless some would cancel. */
  private describe(shortfalls: Shortfall[], compared: number[]): Inequality | undefined {
    if (shortfalls.length === 0) return undefined;
    const isBetweenPoints = shortfalls.some(([fewer, more]) => this.pointOf(fewer) !== this.pointOf(more));
    const schemes = new Set(shortfalls.flat().map((series) => this.tally.schemeIndex(series)));
    const involved = compared.filter((series) => schemes.has(this.tally.schemeIndex(series)));
    const pooled = !isBetweenPoints && this.hasOneLeader(involved) && this.pooledCaveat(involved);
    return { caveat: pooled || this.pointwiseCaveat(shortfalls), isBetweenPoints };
  }

  /** All schemes of these series are at the same points, and one of them serves the most at every point. */
  private hasOneLeader(series: number[]): boolean {
    const { schemes, points } = this.spanOf(series);
    const outageRate = (scheme: number, point: number): number =>
      this.outageRates[scheme * this.plan.points.length + point];
    const leads = (scheme: number): boolean =>
      points.every((p) => schemes.every((other) => outageRate(scheme, p) <= outageRate(other, p) + ROUNDING));
    return new Set(series).size === schemes.length * points.length && schemes.some(leads);
  }

  /** Says which schemes of these series serve fewer pairs, summed over their points. Undefined if none does. */
  private pooledCaveat(series: number[]): string | undefined {
    const { plan, tally } = this;
    const { schemes, points } = this.spanOf(series);
    const unserved = schemes.map((s) =>
      points.reduce(
        (sum, p) => sum + tally.possiblePairs(p) * this.outageRates[s * plan.points.length + p],
        0,
      ),
    );
    const least = Math.min(...unserved);
    const mostServed = points.reduce((sum, p) => sum + tally.possiblePairs(p), -least);
    const fewer = schemes.flatMap((s, i) => {
      const share = (unserved[i] - least) / mostServed;
      return share > ROUNDING ? [[this.schemes[s], inPercent(share)]] : [];
    });
    if (fewer.length === 0) return undefined;
    const [[name, percent], ...rest] = fewer;
    const others = rest.slice(0, MOST_NAMED_SCHEMES).map(([other, its]) => `, ${other} ${its} fewer`);
    const more = rest.length > MOST_NAMED_SCHEMES ? ", and so on" : "";
    const leader = this.schemes[schemes[unserved.indexOf(least)]];
    return `${name} serves ${percent} fewer pairs than ${leader}${others.join("")}${more}`;
  }

  /** Names the largest shortfalls, each with its point. */
  private pointwiseCaveat(shortfalls: Shortfall[]): string {
    const { outageRates, tally, plan } = this;
    const shareOf = ([fewer, more]: Shortfall): number =>
      (outageRates[fewer] - outageRates[more]) / (1 - outageRates[more]);
    const ranked = shortfalls.toSorted((a, b) => shareOf(b) - shareOf(a));
    const worstOfEach = new Map<number, Shortfall>();
    for (const shortfall of ranked)
      if (!worstOfEach.has(shortfall[0])) worstOfEach.set(shortfall[0], shortfall);
    const sentences = [...worstOfEach.values()].slice(0, MOST_NAMED_POINTS).map(([fewer, more]) => {
      const [scheme, otherScheme] = [fewer, more].map((series) => this.schemes[tally.schemeIndex(series)]);
      const [point, otherPoint] = [fewer, more].map((series) => plan.points[this.pointOf(series)]);
      const changes = this.differingAxes(fewer, more).map((axis) => [axis, otherPoint[axis]]);
      const other = [
        ...(otherScheme === scheme ? [] : [otherScheme]),
        ...(changes.length === 0 ? [] : [`at ${pointName(Object.fromEntries(changes))}`]),
      ].join(" ");
      // More links are meant to make more pairs, so points of different sizes compare in the share that they serve.
      const pairs =
        tally.possiblePairs(fewer) === tally.possiblePairs(more) ? "pairs" : "of its possible pairs";
      return `${scheme} at ${pointName(point)} serves ${inPercent(shareOf([fewer, more]))} fewer ${pairs} than ${other}`;
    });
    return sentences.join("; ") + (worstOfEach.size > MOST_NAMED_POINTS ? "; and so on" : "");
  }

  private serveEqually(series: number, other: number): boolean {
    return Math.abs(this.outageRates[series] - this.outageRates[other]) <= ROUNDING;
  }

  private pointOf(series: number): number {
    return series % this.plan.points.length;
  }

  /** The indices of the schemes and of the points among some series. */
  private spanOf(series: number[]): { schemes: number[]; points: number[] } {
    return {
      schemes: [...new Set(series.map((each) => this.tally.schemeIndex(each)))],
      points: [...new Set(series.map((each) => this.pointOf(each)))],
    };
  }

  private differingAxes(series: number, other: number): string[] {
    const { points, axes } = this.plan;
    return axes.filter((axis) => points[this.pointOf(series)][axis] !== points[this.pointOf(other)][axis]);
  }
}

const quantityOf = ({ metric }: UsedMean): string => QUANTITIES.get(metric) ?? metric;

const inPercent = (share: number): string =>
  `${share < 1e-5 ? "under 0.001" : Number((100 * share).toPrecision(3))}%`;

export function serviceWarning({ caveat, isBetweenPoints }: Inequality, hasOptimum: boolean): string {
  // Each point has an optimum of its own, so againstOptimum() cannot rank points.
  const advice = isBetweenPoints
    ? "Give each point's outageRate beside its mean, or compare the points drop by drop with " +
      "leastWspW(network, params, pairs) or optimumValue(network, params, pairs), for the same number of pairs."
    : `${hasOptimum ? "The result's" : "Sweep with equalTerms: true, and the result's"} againstOptimum() compares ` +
      "each scheme with the optimum for as many served pairs.";
  return `The means are not on equal terms: ${caveat}. A pair that is not served can look like a saving. ${advice}`;
}

/** The caveat shows when the estimate is printed. It is not enumerable, so that rows made of estimates keep one shape. */
export function withCaveat(estimate: Estimate, caveat: string): Estimate {
  const { value, low, high } = estimate;
  return Object.defineProperties(estimate, {
    caveat: { value: caveat },
    [Symbol.for("nodejs.util.inspect.custom")]: { value: () => ({ value, low, high, caveat }) },
  });
}
