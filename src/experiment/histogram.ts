/** The bins that one distribution may keep. */
const MAX_BINS = 1024;

const bits = new DataView(new ArrayBuffer(8));

/** The leading 32 bits of a number, in the order of the numbers. */
function rankOf(value: number): number {
  bits.setFloat64(0, value + 0); // −0 counts as 0.
  const word = bits.getInt32(0);
  return word < 0 ? ~(word & 0x7fffffff) : word;
}

interface Bin {
  count: number;
  largest: number;
}

/**
 * Any number of values in bounded memory. Bins are equally wide in the logarithm, and merge in twos when there are
 * too many. Each knows its largest value, so the CDF is exact there.
 */
export class Histogram {
  private bins = new Map<number, Bin>();
  private shift = 0;

  add(values: Float64Array, weights?: Float64Array): void {
    for (let i = 0; i < values.length; i++) {
      this.put(values[i], weights ? weights[i] : 1);
      while (this.bins.size > MAX_BINS) this.coarsen();
    }
  }

  /** Ascending values, each with the share of all values that are at most it. */
  steps(): [value: number, share: number][] {
    const bins = [...this.bins.values()].sort((a, b) => a.largest - b.largest);
    const total = bins.reduce((sum, { count }) => sum + count, 0);
    let below = 0;
    return bins.map(({ count, largest }) => [largest, (below += count) / total]);
  }

  private put(value: number, count: number): void {
    const key = rankOf(value) >> this.shift;
    const bin = this.bins.get(key);
    if (!bin) return void this.bins.set(key, { count, largest: value });
    bin.count += count;
    if (value > bin.largest) bin.largest = value;
  }

  private coarsen(): void {
    const fine = this.bins;
    this.bins = new Map();
    this.shift++;
    for (const { count, largest } of fine.values()) this.put(largest, count);
  }
}
