// The line loss = intercept + slope·x through samples, by least squares.
import { mean } from "../statistics";

/** 1 if the true loss is at least the recorded one (a receiver's floor), −1 if at most (its ceiling), 0 if exact. */
export type Censoring = -1 | 0 | 1;

export interface Sample {
  /** 10·log10 of the length in metres, so that the slope is the path-loss exponent. */
  readonly x: number;
  readonly lossDb: number;
  readonly censoring: Censoring;
}

export interface Line {
  /** The loss at 1 m, the exponent, and the logarithm of the shadowing's deviation. */
  readonly values: number[];
  /** A point on the line amid the samples. Residuals that are measured from there lose no digits. */
  readonly centre: { readonly x: number; readonly lossDb: number };
  readonly standardErrors: number[];
  readonly degreesOfFreedom: number;
}

export const lossOnLineDb = ({ values }: Line, x: number): number => values[0] + values[1] * x;

export const residualDb = ({ values, centre }: Line, x: number, lossDb: number): number =>
  lossDb - centre.lossDb - values[1] * (x - centre.x);

/** Whether a line through the samples has a slope and leaves a degree of freedom for the scatter. */
export function determinesLine(samples: readonly Sample[]): boolean {
  return samples.length >= 3 && samples.some(({ x }) => Math.abs(x - samples[0].x) > 1e-8);
}

/** Takes every sample as exact. */
export function leastSquares(samples: readonly Sample[]): Line {
  const n = samples.length;
  const meanX = mean(samples.map(({ x }) => x));
  const meanDb = mean(samples.map(({ lossDb }) => lossDb));
  const spread = mean(samples.map(({ x }) => (x - meanX) ** 2));
  const slope = mean(samples.map(({ x, lossDb }) => (x - meanX) * (lossDb - meanDb))) / spread;
  const residuals = samples.map(({ x, lossDb }) => lossDb - meanDb - slope * (x - meanX));
  const [second, fourth] = [2, 4].map((power) => mean(residuals.map((residual) => residual ** power)));
  const variance = (second * n) / (n - 2);
  // Fading that was not averaged away has heavier tails than a normal distribution, and makes a deviation less sure.
  const kurtosis = Math.max(3, fourth / second ** 2 || 0);
  return {
    values: [meanDb - slope * meanX, slope, Math.log(variance) / 2],
    centre: { x: meanX, lossDb: meanDb },
    standardErrors: [
      (variance / n) * (1 + meanX ** 2 / spread),
      variance / n / spread,
      (kurtosis - 1) / (4 * (n - 2)),
    ].map(Math.sqrt),
    degreesOfFreedom: n - 2,
  };
}
