import { stream } from "../channel/streams";

/** A statistic with its 95% percentile-bootstrap interval. */
export interface Estimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
  /** From a sweep, if it compares schemes or points that serve different numbers of pairs: who serves how many fewer. */
  readonly caveat?: string;
}

export const RESAMPLES = 1000;

/** The quantile `q` of sorted values, interpolated linearly. */
export function quantile(sorted: ArrayLike<number>, q: number): number {
  const position = q * (sorted.length - 1);
  const below = Math.floor(position);
  const above = Math.min(below + 1, sorted.length - 1);
  return sorted[below] + (position - below) * (sorted[above] - sorted[below]);
}

/**
 * The median, or null of nothing.
 * @param values Any numbers.
 * @returns The middle value, or the mean of the middle two.
 */
export function median(values: ArrayLike<number>): number | null {
  return values.length === 0 ? null : quantile(Float64Array.from(values).sort(), 0.5);
}

/** How often each of `size` items is drawn in each resample, a row a resample. Row 0 is the sample itself. */
export function resampleCounts(size: number, seed: number): Uint8Array {
  const random = stream(seed, 0, "bootstrap");
  const counts = new Uint8Array((RESAMPLES + 1) * size).fill(1, 0, size);
  for (let row = 1; row <= RESAMPLES; row++) {
    for (let draw = 0; draw < size; draw++) counts[row * size + Math.floor(random() * size)]++;
  }
  return counts;
}

/** The sum of `items` in each row of `weights`, which need not add up to the number of items. */
export function weightedSums(items: Float64Array, weights: Float64Array): Float64Array {
  const present = Int32Array.from(items.keys()).filter((i) => items[i] !== 0);
  const sums = new Float64Array(RESAMPLES + 1);
  for (let row = 0, at = 0; row <= RESAMPLES; row++, at += items.length) {
    let sum = 0;
    for (let i = 0; i < present.length; i++) sum += weights[at + present[i]] * items[present[i]];
    sums[row] = sum;
  }
  return sums;
}

/** The sum of `items` in each row of `counts`. */
export function resampledSums(items: Float64Array, counts: Uint8Array): Float64Array {
  const sums = new Float64Array(RESAMPLES + 1);
  // Every resample draws as many items as the sample has, so only their differences from the first one count.
  // Counts of trials and outages mostly have none.
  const base = items[0];
  const others = [...items.keys()].filter((i) => items[i] !== base);
  const isSparse = others.length < items.length / 4 && Number.isInteger(base);
  const { length } = items;
  let row = 0;
  // Four rows at a time, because each sum has to wait for its own last addition.
  for (; !isSparse && row + 3 <= RESAMPLES; row += 4) {
    let [a, b, c, d] = [0, 0, 0, 0];
    for (let i = 0, at = row * length; i < length; i++, at++) {
      a += counts[at] * items[i];
      b += counts[at + length] * items[i];
      c += counts[at + 2 * length] * items[i];
      d += counts[at + 3 * length] * items[i];
    }
    sums.set([a, b, c, d], row);
  }
  for (let at = row * length; row <= RESAMPLES; row++, at += length) {
    let sum = isSparse ? base * length : 0;
    if (isSparse) for (const i of others) sum += counts[at + i] * (items[i] - base);
    else for (let i = 0; i < length; i++) sum += counts[at + i] * items[i];
    sums[row] = sum;
  }
  return sums;
}

/** From a statistic of each row of `resampleCounts`. Null if the sample itself does not define it. */
export function percentileInterval(statistic: (row: number) => number): Estimate | null {
  const value = statistic(0);
  if (!Number.isFinite(value)) return null;
  const resampled = Float64Array.from({ length: RESAMPLES }, (_, row) => statistic(row + 1))
    .filter(Number.isFinite)
    .sort();
  if (resampled.length === 0) return { value, low: value, high: value };
  return { value, low: quantile(resampled, 0.025), high: quantile(resampled, 0.975) };
}

/**
 * Any statistic of independent items with its 95% bootstrap interval; null if it is not finite.
 * @param items Independent items.
 * @param statistic Is called on the items and on 1000 resamples.
 * @param seed Of the resampling.
 * @returns The estimate, or null.
 * @example bootstrap(gaps, (sample) => mean(sample))
 */
export function bootstrap<T>(
  items: readonly T[],
  statistic: (sample: readonly T[]) => number,
  seed: number = 1,
): Estimate | null {
  const random = stream(seed, 0, "bootstrap");
  return percentileInterval((row) =>
    statistic(row === 0 ? items : items.map(() => items[Math.floor(random() * items.length)])),
  );
}

/**
 * The arithmetic mean; NaN of nothing, which `bootstrap` and `estimate` turn into null.
 * @param values Any numbers.
 * @returns Their sum over their count.
 */
export function mean(values: readonly number[]): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum / values.length;
}

export const Z_95 = 1.959964;

/** The 97.5% point of Student's t: closed forms up to 2 degrees of freedom, then Fisher's series, within 0.2%. */
export function studentT95(freedom: number): number {
  if (freedom < 3) return freedom < 2 ? Math.tan(0.475 * Math.PI) : 0.95 / Math.sqrt(2 * 0.975 * 0.025);
  return Z_95 + [2.37227, 2.8225, 2.55585, 1.58953].reduceRight((sum, term) => (sum + term) / freedom, 0);
}

/**
 * The mean with its 95% normal interval, for light-tailed values where a bootstrap would be slow.
 * @param values Independent values.
 * @returns The estimate, whose `value` is also its `mean`, as a sweep calls it; null of nothing.
 */
export function meanInterval(values: readonly number[]): (Estimate & { readonly mean?: number }) | null {
  if (values.length === 0) return null;
  const value = mean(values);
  const variance = mean(values.map((x) => (x - value) ** 2));
  const half = Z_95 * Math.sqrt(variance / Math.max(1, values.length - 1));
  // Not enumerable, so that rows which are spread from estimates of several kinds keep one shape.
  return Object.defineProperty({ value, low: value - half, high: value + half }, "mean", { value });
}

/**
 * The share `count` / `total` with Wilson's 95% interval, which is also sound for a count of 0.
 * @param count The trials in which something happened.
 * @param total All trials.
 * @returns The estimate; null if `total` is 0.
 */
export function shareInterval(count: number, total: number): Estimate | null {
  if (total === 0) return null;
  const z2 = Z_95 * Z_95;
  const centre = (count + z2 / 2) / (total + z2);
  const half = (Z_95 * Math.sqrt((count * (total - count)) / total + z2 / 4)) / (total + z2);
  return {
    value: count / total,
    low: count === 0 ? 0 : centre - half,
    high: count === total ? 1 : centre + half,
  };
}

/**
 * The median with its 95% interval from order statistics.
 * @param values Independent values.
 * @returns The estimate; null of nothing.
 */
export function medianInterval(values: readonly number[]): Estimate | null {
  if (values.length === 0) return null;
  const sorted = Float64Array.from(values).sort();
  const half = Math.min(0.5, Z_95 / (2 * Math.sqrt(values.length)));
  return {
    value: quantile(sorted, 0.5),
    low: quantile(sorted, 0.5 - half),
    high: quantile(sorted, 0.5 + half),
  };
}
