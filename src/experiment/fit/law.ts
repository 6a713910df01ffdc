// The log-distance law through measured losses, with its intervals. docs/radios.md has the method.
import { InputError } from "../../model/errors";
import { mean, studentT95, type Estimate } from "../statistics";
import { expectedLoss, fitLine } from "./censored";
import { chooseShape, fitShapes, intervalOverShapes, type ShapedLine } from "./fading";
import { determinesLine, residualDb, type Line } from "./line";
import { toSample, type MeasuredLoss } from "./measurements";
import { areCorrelated, correlationAt, halvesByStretch, shortRouteCaveat, STRETCHES } from "./route";
import { NORMAL } from "./scatter";

export const FITTED = ["pathLossAt1mDb", "pathLossExponent", "shadowingDb"] as const;

/** A measured loss in which a censored reading has its mean and its variance under the fitted law. */
export interface ExpectedLoss extends MeasuredLoss {
  readonly varianceDb2: number;
}

export interface LawFit {
  readonly estimates: Record<(typeof FITTED)[number], Estimate>;
  /** Why the intervals hold less often than 95%, if they do. It is among the warnings too. */
  readonly intervalCaveat?: string;
  /** The fading's part of the scatter, as a deviation, if censored readings show fading and the law is fitted with it. */
  readonly fadingDb?: number;
  readonly rmsErrorDb: number;
  /** The shortest and the longest link. */
  readonly lengthsM: [number, number];
  readonly expectedLosses: ExpectedLoss[];
  readonly warnings: string[];
}

/** Losses that scatter less than this lie on the line. */
const LEAST_SCATTER_DB = 1e-6;
/** Free space loses 82 dB in the first metre at 300 GHz, and about as much in the first km at 300 MHz. */
const MOST_PLAUSIBLE_AT_1M_DB = 85;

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

/** The losses with each bound replaced by what the line expects beyond it, and their errors. */
function errorsOfLine(
  losses: readonly MeasuredLoss[],
  { line, scatter }: ShapedLine,
): { expectedLosses: ExpectedLoss[]; residuals: number[]; rmsErrorDb: number } {
  const expectedLosses = losses.map((loss) => {
    const { meanDb, varianceDb2 } = expectedLoss(toSample(loss), line, scatter);
    return { ...loss, lossDb: meanDb, varianceDb2 };
  });
  const residuals = expectedLosses.map((loss) => residualDb(line, toSample(loss).x, loss.lossDb));
  const meanSquare = mean(residuals.map((residual) => residual ** 2));
  const rmsErrorDb = Math.sqrt(meanSquare + mean(expectedLosses.map(({ varianceDb2 }) => varianceDb2)));
  return { expectedLosses, residuals, rmsErrorDb };
}

const independentHalf = (line: Line, index: number): number =>
  studentT95(line.degreesOfFreedom) * line.standardErrors[index];

/** The law by least squares, or by the censored likelihood if any loss is a bound, with 95% intervals. */
export function fitLaw(losses: readonly MeasuredLoss[]): LawFit {
  const samples = losses.map(toSample);
  const normalLine = fitLine(samples);
  if (!normalLine) throw new InputError(whyNoFit(losses));
  const normal: ShapedLine = { line: normalLine, scatter: NORMAL, fadingFraction: 0, deficit: 0 };
  const normalErrors = errorsOfLine(losses, normal);
  const { residuals } = normalErrors;
  const hasScatter = normalErrors.rmsErrorDb > LEAST_SCATTER_DB;

  const warnings: string[] = [];
  let widenings = FITTED.map(() => 1);
  if (hasScatter && areCorrelated(residuals)) {
    widenings = halvesByStretch(samples).map((half, i) =>
      Math.max(1, half / independentHalf(normalLine, i) || 0),
    );
    warnings.push(
      `The errors of neighbouring rows are correlated (${correlationAt(residuals, 1).toFixed(2)}), as along a route. ` +
        `So the intervals also take the file for ${STRETCHES} stretches, and hold only if those are independent.`,
    );
  }
  const intervalCaveat = hasScatter ? shortRouteCaveat(residuals) : undefined;
  if (intervalCaveat) warnings.push(intervalCaveat);

  const isCensored = samples.some(({ censoring }) => censoring !== 0);
  const shapes = isCensored && hasScatter ? fitShapes(samples, normalLine, widenings[2] ** 2) : [normal];
  const chosen = chooseShape(shapes);
  const { line, fadingFraction } = chosen;
  const { expectedLosses, rmsErrorDb } = line === normalLine ? normalErrors : errorsOfLine(losses, chosen);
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
    ...intervalOverShapes(shapes, i, (each) => widenings[i] * independentHalf(each, i)),
  ]);
  const estimate = ([value, low, high]: number[]): Estimate => ({ value, low, high });
  return {
    estimates: {
      pathLossAt1mDb: estimate(atMetre),
      pathLossExponent: estimate(exponent),
      shadowingDb: estimate(shadowing.map(Math.exp)),
    },
    intervalCaveat,
    fadingDb: fadingFraction > 0 ? fadingFraction * Math.exp(line.values[2]) : undefined,
    rmsErrorDb,
    lengthsM: [shortestM, longestM],
    expectedLosses,
    warnings,
  };
}
