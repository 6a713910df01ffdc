// The mean and the median of trials with the weights of importance sampling.
import { medianInterval, Z_95, type Estimate } from "./statistics";

/** Values, each with its weight. */
export interface Weighted {
  readonly values: number[];
  readonly weights?: number[];
}

/** The values that are not null. */
export function present(samples: (number | null)[], weights?: Float64Array): Weighted {
  const values = samples.filter((value) => value !== null);
  return { values, weights: weights && Array.from(weights).filter((_, t) => samples[t] !== null) };
}

/** NaN if the weights add up to 0. */
export function weightedMean(values: readonly number[], weights: readonly number[]): number {
  let [sum, totalWeight] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    sum += weights[i] * values[i];
    totalWeight += weights[i];
  }
  return sum / totalWeight;
}

/** Without weights, this is the usual median. */
export function weightedMedian({ values, weights }: Weighted): Estimate | null {
  if (!weights || values.length === 0) return medianInterval(values);
  const order = Uint32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  // The weight below the true median has the standard deviation √Σw² / 2.
  const half = (Z_95 * Math.sqrt(weights.reduce((sum, weight) => sum + weight * weight, 0))) / 2;
  const reaching = (weight: number): number =>
    values[order.find((i) => (weight -= weights[i]) <= 0) ?? order[order.length - 1]];
  return { value: reaching(total / 2), low: reaching(total / 2 - half), high: reaching(total / 2 + half) };
}
