// The means that a user's statistic reads, and which way each of them moves it.

/** One call of `mean`: a metric, pooled over some series. */
export interface Pool {
  readonly metric: string;
  readonly series: readonly number[];
}

/** A mean that a statistic reads. */
export interface UsedMean {
  readonly metric: string;
  readonly series: number;
  /** 1 if the statistic rises with the mean, and −1 if it falls. 0 if the mean cancels, as in a ratio to itself. */
  readonly direction: number;
}

const NUDGE = 1e-3;
const LEAP = 1e9;
const ROUNDING = 1e-14;

/**
 * Nudges each mean in turn. That tells a comparison, whose means pull opposite ways, from a sum.
 * @param statistic Passes the same object whenever it asks for the same pool.
 */
export function findUsedMeans(
  statistic: (meanOf: (pool: Pool) => number) => number,
  sampleMean: (pool: Pool) => number,
): UsedMean[] {
  const means = new Map<Pool, number>();
  const value = statistic((pool) => {
    if (!means.has(pool)) means.set(pool, sampleMean(pool));
    return means.get(pool)!;
  });
  function changeWith(moved: Pool, movedMean: number): number {
    try {
      return (
        statistic((pool) => (pool === moved ? movedMean : (means.get(pool) ?? sampleMean(pool)))) - value
      );
    } catch {
      return NaN; // The statistic may refuse a mean that no sweep could give.
    }
  }
  function directionOf(pool: Pool, mean: number): number {
    const size = Math.abs(mean) || 1;
    // A mean in a condition, or one that loses a maximum, counts only after a leap.
    for (const moved of [
      mean + NUDGE * size,
      mean + LEAP * size,
      mean > 0 ? mean / LEAP : mean - LEAP * size,
    ]) {
      const change = changeWith(pool, moved);
      if (Math.abs(change) > ROUNDING * Math.abs(value)) return Math.sign(change) * Math.sign(moved - mean);
    }
    return 0;
  }
  return [...means].flatMap(([pool, mean]) => {
    const direction = directionOf(pool, mean);
    return pool.series.map((series) => ({ metric: pool.metric, series, direction }));
  });
}
