// The values that a scheme records as it iterates.
import { InputError, quote } from "../model/errors";
import type { SchemeContext } from "./scheme";

const MAX_ITERATIONS = 10_000;

/** Sums the runs of each curve. A run is one call of a rule or a matching, and keeps its last value once it has ended. */
export class IterationLog {
  /** Whether anything has ever been recorded. */
  isUsed = false;
  private readonly running = new Map<string, number[]>();
  private readonly ended = new Map<string, { runs: number; sums: number[] }>();

  record(curve: string, value: number): void {
    if (!this.running.has(curve)) this.running.set(curve, []);
    if (this.running.get(curve)!.push(value) > MAX_ITERATIONS)
      throw new InputError(
        `The curve ${quote(curve)} has more than ${MAX_ITERATIONS} iterations in one call.`,
      );
    this.isUsed = true;
  }

  endRun(): void {
    if (!this.isUsed) return;
    for (const [curve, values] of this.running) {
      const { runs, sums } = this.ended.get(curve) ?? { runs: 0, sums: [0] };
      while (sums.length < values.length) sums.push(sums[sums.length - 1]);
      sums.forEach((sum, i) => (sums[i] = sum + values[Math.min(i, values.length - 1)]));
      this.ended.set(curve, { runs: runs + 1, sums });
    }
    this.running.clear();
  }

  /** Each curve's mean over its runs since the last call. */
  takeMeans(): [curve: string, means: number[]][] {
    const means = [...this.ended].map(([curve, { runs, sums }]): [string, number[]] => [
      curve,
      sums.map((sum) => sum / runs),
    ]);
    this.ended.clear();
    return means;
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
