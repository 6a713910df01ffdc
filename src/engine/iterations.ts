// The values that a scheme records as it iterates.
import { InputError, quote } from "../model/errors";
import type { SchemeContext } from "./scheme";

const MAX_ITERATIONS = 10_000;

/** What one run of a curve is about: a pair, in a pair rule; or a whole network, in a matching or a `solveAll`. */
export type RecordedPer = "pair" | "network";

/** The mean of a curve's runs at each iteration. */
export interface CurveMeans {
  readonly name: string;
  readonly recordedPer: RecordedPer;
  readonly means: number[];
}

/** Sums the runs of each curve. A run is one call of a rule or a matching, and keeps its last value once it has ended. */
export class IterationLog {
  /** Whether anything has ever been recorded. */
  isUsed = false;
  private readonly running = new Map<string, number[]>();
  /** A pair's value and a network's never enter one mean, even under one name. */
  private readonly ended: Record<RecordedPer, Map<string, { runs: number; sums: number[] }>> = {
    pair: new Map(),
    network: new Map(),
  };

  record(curve: string, value: number): void {
    if (!this.running.has(curve)) this.running.set(curve, []);
    if (this.running.get(curve)!.push(value) > MAX_ITERATIONS)
      throw new InputError(
        `The curve ${quote(curve)} has more than ${MAX_ITERATIONS} iterations in one call.`,
      );
    this.isUsed = true;
  }

  endRun(recordedPer: RecordedPer): void {
    if (!this.isUsed) return;
    for (const [curve, values] of this.running) {
      const { runs, sums } = this.ended[recordedPer].get(curve) ?? { runs: 0, sums: [0] };
      while (sums.length < values.length) sums.push(sums[sums.length - 1]);
      sums.forEach((sum, i) => (sums[i] = sum + values[Math.min(i, values.length - 1)]));
      this.ended[recordedPer].set(curve, { runs: runs + 1, sums });
    }
    this.running.clear();
  }

  /** Each curve's mean over its runs since the last call. */
  takeMeans(): CurveMeans[] {
    return (["pair", "network"] as const).flatMap((recordedPer) => {
      const curves = [...this.ended[recordedPer]];
      this.ended[recordedPer].clear();
      return curves.map(([name, { runs, sums }]) => ({
        name,
        recordedPer,
        means: sums.map((sum) => sum / runs),
      }));
    });
  }
}

/**
 * Records one iteration of a pair rule or a matching. A sweep's `convergence(curve)` then has the mean at each iteration.
 * @param context What the rule or the matching was given.
 * @param curve Names the quantity, such as "wspW".
 * @param value The quantity at this iteration. The first value of a call is iteration 0.
 * @throws InputError for a value that is not finite.
 * @example for (const theta of iterates) recordIteration(context, "theta", theta);
 */
export function recordIteration(context: SchemeContext, curve: string, value: number): void {
  if (typeof curve !== "string" || !Number.isFinite(value))
    throw new InputError(
      `recordIteration was given ${quote(curve)} and ${quote(value)}: it takes the context, a name and a finite number.`,
    );
  // A context that a user has built keeps no log.
  (context as { iterations?: IterationLog }).iterations?.record(curve, value);
}
