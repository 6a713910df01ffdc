// A reading that is rounded to a receiver's limit may truly lie half a step inside it.
import { median } from "../statistics";
import { CENSORING, tiesFromEnd, weaknessDb, type LimitName } from "./limits";
import { determinesLine, leastSquares } from "./line";
import { strengthened, toSample, type Reading } from "./measurements";

/**
 * Moves the bounds at a limit half a step inwards, where leaving them would bias the fit by about a quarter of a
 * standard error or more. Undefined if none is moved.
 */
export function withRoundedBounds(
  readings: readonly Reading[],
  name: LimitName,
): { readings: Reading[]; stepDb: number } | undefined {
  const censoring = CENSORING[name];
  const bounds = readings.filter((reading) => reading.censoring === censoring);
  const samples = readings.map(toSample);
  if (bounds.length === 0 || !determinesLine(samples)) return undefined;
  const deviationDb = Math.exp(leastSquares(samples).values[2]);
  for (const unit of ["dBm", "dB"] as const) {
    const ties = tiesFromEnd(readings, name, unit);
    // Only where values repeat is the gap between them the step of the rounding.
    const isRounded = ties.length > 1 && median(ties.map((tie) => tie.readings.length))! > 1;
    if (!isRounded) continue;
    const stepDb = median(ties.slice(1).map(({ value }, i) => value - ties[i].value))!;
    const stepsBeyond = (bound: Reading): number =>
      (ties[0].value + censoring * weaknessDb(bound, unit)) / stepDb;
    const rounded = new Set(bounds.filter((bound) => Math.abs(stepsBeyond(bound) - 1) < 0.25));
    if (stepDb * Math.sqrt(rounded.size) <= deviationDb) continue;
    return {
      readings: readings.map((reading) =>
        rounded.has(reading) ? strengthened(reading, (censoring * stepDb) / 2) : reading,
      ),
      stepDb: Number(stepDb.toPrecision(4)),
    };
  }
  return undefined;
}
