import { InputError, quote, suggest } from "../model/errors";
import { OBJECTIVE_VALUE } from "./measures";
import { pointName, type Plan } from "./plan";
import type { Resampling } from "./resampling";
import { Z_95 } from "./statistics";
import { hasHeavyTail, spreadOf } from "./tails";
import type { Tally } from "./tally";

/** Fewer trials say too little of their own spread. */
const FIRST_CHECK = 500;
const GROWTH = 1.1;

/** When a run of trials ends. */
export interface StoppingRule {
  readonly maxTrials: number;
  /** The trials that the run will probably take. */
  readonly expected: number;
  /** The first number of trials past `done` at which the run may end. */
  nextCheck(done: number): number;
  isDone(done: number): boolean;
}

export function fixedTrials(trials: number): StoppingRule {
  return { maxTrials: trials, expected: trials, nextCheck: () => trials, isDone: (done) => done === trials };
}

/** When a sweep stops. It looks at fixed numbers of trials, so neither threads nor batches can move its end. */
export class Precision implements StoppingRule {
  readonly maxTrials: number;
  expected: number;
  private widest = { share: 0, metric: "", series: 0 };

  constructor(
    private readonly plan: Plan,
    private readonly tally: Tally,
    private readonly resampling: Resampling,
    private readonly metrics: readonly string[] = [plan.hasOtherObjective ? OBJECTIVE_VALUE : "wspW"],
  ) {
    if (!Array.isArray(metrics) || metrics.length === 0)
      throw new InputError(`precisionOf = ${quote(metrics)} must be a list of metrics, such as ["wspW"].`);
    for (const metric of metrics)
      if (!tally.metrics.includes(metric))
        throw new InputError(
          `precisionOf: unknown metric ${quote(metric)}. ${suggest(String(metric), tally.metrics)}`,
        );
    this.maxTrials = plan.params.trials;
    this.expected = this.nextCheck(0);
  }

  nextCheck(done: number): number {
    const { trials, precisionShare } = this.plan.params;
    let check = precisionShare > 0 ? FIRST_CHECK : trials;
    while (check <= done) check = Math.ceil(check * GROWTH);
    return Math.min(check, trials);
  }

  isDone(done: number): boolean {
    const { trials, precisionShare } = this.plan.params;
    if (precisionShare === 0 || done < this.nextCheck(done - 1)) return done === trials;
    const isReached = this.isReached();
    const needed = Math.max(this.nextCheck(done), done * (this.widest.share / precisionShare) ** 2);
    this.expected = isReached ? done : Math.min(trials, Math.ceil(needed));
    return isReached || done === trials;
  }

  warnings(schemes: string[]): string[] {
    const { trials, precisionShare } = this.plan.params;
    const { points } = this.plan;
    const { share, metric, series } = this.widest;
    if (share <= precisionShare) return [];
    const percent = (x: number): string => `±${Number((100 * x).toPrecision(3))}%`;
    const needed = Number((trials * (share / precisionShare) ** 2).toPrecision(2));
    const state =
      share < Infinity ? `is at ${percent(share)}. It would take about ${needed} trials` : "is still 0";
    return [
      `The sweep ended at its cap of trials = ${trials}, short of ${percent(precisionShare)}: the mean of ${metric} for ` +
        `${schemes[Math.floor(series / points.length)]} at ${pointName(points[series % points.length])} ${state}.`,
    ];
  }

  private isReached(): boolean {
    const { plan, tally } = this;
    const wanted = plan.params.precisionShare;
    const means = this.metrics.flatMap((metric) =>
      Array.from({ length: tally.seriesCount }, (_, series) => {
        const { mean, standardError } = spreadOf(tally, metric, series);
        return { metric, series, share: mean === 0 ? Infinity : (Z_95 * standardError) / Math.abs(mean) };
      }).filter(({ share }) => !Number.isNaN(share)),
    );
    means.sort((a, b) => b.share - a.share);
    this.widest = means[0] ?? { ...this.widest, share: 0 };
    // A heavy tail looks precise until its first rare trial comes.
    if (
      this.widest.share > wanted ||
      means.some(({ metric, series }) => hasHeavyTail(plan, tally, metric, series))
    )
      return false;
    // The normal interval is quick, but the promise is about the one that is shown.
    for (const each of means.filter(({ share }) => share > 0.7 * wanted)) {
      const { value, low, high } = this.resampling.interval(each.metric, each.series)!;
      this.widest = { ...each, share: Math.max(high - value, value - low) / Math.abs(value) };
      if (this.widest.share > wanted) return false;
    }
    return true;
  }
}
