// The gain that a channel model gives a length from a file: without shadowing or fading, and in its likelier state.
import type { Role } from "../model/links";
import { PARAMETERS, type CheckedParams } from "../model/parameters";
import { inRange, type Range } from "../model/range";
import { ownPathLossDb, type PathLoss } from "./path-loss";
import { Propagation, propagationOf } from "./propagation";
import { countBeyond, type Extrapolated } from "./ranges";

export interface Modelled {
  readonly gainDb: number;
  /** Without the antennas. */
  readonly lossDb: number;
  readonly side: Propagation;
  readonly isInSight: boolean;
}

/** Of the receiver and the transmitter. */
type Heights = readonly (number | undefined)[];

export const HEIGHT: Range = PARAMETERS.handsetHeightM.range!;
export const areAboveGround = (heights: Heights): boolean =>
  heights.every((height) => height === undefined || inRange(height, HEIGHT));

const KEPT_SIDES = 1000;

/** The model for links that end at a receiver of `role`. It counts those outside its range in `extrapolated`. */
export function modelOf(
  params: CheckedParams,
  own: PathLoss | undefined,
  extrapolated: Extrapolated,
): (role: Role, span: { groundM: number; straightM: number }, heights: Heights) => Modelled {
  const sides = new Map<string, Propagation>();
  const sideOf = (role: Role, heights: Heights): Propagation => {
    const key = role + heights.join();
    if (sides.size > KEPT_SIDES) sides.clear();
    if (!sides.has(key)) sides.set(key, new Propagation(role, params, heights));
    return sides.get(key)!;
  };
  return (role, { groundM, straightM }, heights) => {
    const name = params[`${role}Channel`];
    const isStraight = own !== undefined || name === "log-distance";
    // Free space knows no ground, so any heights will do.
    const hasHeights =
      !isStraight &&
      heights.some((height) => height !== undefined) &&
      (name === "free-space" || areAboveGround(heights));
    const side = hasHeights ? sideOf(role, heights) : propagationOf(params, role);
    const distanceM = side.counted(isStraight ? straightM : groundM);
    const isInSight = side.isLikelyInSight(distanceM);
    if (!own) countBeyond(extrapolated, side.model.beyond(distanceM, isInSight));
    const lossDb = own
      ? ownPathLossDb(own, distanceM, role, params)
      : side.model.lossDb(distanceM, isInSight);
    return { gainDb: -(lossDb - side.antennasDb), lossDb, side, isInSight };
  };
}
