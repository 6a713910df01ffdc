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
// The trials that a mean is over: all, those in which any link sends, or those in which a user's metric has a value.
const [ALL, SENDING, OWN] = [0, 1, 2];

/** The records of a sweep, in memory that stops growing with the trials. A series is a scheme at one point. */
export class Tally {
  /** The trials that have been added so far. */
  trials = 0;
  /** Ours, then the user's. */
  readonly metrics: string[];
  /** For each series and distribution. */
  readonly histograms: Histogram[];
  /** For each series. */
  readonly largestW: Float64Array;
  /** The first trials, laid out as in a batch. */
  private readonly kept: Float64Array;
  private readonly keptWeights?: Float64Array;
  /** Per block and series: the weighted sum of each field. */
  private readonly sums: Float64Array;
  /** Per block and series: the weight of the trials that each kind of mean is over. */
  private readonly sizes: Float64Array;
  /** Per series: the number of those trials. */
  private readonly counts: Float64Array;
  /** Per point: the largest weight of a trial, and the sum of all weights. */
  private readonly largestWeights: Float64Array;
  private readonly totalWeights: Float64Array;
  /** Per metric of the user: its largest value and at least 1, or NaN once a value was no count. */
  private readonly largestCounts: Float64Array;
  private readonly fields: string[];
  private readonly width: number;
  private readonly kinds: number;
  private blockTrials: number;

  constructor(
    private readonly plan: Plan,
    readonly seriesCount: number,
    { ourMetrics, metrics, distributions }: Measures,
  ) {
    const { trials, precisionShare } = plan.params;
    const own = [...ourMetrics, ...metrics].map(([name]) => name);
    this.fields = [...FIELDS, ...own];
    this.metrics = [...METRICS, ...own];
    this.width = seriesCount * this.fields.length;
    this.kinds = OWN + own.length;
    // A sweep that may stop early starts with single trials, and joins its blocks as it goes.
    this.blockTrials = precisionShare > 0 ? 1 : Math.ceil(trials / MAX_BLOCKS);
    const blocks = Math.min(MAX_BLOCKS, trials);
    const mostKept = Math.min(trials, Math.ceil(MAX_KEPT_VALUES / this.width));
    this.kept = new Float64Array(mostKept * this.width);
    if (plan.isWeighted) this.keptWeights = new Float64Array(mostKept * plan.points.length);
    this.sums = new Float64Array(blocks * this.width);
    this.sizes = new Float64Array(blocks * seriesCount * this.kinds);
    this.counts = new Float64Array(seriesCount * this.kinds);
    this.largestW = new Float64Array(seriesCount);
    this.largestWeights = new Float64Array(plan.points.length);
    this.totalWeights = new Float64Array(plan.points.length);
    this.largestCounts = new Float64Array(own.length).fill(1);
    this.histograms = Array.from({ length: seriesCount * distributions.length }, () => new Histogram());
  }

  get blocks(): number {
    return Math.ceil(this.trials / this.blockTrials);
  }

  get keptTrials(): number {
    return Math.min(this.trials, this.kept.length / this.width);
  }

  /** Takes the next trials. They come in order, so that sums round alike however the work was split. */
  add({ records, weights, values, valueWeights }: Batch): void {
    const { width, seriesCount, kinds, sums, sizes, counts, largestW, largestCounts } = this;
    const [ours, points] = [FIELDS.length, this.plan.points.length];
    keep(this.kept, records, this.trials * width);
    if (weights) keep(this.keptWeights!, weights, this.trials * points);
    weights?.forEach((weight, i) => {
      this.largestWeights[i % points] = Math.max(this.largestWeights[i % points], weight);
      this.totalWeights[i % points] += weight;
    });
    for (let at = 0, t = 0; at < records.length; t++) {
      if (this.trials === MAX_BLOCKS * this.blockTrials) this.joinBlocks();
      const block = Math.floor(this.trials++ / this.blockTrials);
      for (let s = 0, sumAt = block * width, sizeAt = block * seriesCount * kinds; s < seriesCount; s++) {
        const weight = weights ? weights[t * points + (s % points)] : 1;
        const sends = +(records[at + WSP] > 0);
        if (records[at + WSP] > largestW[s]) largestW[s] = records[at + WSP];
        sizes[sizeAt++] += weight;
        sizes[sizeAt++] += weight * sends;
        counts[s * kinds + SENDING] += sends;
        // With weights it counts the pairs that are not served, so that no outage is exactly 0.
        const unserved = weights
          ? sums[sumAt + SERVED] + weight * (this.possiblePairs(s) - records[at + SERVED])
          : 0;
        for (let i = 0; i < ours; i++) sums[sumAt++] += weight * records[at++];
        if (weights) sums[sumAt - ours + SERVED] = unserved;
        for (let kind = OWN; kind < kinds; kind++, at++, sumAt++, sizeAt++) {
          if (Number.isNaN(records[at])) continue;
          sums[sumAt] += weight * records[at];
          sizes[sizeAt] += weight;
          counts[s * kinds + kind]++;
          const isCount = Number.isInteger(records[at]) && records[at] >= 0;
          largestCounts[kind - OWN] = isCount ? Math.max(largestCounts[kind - OWN], records[at]) : NaN;
        }
      }
    }
    values.forEach((some, i) => this.histograms[i].add(some, valueWeights?.[i]));
  }

  /** A metric in each trial of `records`, by default the kept ones; null where it has none. */
  samples(
    metric: string,
    series: number,
    records: Float64Array = this.kept.subarray(0, this.keptTrials * this.width),
  ): (number | null)[] {
    const read = (field: number): Float64Array =>
      column(records, this.width, series * this.fields.length + field);
    const values = read(this.fieldOf(metric));
    const wspW = this.kindOf(metric) === SENDING ? read(WSP) : undefined;
    const possible = metric === "outageRate" && this.possiblePairs(series);
    const samples: (number | null)[] = [];
    for (let t = 0; t < values.length; t++)
      samples.push(
        possible ? 1 - values[t] / possible : wspW?.[t] === 0 || Number.isNaN(values[t]) ? null : values[t],
      );
    return samples;
  }

  /** The importance weights of the kept trials; undefined under plain sampling. */
  weights(series: number): Float64Array | undefined {
    const points = this.plan.points.length;
    if (this.plan.paramsAt[series % points].sampling === "plain") return undefined;
    return column(this.keptWeights!, points, series % points, this.keptTrials);
  }

  /** Per block: the metric's weighted sum, and the weight of the trials that it is over. */
  blocksOf(metric: string, series: number): [sums: Float64Array, sizes: Float64Array] {
    const { blocks, kinds } = this;
    const sums = column(this.sums, this.width, series * this.fields.length + this.fieldOf(metric), blocks);
    const sizes = column(this.sizes, this.seriesCount * kinds, series * kinds + this.kindOf(metric), blocks);
    if (metric !== "outageRate") return [sums, sizes];
    const possible = this.possiblePairs(series);
    return [sums.map((sum, b) => (this.plan.isWeighted ? sum / possible : sizes[b] - sum / possible)), sizes];
  }

  mean(metric: string, series: number): number {
    const [sum, size] = this.blocksOf(metric, series).map((items) => items.reduce((a, b) => a + b, 0));
    return sum / size;
  }

  /** The trials behind a mean. */
  count(metric: string, series: number): number {
    const kind = this.kindOf(metric);
    return kind === ALL ? this.trials : this.counts[series * this.kinds + kind];
  }

  possiblePairs(series: number): number {
    const { primaryCount, secondaryCount } = this.plan.paramsAt[series % this.plan.points.length];
    return Math.min(primaryCount, secondaryCount);
  }

  /** 1 under plain sampling. */
  largestWeight(series: number): number {
    return this.plan.isWeighted ? this.largestWeights[series % this.plan.points.length] : 1;
  }

  /** 1 under plain sampling. */
  largestWeightOverMean(series: number): number {
    const point = series % this.plan.points.length;
    return this.plan.isWeighted ? (this.largestWeights[point] * this.trials) / this.totalWeights[point] : 1;
  }

  /** The most that a metric which counts events can be in one trial. Undefined for any other metric. */
  countLimit(metric: string, series: number): number | undefined {
    const { primaryCount, unmatchedPrimary } = this.plan.paramsAt[series % this.plan.points.length];
    const pairs = this.possiblePairs(series);
    if (metric === "outageRate") return 1;
    if (metric === "pairs") return pairs;
    if (metric === "qosViolations") return pairs + (unmatchedPrimary === "alone" ? primaryCount : pairs);
    const kind = this.kindOf(metric);
    return kind >= OWN && this.largestCounts[kind - OWN] >= 1 ? this.largestCounts[kind - OWN] : undefined;
  }

  /** The index of a series' scheme. */
  schemeIndex(series: number): number {
    return Math.floor(series / this.plan.points.length);
  }

  private fieldOf(metric: string): number {
    return metric === "outageRate" ? SERVED : this.fields.indexOf(metric);
  }

  private kindOf(metric: string): number {
    const own = this.fieldOf(metric) - FIELDS.length;
    return own >= 0 ? OWN + own : (SUMS as readonly string[]).includes(metric) ? SENDING : ALL;
  }

  private joinBlocks(): void {
    for (const matrix of [this.sums, this.sizes]) {
      const width = matrix.length / MAX_BLOCKS;
      for (let at = 0, from = 0; from < matrix.length; from += width)
        for (let i = 0; i < width; i++, from++) matrix[at++] = matrix[from] + matrix[from + width];
      matrix.fill(0, matrix.length / 2);
    }
    this.blockTrials *= 2;
  }
}

/** Copies as much as there is room for. */
function keep(kept: Float64Array, values: Float64Array, at: number): void {
  if (at < kept.length) kept.set(values.subarray(0, kept.length - at), at);
}

function column(
  matrix: Float64Array,
  width: number,
  index: number,
  rows: number = matrix.length / width,
): Float64Array {
  const values = new Float64Array(rows);
  for (let row = 0; row < rows; row++) values[row] = matrix[row * width + index];
  return values;
}
