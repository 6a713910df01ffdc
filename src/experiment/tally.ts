import { FIELDS } from "./trials";

/** The bootstrap resamples at most this many units: single trials, or else runs of consecutive trials. */
const MAX_BLOCKS = 2000;
/** Single trials are kept up to this many numbers (128 MB). */
const MAX_KEPT_VALUES = 2 ** 24;

const WSP = FIELDS.indexOf("wspW");

/** The records of a sweep, in memory that stops growing with the trials. A series is a scheme at one value. */
export class Tally {
  readonly blocks: number;
  readonly keptTrials: number;
  /** The first `keptTrials` trials, laid out as in a batch. */
  private readonly kept: Float64Array;
  private readonly sums: Float64Array;
  /** Per block and series: the trials in which any link sends. */
  private readonly matched: Float64Array;
  private readonly blockTrials: number;
  private readonly width: number;
  private added = 0;

  constructor(
    private readonly series: number,
    private readonly trials: number,
  ) {
    this.width = series * FIELDS.length;
    this.blockTrials = Math.ceil(trials / MAX_BLOCKS);
    this.blocks = Math.ceil(trials / this.blockTrials);
    this.keptTrials = Math.min(trials, Math.ceil(MAX_KEPT_VALUES / this.width));
    this.kept = new Float64Array(this.keptTrials * this.width);
    this.sums = new Float64Array(this.blocks * this.width);
    this.matched = new Float64Array(this.blocks * series);
  }

  /** Takes the next trials. They come in order, so that sums round alike however the work was split. */
  add(records: Float64Array): void {
    const { width, series, sums, matched } = this;
    const room = (this.keptTrials - this.added) * width;
    if (room > 0) this.kept.set(records.subarray(0, room), this.added * width);
    for (let at = 0; at < records.length; at += width) {
      const block = Math.floor(this.added++ / this.blockTrials);
      for (let i = 0; i < width; i++) sums[block * width + i] += records[at + i];
      for (let s = 0; s < series; s++)
        matched[block * series + s] += +(records[at + s * FIELDS.length + WSP] > 0);
    }
  }

  keptValues(series: number, field: (typeof FIELDS)[number]): Float64Array {
    return column(this.kept, this.width, series * FIELDS.length + FIELDS.indexOf(field));
  }

  blockSums(series: number, field: (typeof FIELDS)[number]): Float64Array {
    return column(this.sums, this.width, series * FIELDS.length + FIELDS.indexOf(field));
  }

  /** In each block, the trials in which any link sends. */
  blockMatched(series: number): Float64Array {
    return column(this.matched, this.series, series);
  }

  blockSizes(): Float64Array {
    return Float64Array.from({ length: this.blocks }, (_, block) =>
      Math.min(this.blockTrials, this.trials - block * this.blockTrials),
    );
  }
}

function column(matrix: Float64Array, width: number, index: number): Float64Array {
  const values = new Float64Array(matrix.length / width);
  for (let row = 0; row < values.length; row++) values[row] = matrix[row * width + index];
  return values;
}
