// The mean over the trials of what schemes record at each iteration.
import type { RecordedPer } from "../engine/iterations";
import { studentT95 } from "./statistics";
import { isSkewed, type Spread } from "./tails";
import type { TrialCurve } from "./trials";

/** The mean of a curve at one iteration. */
export interface IterationRow {
  readonly iteration: number;
  readonly mean: number;
  /** The 95% interval of that mean, from Student's t; null after a single trial. */
  readonly low: number | null;
  readonly high: number | null;
  /** The trials in which the scheme recorded this curve. */
  readonly trials: number;
  /** "pair" for a pair rule's curve, which is a mean over all pairs; "network" for that of a matching. Every row has it. */
  readonly recordedPer?: RecordedPer;
}

/** Sums of wᵃ·xᵇ over the trials, for weights w and values x less the first trial's, which keeps their digits. */
class Moments {
  private origin = NaN;
  private trials = 0;
  /** `sums[a − 1][b]`, for b up to a. */
  private sums = [
    [0, 0],
    [0, 0, 0],
    [0, 0, 0, 0],
  ];

  add(value: number, weight: number): void {
    if (this.trials++ === 0) this.origin = value;
    let weightPower = 1;
    for (const row of this.sums) {
      weightPower *= weight;
      for (let b = 0, term = weightPower; b < row.length; b++, term *= value - this.origin) row[b] += term;
    }
  }

  copy(): Moments {
    return Object.assign(new Moments(), this, { sums: this.sums.map((row) => [...row]) });
  }

  get spread(): Spread & { trials: number } {
    const [[weight, sum], squares, cubes] = this.sums;
    const shift = sum / weight;
    // Σ (w·(x − mean))² and Σ (w·(x − mean))³.
    const second = Math.max(0, squares[2] - shift * (2 * squares[1] - shift * squares[0]));
    const third = cubes[3] - shift * (3 * cubes[2] - shift * (3 * cubes[1] - shift * cubes[0]));
    const { trials } = this;
    return {
      trials,
      mean: this.origin + shift,
      standardError: Math.sqrt((second * trials) / (trials - 1)) / weight,
      skew: second > 0 ? third / (second * Math.sqrt(second)) : 0,
    };
  }
}

/** One scheme's curve at one point. */
interface Curve {
  readonly series: number;
  readonly recordedPer: RecordedPer;
  /** The moments at each iteration. */
  readonly iterations: Moments[];
}

/** The curves of a sweep, in memory that does not grow with the trials. */
export class CurveTally {
  /** By the curve's name, and then by `recordedPer` and the series. */
  private readonly curves = new Map<string, Record<RecordedPer, Curve[]>>();

  get names(): string[] {
    return [...this.curves.keys()].sort();
  }

  add({ name, series, recordedPer, weight, means }: TrialCurve): void {
    if (!this.curves.has(name)) this.curves.set(name, { pair: [], network: [] });
    const bySeries = this.curves.get(name)![recordedPer];
    const { iterations } = (bySeries[series] ??= { series, recordedPer, iterations: [new Moments()] });
    // The earlier trials had all ended by the last iteration so far.
    while (iterations.length < means.length) iterations.push(iterations.at(-1)!.copy());
    iterations.forEach((moments, i) => moments.add(means[Math.min(i, means.length - 1)], weight));
  }

  rows(name: string, series: number): IterationRow[] {
    const { pair, network } = this.curves.get(name)!;
    return [pair[series], network[series]].filter(Boolean).flatMap(({ recordedPer, iterations }) =>
      iterations.map(({ spread: { mean, standardError, trials } }, iteration) => {
        const half = studentT95(trials - 1) * standardError;
        return {
          iteration,
          mean,
          low: trials > 1 ? mean - half : null,
          high: trials > 1 ? mean + half : null,
          trials,
          recordedPer,
        };
      }),
    );
  }

  /** Warns of a curve that mixes pairs with networks, or whose mean a few trials carry. `schemeOf` names a series' scheme. */
  warnings(schemeOf: (series: number) => string): string[] {
    const schemesOf = (curves: Curve[]): string =>
      [...new Set(curves.flatMap(({ series }) => schemeOf(series)))].join(", ");
    return this.names.flatMap((name) => {
      const { pair, network } = this.curves.get(name)!;
      const heavy = pair
        .concat(network)
        .filter(({ iterations }) => iterations.some(({ spread }) => isSkewed(spread)));
      const mixed =
        `The curve "${name}" is a mean for one pair in ${schemesOf(pair)}, and a value for a whole network in ` +
        `${schemesOf(network)}, so the two do not compare. The column recordedPer says which a row is.`;
      const skewed =
        `A few trials carry the mean of the curve "${name}" for ${schemesOf(heavy)}, so do not trust its ` +
        "interval. Run more trials, or record a quantity with a lighter tail.";
      return [
        ...(pair.length > 0 && network.length > 0 ? [mixed] : []),
        ...(heavy.length > 0 ? [skewed] : []),
      ];
    });
  }
}
