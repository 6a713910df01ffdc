// Linear link budgets on the grid of powers, for the shortcuts of our modes.
import { dbToLinear, type ModeRadio, type PairNode } from "../model/public";

/** A link that meets its QoS exactly must not be pushed a power level up by rounding. */
export const SLACK_DB = 1e-10;

/** The SNR at `receiver` for each watt that is sent over a path. */
export function snrPerW(gainDb: number, receiver: PairNode, radio: ModeRadio): number {
  return dbToLinear(radio.snrDb(gainDb, radio.powersDbm[0], receiver)) / radio.powersW[0];
}

/** The least linear SINR that carries `se`; Infinity above the peak rate. */
export function requiredSinr(se: number, radio: ModeRadio): number {
  return dbToLinear(radio.requiredSinrDb(se) - SLACK_DB);
}

/** The index of the lowest power from index `from` that is at least `neededW`; past the grid if there is none. */
export function leastPowerIndex(neededW: number, powersW: readonly number[], from: number = 0): number {
  if (!(neededW <= powersW[powersW.length - 1])) return powersW.length;
  while (from + 8 < powersW.length && powersW[from + 8] < neededW) from += 8;
  while (powersW[from] < neededW) from++;
  return from;
}
