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
