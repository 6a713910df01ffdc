import { Histogram } from "./histogram";
import { METRICS, SUMS, type Measures } from "./measures";
import type { Plan } from "./plan";
import { FIELDS, type Batch } from "./trials";

/** The bootstrap resamples at most this many units: single trials, or else runs of consecutive trials. */
const MAX_BLOCKS = 2000;
/** Single trials are kept up to this many numbers (128 MB). */
const MAX_KEPT_VALUES = 2 ** 24;

const WSP = FIELDS.indexOf("wspW");
const SERVED = FIELDS.indexOf("servedPairs");

/** The records of a sweep, in memory that stops growing with the trials. A series is a scheme at one point. */
export class Tally {
  readonly blocks: number;
  readonly keptTrials: number;
  /** Ours, then the user's. */
  readonly metrics: string[];
  /** For each series and distribution. */
  readonly histograms: Histogram[];
  /** The first `keptTrials` trials, laid out as in a batch. */
  private readonly kept: Float64Array;
  private readonly sums: Float64Array;
  /** Per block and series: the trials in which any link sends, then those in which each user's metric has a value. */
  private readonly counts: Float64Array;
  private readonly fields: string[];
  private readonly blockTrials: number;
  private readonly width: number;
  private readonly countWidth: number;
  private added = 0;

  constructor(
    private readonly plan: Plan,
    readonly seriesCount: number,
    { metrics, distributions }: Measures,
  ) {
    const { trials } = plan.params;
    const own = metrics.map(([name]) => name);
    this.fields = [...FIELDS, ...own];
    this.metrics = [...METRICS, ...own];
    this.width = seriesCount * this.fields.length;
    this.countWidth = 1 + own.length;
    this.blockTrials = Math.ceil(trials / MAX_BLOCKS);
    this.blocks = Math.ceil(trials / this.blockTrials);
    this.keptTrials = Math.min(trials, Math.ceil(MAX_KEPT_VALUES / this.width));
    this.kept = new Float64Array(this.keptTrials * this.width);
    this.sums = new Float64Array(this.blocks * this.width);
    this.counts = new Float64Array(this.blocks * seriesCount * this.countWidth);
    this.histograms = Array.from({ length: seriesCount * distributions.length }, () => new Histogram());
  }

  /** Takes the next trials. They come in order, so that sums round alike however the work was split. */
  add({ records, values }: Batch): void {
    const { width, seriesCount, countWidth, sums, counts } = this;
    const ours = FIELDS.length;
    const room = (this.keptTrials - this.added) * width;
    if (room > 0) this.kept.set(records.subarray(0, room), this.added * width);
    for (let at = 0; at < records.length;) {
      const block = Math.floor(this.added++ / this.blockTrials);
      for (
        let s = 0, sumAt = block * width, countAt = block * seriesCount * countWidth;
        s < seriesCount;
        s++
      ) {
        counts[countAt++] += +(records[at + WSP] > 0);
        for (let i = 0; i < ours; i++) sums[sumAt++] += records[at++];
        for (let i = 1; i < countWidth; i++, at++, sumAt++, countAt++) {
          if (Number.isNaN(records[at])) continue;
          sums[sumAt] += records[at];
          counts[countAt]++;
        }
      }
    }
    values.forEach((some, i) => this.histograms[i].add(some));
  }

  /** A metric in each trial of `records`, by default the kept ones; null where it has none. */
  samples(metric: string, series: number, records: Float64Array = this.kept): (number | null)[] {
    const read = (field: number): Float64Array =>
      column(records, this.width, series * this.fields.length + field);
    if (metric === "outageRate")
      return Array.from(read(SERVED), (served) => 1 - served / this.possiblePairs(series));
    const wspW = isSum(metric) ? read(WSP) : undefined;
    return Array.from(read(this.fields.indexOf(metric)), (value, t) =>
      wspW?.[t] === 0 || Number.isNaN(value) ? null : value,
    );
  }

  /** Per block: the metric's sum, and the trials that it is over. */
  blocksOf(metric: string, series: number): [sums: Float64Array, sizes: Float64Array] {
    const field = metric === "outageRate" ? SERVED : this.fields.indexOf(metric);
    const sums = column(this.sums, this.width, series * this.fields.length + field);
    if (isSum(metric) || field >= FIELDS.length) {
      const place = series * this.countWidth + Math.max(0, field - FIELDS.length + 1);
      return [sums, column(this.counts, this.seriesCount * this.countWidth, place)];
    }
    const sizes = sums.map((_, block) =>
      Math.min(this.blockTrials, this.plan.params.trials - block * this.blockTrials),
    );
    return [
      metric === "outageRate"
        ? sums.map((served, b) => sizes[b] - served / this.possiblePairs(series))
        : sums,
      sizes,
    ];
  }

  private possiblePairs(series: number): number {
    const { primaryCount, secondaryCount } = this.plan.paramsAt[series % this.plan.points.length];
    return Math.min(primaryCount, secondaryCount);
  }
}

const isSum = (metric: string): boolean => (SUMS as readonly string[]).includes(metric);

function column(matrix: Float64Array, width: number, index: number): Float64Array {
  const values = new Float64Array(matrix.length / width);
  for (let row = 0; row < values.length; row++) values[row] = matrix[row * width + index];
  return values;
}
