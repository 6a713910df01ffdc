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

  /** The level that is nearest to the value of a field. The value itself for a field that has no grid. */
  nearestLevel(field: string, value: number): number {
    const { thetas, powersDbm, params, stepsPerDb } = this.radio;
    if (field === "theta") return thetas[Math.round(value / params.thetaStep) - 1] ?? NaN;
    if (!field.endsWith("PowerDbm")) return value;
    return powersDbm[Math.round((value - params.minPowerDbm) * stepsPerDb)] ?? NaN;
  }

  /** The level, or the limit of the powers, that the value is but for the rounding of a float32; else the value. */
  snapped(field: string, value: number): number {
    const level = this.nearestLevel(field, value);
    if (level === value) return value;
    if (field === "theta") return Math.abs(value - level) <= NEAR_THETA ? level : value;
    const { maxPowerDbm } = this.radio.params;
    if (Math.abs(value - level) <= NEAR_POWER_DB) return level;
    return value > maxPowerDbm && value <= maxPowerDbm + NEAR_POWER_DB ? maxPowerDbm : value;
  }
}
