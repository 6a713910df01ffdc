import { percentileInterval, resampleCounts, resampledSums, type Estimate } from "./statistics";
import type { Tally } from "./tally";
import { unseenEventEnd } from "./unseen";

/** One resample in this many has an unseen event at its far end, which puts the interval's percentile there. */
const UNSEEN_PERIOD = 20;

/** The means of a tally in each resample of its trials. Row 0 is the sample itself. All series share the resamples. */
export class Resampling {
  private trials = 0;
  private counts?: Uint8Array;
  private means = new Map<string, Float64Array[]>();
  /** Most series have the same trials behind them. */
  private last?: { sizes: Float64Array; resampled: Float64Array };

  constructor(
    private readonly tally: Tally,
    private readonly seed: number,
    private readonly allowsForUnseenEvents: boolean,
  ) {}

  mean(row: number, metric: string, series: number): number {
    if (this.trials !== this.tally.trials) this.start();
    return (this.means.get(metric)![series] ??= this.resample(metric, series))[row];
  }

  interval(metric: string, series: number): Estimate | null {
    return percentileInterval((row) => this.mean(row, metric, series));
  }

  private start(): void {
    const { trials, blocks, metrics } = this.tally;
    this.trials = trials;
    this.counts = resampleCounts(blocks, this.seed);
    this.means = new Map(metrics.map((metric) => [metric, []]));
    this.last = undefined;
  }

  private resample(metric: string, series: number): Float64Array {
    const [sums, sizes] = this.tally.blocksOf(metric, series);
    if (!this.last?.sizes.every((size, b) => size === sizes[b]))
      this.last = { sizes, resampled: resampledSums(sizes, this.counts!) };
    const { resampled } = this.last;
    const means = resampledSums(sums, this.counts!).map((sum, row) => sum / resampled[row]);
    const farEnd = this.allowsForUnseenEvents ? unseenEventEnd(this.tally, metric, series) : undefined;
    if (farEnd === undefined) return means;
    // Each scheme has the event in resamples of its own, so that a difference of two schemes has a width too.
    const firstRow = 1 + (this.tally.schemeIndex(series) % UNSEEN_PERIOD);
    for (let row = firstRow; row < means.length; row += UNSEEN_PERIOD) means[row] = farEnd;
    return means;
  }
}
