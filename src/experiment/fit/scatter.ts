// How losses in dB scatter about the line. Each distribution has the mean 0 and the deviation 1, and is log-concave.
import type { Censoring } from "./line";
import { hazard, logDensity, logTail } from "./normal";

/** The logarithm of a likelihood, its first derivative, and minus its second. */
export type LogTerm = [value: number, slope: number, curvature: number];

export interface Scatter {
  /** Of the density at z; or of P(Z > z) under the censoring 1, and of P(Z < z) under −1. */
  logTerm(z: number, censoring: Censoring): LogTerm;
  /** The mean and the variance of Z above z (side 1) or below it (−1). */
  momentsBeyond(z: number, side: 1 | -1): [mean: number, variance: number];
}

/** Shadowing alone. */
export const NORMAL: Scatter = {
  logTerm(z, censoring) {
    if (censoring === 0) return [logDensity(z), -z, 1];
    const rate = hazard(censoring * z);
    return [logTail(censoring * z), -censoring * rate, rate * (rate - censoring * z)];
  },
  momentsBeyond(z, side) {
    const excess = hazard(side * z);
    return [side * excess, Math.max(0, 1 - excess * (excess - side * z))];
  },
};

/** The logarithm of an exponential power has this mean and this deviation. */
const [LOG_POWER_MEAN, LOG_POWER_DEVIATION] = [-0.5772156649015329, Math.PI / Math.sqrt(6)];
/** The spacing of the tables and of the quadratures, in deviations. */
const STEP = 0.1;
const gridFrom = (first: number, last: number): number[] =>
  Array.from({ length: Math.round((last - first) / STEP) + 1 }, (_, i) => first + i * STEP);
/** Fades are deep but never very strong, so each grid reaches farther towards large losses. */
const [TABLE_GRID, FADE_GRID, TAIL_GRID] = [gridFrom(-8, 20), gridFrom(-4, 30), gridFrom(STEP / 2, 20)];

/** The density of Rayleigh fading's loss in dB, once that is standardised: a Gumbel distribution. */
function fadeDensity(fade: number): number {
  const logPower = LOG_POWER_MEAN - LOG_POWER_DEVIATION * fade;
  return LOG_POWER_DEVIATION * Math.exp(logPower - Math.exp(logPower));
}

/** The quadratic B-spline of the logarithms of values from `first` on. It keeps them concave, also beyond the ends. */
function logSpline(values: readonly number[], first: number): (z: number) => LogTerm {
  const logs = values.map(Math.log);
  return (z) => {
    const i = Math.max(1, Math.min(logs.length - 2, Math.round((z - first) / STEP)));
    const offset = z - first - i * STEP;
    const slope = (logs[i + 1] - logs[i - 1]) / (2 * STEP);
    const curvature = (2 * logs[i] - logs[i + 1] - logs[i - 1]) / STEP ** 2;
    const value = logs[i] + slope * offset - curvature * (offset ** 2 / 2 + STEP ** 2 / 8);
    return [value, slope - curvature * offset, curvature];
  };
}

function runningIntegrals(densities: readonly number[]): number[] {
  let sum = 0;
  return densities.map((density) => (sum += density * STEP));
}

/**
 * Rayleigh fading on top of normal shadowing, which is Suzuki's distribution in dB.
 * @param fadingFraction The fading's deviation over the whole deviation, up to 0.98.
 */
export function withFading(fadingFraction: number): Scatter {
  const shadowingFraction = Math.sqrt(1 - fadingFraction ** 2);
  const weights = FADE_GRID.map((fade) => (fadeDensity(fade) * STEP) / shadowingFraction);
  const densities = TABLE_GRID.map((z) =>
    FADE_GRID.reduce(
      (sum, fade, i) =>
        sum + weights[i] * Math.exp(logDensity((z - fadingFraction * fade) / shadowingFraction)),
      0,
    ),
  );
  const [below, at, above] = [
    logSpline(runningIntegrals(densities), TABLE_GRID[0] + STEP / 2),
    logSpline(densities, TABLE_GRID[0]),
    logSpline(runningIntegrals(densities.toReversed()).reverse(), TABLE_GRID[0] - STEP / 2),
  ];
  return {
    logTerm: (z, censoring) => (censoring === 0 ? at : censoring > 0 ? above : below)(z),
    momentsBeyond(z, side) {
      const start = Math.max(side * z, TABLE_GRID[0]);
      const [logScale] = at(side * Math.max(0, start + TAIL_GRID[0]));
      let [mass, first, second] = [0, 0, 0];
      for (const offset of TAIL_GRID) {
        const point = side * (start + offset);
        const weight = Math.exp(at(point)[0] - logScale);
        mass += weight;
        first += weight * point;
        second += weight * point ** 2;
      }
      return [first / mass, Math.max(0, second / mass - (first / mass) ** 2)];
    },
  };
}
