import { RareEvents, smoothWeights, type AddedTrial, type SmoothWeights } from "./rare-events";
import type { UsedMean } from "./used-means";
import { percentileInterval, resampleCounts, resampledSums, weightedSums, type Estimate } from "./statistics";
import type { Tally } from "./tally";
import { unseenEventEnd } from "./unseen";

/** One resample in this many has an unseen event at its far end, which puts the interval's percentile there. */
const UNSEEN_PERIOD = 20;

/** What earlier releases got wrong in the results of a sweep. */
export interface OlderFaults {
  /** An event that no trial had gets an interval of no width. */
  readonly ignoresUnseenEvents?: boolean;
  /** An event that a few trials had gets the bootstrap's interval. */
  readonly bootstrapsRareEvents?: boolean;
  /** The caveat of an estimate sums each scheme's pairs over the points, and any optimum silences it. */
  readonly comparesOnlySchemes?: boolean;
}

export type ResampledMeans = (row: number, metric: string, series: number) => number;

/** The means of a tally in each resample of its trials. Row 0 is the sample itself. All series share the resamples. */
export class Resampling {
  private trials = 0;
  private counts?: Uint8Array;
  private means = new Map<string, Float64Array[]>();
  /** Most series have the same trials behind them. */
  private last?: { sizes: Float64Array; resampled: Float64Array };
  private rareEvents?: RareEvents;
  private smooth?: SmoothWeights;
  private lastSmooth?: { sizes: Float64Array; resampled: Float64Array };

  constructor(
    private readonly tally: Tally,
    private readonly seed: number,
    readonly olderFaults: OlderFaults = {},
  ) {}

  /** By the bootstrap alone, which does not suit rare events. */
  readonly mean: ResampledMeans = (row, metric, series) => {
    if (this.trials !== this.tally.trials) this.start();
    return (this.means.get(metric)![series] ??= this.resample(metric, series))[row];
  };

  /** The means for a statistic that reads these ones. */
  meansFor(usedMeans: readonly UsedMean[]): ResampledMeans {
    if (this.olderFaults.bootstrapsRareEvents) return this.mean;
    if (this.trials !== this.tally.trials) this.start();
    const rare = new Map<string, Float64Array[]>();
    this.rareEvents!.addedTrials(usedMeans).forEach((added, i) => {
      if (!added) return;
      const { metric, series } = usedMeans[i];
      if (!rare.has(metric)) rare.set(metric, []);
      rare.get(metric)![series] ??= this.resampleWith(added, metric, series);
    });
    // Row 0 is the same mean either way, and keeps its last bit.
    return (row, metric, series) =>
      (row > 0 ? rare.get(metric)?.[series]?.[row] : undefined) ?? this.mean(row, metric, series);
  }

  interval(metric: string, series: number): Estimate | null {
    const means = this.meansFor([{ metric, series, direction: 1 }]);
    return percentileInterval((row) => means(row, metric, series));
  }

  private start(): void {
    const { trials, blocks, metrics } = this.tally;
    this.trials = trials;
    this.counts = resampleCounts(blocks, this.seed);
    this.means = new Map(metrics.map((metric) => [metric, []]));
    this.rareEvents = new RareEvents(this.tally);
    this.last = this.smooth = this.lastSmooth = undefined;
  }

  private resample(metric: string, series: number): Float64Array {
    const [sums, sizes] = this.tally.blocksOf(metric, series);
    if (!this.last?.sizes.every((size, b) => size === sizes[b]))
      this.last = { sizes, resampled: resampledSums(sizes, this.counts!) };
    const { resampled } = this.last;
    const means = resampledSums(sums, this.counts!).map((sum, row) => sum / resampled[row]);
    const farEnd = this.olderFaults.ignoresUnseenEvents
      ? undefined
      : unseenEventEnd(this.tally, metric, series);
    if (farEnd === undefined) return means;
    // Each scheme has the event in resamples of its own, so that a difference of two schemes has a width too.
    const firstRow = 1 + (this.tally.schemeIndex(series) % UNSEEN_PERIOD);
    for (let row = firstRow; row < means.length; row += UNSEEN_PERIOD) means[row] = farEnd;
    return means;
  }

  /** For k events in n plain trials, the rows are draws from Beta(k, n − k + 1) and Beta(k + 1, n − k) in turn. */
  private resampleWith(
    { usualCount, step, parity }: AddedTrial,
    metric: string,
    series: number,
  ): Float64Array {
    const { tally } = this;
    const { ofBlocks, ofAddedTrial } = (this.smooth ??= smoothWeights(this.counts!, tally.blocks, this.seed));
    const [sums, sizes] = tally.blocksOf(metric, series);
    if (!this.lastSmooth?.sizes.every((size, b) => size === sizes[b]))
      this.lastSmooth = { sizes, resampled: weightedSums(sizes, ofBlocks) };
    const { resampled } = this.lastSmooth;
    const meanWeight = resampled[0] / tally.count(metric, series);
    const limit = tally.countLimit(metric, series)!;
    const departures = sums.map((sum, block) => sum - usualCount * sizes[block]);
    return weightedSums(departures, ofBlocks).map((sum, row) => {
      const added = row % 2 === parity ? step * ofAddedTrial[row] : 0;
      const mean = usualCount + (sum + added) / (resampled[row] + meanWeight * ofAddedTrial[row]);
      return Math.min(limit, Math.max(0, mean));
    });
  }
}
