import type { Params } from "./parameters";
import { linearToDb } from "./units";

/** The log-distance path loss of Section 4.1, as a positive number of dB. */
export function pathLossDb(distanceM: number, params: Params): number {
  return (
    params.pathLossAt1mDb + params.pathLossExponent * linearToDb(Math.max(distanceM, params.minDistanceM))
  );
}
