// The log-distance law through measured losses, with its intervals. docs/radios.md has the method.
import { InputError } from "../../model/errors";
import { mean, studentT95, Z_95, type Estimate } from "../statistics";
import { expectedLoss, fitLine } from "./censored";
import { determinesLine, residualDb, type Sample } from "./line";
import { toSample, type MeasuredLoss } from "./measurements";

export const FITTED = ["pathLossAt1mDb", "pathLossExponent", "shadowingDb"] as const;

/** A measured loss in which a censored reading has its mean and its variance under the fitted law. */
export interface ExpectedLoss extends MeasuredLoss {
  readonly varianceDb2: number;
}

export interface LawFit {
  readonly estimates: Record<(typeof FITTED)[number], Estimate>;
  readonly rmsErrorDb: number;
  /** The shortest and the longest link. */
  readonly lengthsM: [number, number];
  readonly expectedLosses: ExpectedLoss[];
  readonly warnings: string[];
}

const STRETCHES = 10;
/** Free space loses 82 dB in the first metre at 300 GHz, and about as much in the first km at 300 MHz. */
const MOST_PLAUSIBLE_AT_1M_DB = 85;

/** Half of each interval, from a jackknife that leaves out one stretch of the file at a time. NaN if a stretch is vital. */
function halvesByStretch(samples: readonly Sample[]): number[] {
  const lines = Array.from({ length: STRETCHES }, (_, left) =>
    fitLine(samples.filter((_, i) => Math.floor((i * STRETCHES) / samples.length) !== left)),
  );
  return FITTED.map((_, i) => {
    const values = lines.map((line) => line?.values[i] ?? NaN);
    const centre = mean(values);
    return (
      studentT95(STRETCHES - 1) *
      Math.sqrt((STRETCHES - 1) * mean(values.map((value) => (value - centre) ** 2)))
    );
  });
}

/** Why the losses determine no law, if they do not. */
export function whyNoFit(losses: readonly MeasuredLoss[]): string | undefined {
  const n = losses.length;
  const samples = losses.map(toSample);
  if (n < 3)
    return `A fit needs at least 3 links with a measurement and a length, and there ${n === 1 ? "is" : "are"} ${n}.`;
  if (!determinesLine(samples))
    return `All ${n} links are ${Number(losses[0].straightM.toPrecision(6))} m long, so they say nothing of the exponent.`;
  const exact = samples.filter(({ censoring }) => censoring === 0);
  if (determinesLine(exact)) return undefined;
  return (
    `${n - exact.length} of ${n} readings are at the receiver's floor or ceiling. ` +
    "A fit needs at least 3 others, of more than one length."
  );
}

/** The law by least squares, or by the censored likelihood if any loss is a bound, with 95% intervals. */
export function fitLaw(losses: readonly MeasuredLoss[]): LawFit {
  const n = losses.length;
  const samples = losses.map(toSample);
  const line = fitLine(samples);
  if (!line) throw new InputError(whyNoFit(losses));
  const expectedLosses = losses.map((loss, i) => {
    const { meanDb, varianceDb2 } = expectedLoss(samples[i], line);
    return { ...loss, lossDb: meanDb, varianceDb2 };
  });
  const residuals = expectedLosses.map(({ lossDb }, i) => residualDb(line, samples[i].x, lossDb));
  const meanSquare = mean(residuals.map((residual) => residual ** 2));
  const rmsErrorDb = Math.sqrt(meanSquare + mean(expectedLosses.map(({ varianceDb2 }) => varianceDb2)));
  let halves = line.standardErrors.map((error) => studentT95(line.degreesOfFreedom) * error);

  const warnings: string[] = [];
  const correlation = mean(residuals.map((residual, i) => residual * (residuals[i - 1] ?? 0))) / meanSquare;
  if (n >= 2 * STRETCHES && rmsErrorDb > 1e-6 && correlation > Z_95 / Math.sqrt(n)) {
    halves = halvesByStretch(samples).map((half, i) => Math.max(half || 0, halves[i]));
    warnings.push(
      `The errors of neighbouring rows are correlated (${correlation.toFixed(2)}), as along a route. ` +
        `So the intervals also take the file for ${STRETCHES} stretches, and hold only if those are independent.`,
    );
  }
  const lengthsM = losses.map(({ straightM }) => straightM);
  const [shortestM, longestM] = [Math.min, Math.max].map((pick) => lengthsM.reduce((a, b) => pick(a, b)));
  if (longestM < 2 * shortestM)
    warnings.push(
      "The longest link is not twice the shortest, so the exponent and the loss at 1 m rest on little.",
    );
  if (shortestM < 10 && line.values[0] > MOST_PLAUSIBLE_AT_1M_DB)
    warnings.push(
      `The loss at 1 m, ${line.values[0].toFixed(0)} dB, is more than free space has at any carrier. Are the lengths in km or degrees? ` +
        "Those go in the columns distance_km, or tx_lat, tx_lon, rx_lat and rx_lon; --column names them.",
    );
  const [atMetre, exponent, shadowing] = line.values.map((value, i) => [
    value,
    value - halves[i],
    value + halves[i],
  ]);
  const estimate = ([value, low, high]: number[]): Estimate => ({ value, low, high });
  return {
    estimates: {
      pathLossAt1mDb: estimate(atMetre),
      pathLossExponent: estimate(exponent),
      shadowingDb: estimate(shadowing.map(Math.exp)),
    },
    rmsErrorDb,
    lengthsM: [shortestM, longestM],
    expectedLosses,
    warnings,
  };
}
