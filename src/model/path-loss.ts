import { InputError, quote } from "./errors";
import type { Role } from "./links";
import type { Params } from "./parameters";
import { DB_PER_LN } from "./units";

/** The log-distance path loss of Section 4.1, as a positive number of dB. */
export function pathLossDb(distanceM: number, params: Params): number {
  return logPathLossDb(Math.log(Math.max(distanceM, params.minDistanceM)), params);
}

/** The same from the natural logarithm of a distance of at least `minDistanceM`. */
export function logPathLossDb(logDistance: number, params: Params): number {
  return params.pathLossAt1mDb + params.pathLossExponent * DB_PER_LN * logDistance;
}

/** A path-loss model of your own: the loss in dB, normally positive, of a link of this length. */
export type PathLoss = (distanceM: number, role: Role) => number;

/** Calls a user's model, with the distance at least `minDistanceM`, and checks its answer. */
export function ownPathLossDb(model: PathLoss, distanceM: number, role: Role, params: Params): number {
  const lossDb = model(Math.max(distanceM, params.minDistanceM), role);
  if (lossDb >= 0 && lossDb <= 800 && typeof lossDb === "number") return lossDb;
  throw new InputError(
    `pathLossDb returned ${quote(lossDb)} for a ${role} link of ${distanceM} m: it must be a loss from 0 to 800 dB.`,
  );
}
