// The means that a user's statistic reads, and which way each of them moves it.

/** One call of `mean`: a metric, pooled over some series. */
export interface Pool {
  readonly metric: string;
  readonly series: readonly number[];
}

/** A mean that a statistic reads. */
export interface Reading {
  readonly metric: string;
  readonly series: number;
  /** 1 if the statistic rises with the mean, and −1 if it falls. 0 if it stays, as for the loser of a maximum. */
  readonly direction: number;
}

const NUDGE = 1e-3;
const ROUNDING = 1e-14;

/**
 * Nudges each mean in turn. That tells a comparison, whose means pull opposite ways, from a sum.
 * @param statistic Passes the same object whenever it asks for the same pool.
 */
export function findReadings(
  statistic: (meanOf: (pool: Pool) => number) => number,
  sampleMean: (pool: Pool) => number,
): Reading[] {
  const means = new Map<Pool, number>();
  const value = statistic((pool) => {
    if (!means.has(pool)) means.set(pool, sampleMean(pool));
    return means.get(pool)!;
  });
  return [...means].flatMap(([nudged, mean]) => {
    const nudgedMean = mean + NUDGE * (Math.abs(mean) || 1);
    const change =
      statistic((pool) => (pool === nudged ? nudgedMean : (means.get(pool) ?? sampleMean(pool)))) - value;
    const direction = Math.abs(change) > ROUNDING * Math.abs(value) ? Math.sign(change) : 0;
    return nudged.series.map((series) => ({ metric: nudged.metric, series, direction }));
  });
}
