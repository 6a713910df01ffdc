// How a choice's values stand to the grids of θ and of the powers.
import type { Radio } from "./radio";

/** Storing or computing an answer in float32 costs a link at most this much SNR, and this share of its rate. */
export const ROUNDING_DB = 1e-4;
export const ROUNDING_SHARE = 1e-5;

/** A value that is this near a level is that level, rounded to a float32. */
const NEAR_THETA = 1e-7;
const NEAR_POWER_DB = 1e-5;

export class Grids {
  constructor(private readonly radio: Radio) {}

  /** NaN beyond the grid. */
  nearestTheta(theta: number): number {
    const { thetas, params } = this.radio;
    return thetas[Math.round(theta / params.thetaStep) - 1] ?? NaN;
  }

  /** NaN beyond the grid. */
  nearestPowerDbm(powerDbm: number): number {
    const { powersDbm, params, stepsPerDb } = this.radio;
    return powersDbm[Math.round((powerDbm - params.minPowerDbm) * stepsPerDb)] ?? NaN;
  }

  /** The level that θ is but for the rounding of a float32; else θ itself. */
  readonly snappedTheta = (theta: number): number => {
    const level = this.nearestTheta(theta);
    return Math.abs(theta - level) <= NEAR_THETA ? level : theta;
  };

  /** The level or the limit that a power is but for the rounding of a float32; else the power itself. */
  readonly snappedPowerDbm = (powerDbm: number): number => {
    const level = this.nearestPowerDbm(powerDbm);
    if (Math.abs(powerDbm - level) <= NEAR_POWER_DB) return level;
    const { maxPowerDbm } = this.radio.params;
    return powerDbm > maxPowerDbm && powerDbm <= maxPowerDbm + NEAR_POWER_DB ? maxPowerDbm : powerDbm;
  };

  /** Undefined for a field that has no grid. */
  snappingOf(field: string): ((value: number) => number) | undefined {
    return field === "theta"
      ? this.snappedTheta
      : field.endsWith("PowerDbm")
        ? this.snappedPowerDbm
        : undefined;
  }
}
