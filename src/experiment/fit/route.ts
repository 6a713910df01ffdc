// Readings along a route, whose shadowing changes slowly from row to row.
import { mean, studentT95, Z_95 } from "../statistics";
import { fitLine } from "./censored";
import type { Sample } from "./line";

export const STRETCHES = 10;
/** Stretches are about independent if each is this many times as long as the shadowing's correlation time. */
const TIMES_PER_STRETCH = 3;
/** Slow shadowing under strong fading shows in the mean correlation of so many lags, beyond so many standard errors. */
const SLOW_TEST = { lags: 5, z: 2.58 };

/** Half of each interval, from a jackknife that leaves out one stretch of the file at a time. NaN if a stretch is vital. */
export function halvesByStretch(samples: readonly Sample[]): number[] {
  const lines = Array.from({ length: STRETCHES }, (_, left) =>
    fitLine(samples.filter((_, i) => Math.floor((i * STRETCHES) / samples.length) !== left)),
  );
  return [0, 1, 2].map((i) => {
    const values = lines.map((line) => line?.values[i] ?? NaN);
    const centre = mean(values);
    return (
      studentT95(STRETCHES - 1) *
      Math.sqrt((STRETCHES - 1) * mean(values.map((value) => (value - centre) ** 2)))
    );
  });
}

/** The correlation of residuals that are `lag` rows apart. */
export function correlationAt(residuals: readonly number[], lag: number): number {
  let [products, squares] = [0, 0];
  residuals.forEach((residual, i) => {
    if (i >= lag) products += residual * residuals[i - lag];
    squares += residual ** 2;
  });
  return products / squares;
}

const meanCorrelation = (residuals: readonly number[], lags: number): number =>
  mean(Array.from({ length: lags }, (_, i) => correlationAt(residuals, i + 1)));

/** Whether the mean correlation of rows up to `lags` apart is more than chance gives. */
export function areCorrelated(residuals: readonly number[], { lags, z } = { lags: 1, z: Z_95 }): boolean {
  const n = residuals.length;
  return n >= 2 * STRETCHES && meanCorrelation(residuals, lags) > z / Math.sqrt(lags * n);
}

/**
 * The integrated autocorrelation time of the shadowing, in rows. Fading weakens the correlation at every lag alike,
 * so each is taken relative to that of the nearest rows. Lags are summed in pairs while those are positive (Geyer's rule).
 */
function correlationTimeRows(residuals: readonly number[]): number {
  const nearest = Math.max(correlationAt(residuals, 1), meanCorrelation(residuals, SLOW_TEST.lags));
  const stride = Math.ceil(residuals.length / 2000); // A long file skips lags to stay quick.
  let sum = 0;
  for (let lag = stride; lag < residuals.length / 2; lag += 2 * stride) {
    const pair = correlationAt(residuals, lag) + correlationAt(residuals, lag + stride);
    if (pair <= 0) break;
    sum += stride * pair;
  }
  return (2 * sum) / nearest;
}

/** Says that the intervals do not hold, if the route is too short for the distance over which its shadowing lasts. */
export function shortRouteCaveat(residuals: readonly number[]): string | undefined {
  if (!areCorrelated(residuals) && !areCorrelated(residuals, SLOW_TEST)) return undefined;
  const timeRows = correlationTimeRows(residuals);
  if (residuals.length >= STRETCHES * TIMES_PER_STRETCH * timeRows) return undefined;
  return (
    `The intervals are too narrow, and do not hold 95%: about ${Math.max(2, Math.round(timeRows))} neighbouring rows share their errors, ` +
    `so the ${residuals.length} readings have few independent samples of the shadowing. Measure a longer route, or several.`
  );
}
