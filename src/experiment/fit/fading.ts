// A limit hides one tail of the scatter, and fading makes the tail of weak readings longer than a normal one.
// So a censored fit tries several shapes of the scatter, and its intervals span those that the readings allow.
import { Z_95 } from "../statistics";
import { fitCensored, logLikelihood } from "./censored";
import type { Line, Sample } from "./line";
import { NORMAL, withFading, type Scatter } from "./scatter";

/** The shapes run in so many even steps of skewness from the normal one to nearly pure fading. */
const [SKEW_STEPS, LARGEST_FADING_FRACTION] = [128, 0.98];
const FIRST_STEPS = [32, 64, 96, 128];
/** Likely shapes are tried until their deviations are at most so many standard errors apart. */
const WIDEST_GAP = 0.6;
/** A shape with a larger deficit is outside the 95% interval. */
const LARGEST_DEFICIT = Z_95 ** 2 / 2;
/** Normal shadowing stays unless fading has this much more log-likelihood, which chance gives to one file in 200. */
const FADING_EVIDENCE = 3.32;

export interface ShapedLine {
  readonly line: Line;
  readonly scatter: Scatter;
  /** The fading's deviation over the whole deviation. */
  readonly fadingFraction: number;
  /** The log-likelihood by which the best shape beats this one. */
  readonly deficit: number;
}

const fadingFractionAt = (step: number): number => LARGEST_FADING_FRACTION * Math.cbrt(step / SKEW_STEPS);
/** Each table is made when it is first needed. */
const SCATTERS: Scatter[] = [NORMAL];

/**
 * The line under each shape that was tried, the normal one first.
 * @param rowsPerSample How many correlated rows tell as much as one independent sample.
 */
export function fitShapes(samples: readonly Sample[], normalLine: Line, rowsPerSample: number): ShapedLine[] {
  const fits = [{ step: 0, line: normalLine, likelihood: logLikelihood(samples, normalLine) }];
  const tried = new Set([0]);
  const deficitOf = ({ likelihood }: (typeof fits)[number]): number =>
    (Math.max(...fits.map((fit) => fit.likelihood)) - likelihood) / rowsPerSample;
  const widestGap = WIDEST_GAP * normalLine.standardErrors[2] * Math.sqrt(rowsPerSample);
  for (let steps = FIRST_STEPS; steps.length > 0;) {
    for (const step of steps) {
      tried.add(step);
      const scatter = (SCATTERS[step] ??= withFading(fadingFractionAt(step)));
      const line = fitCensored(samples, normalLine, scatter);
      if (line) fits.push({ step, line, likelihood: logLikelihood(samples, line, scatter) });
    }
    fits.sort((a, b) => a.step - b.step);
    steps = fits.slice(1).flatMap((upper, i) => {
      const lower = fits[i];
      const isLikely = Math.min(deficitOf(lower), deficitOf(upper)) < LARGEST_DEFICIT;
      const isWide = Math.abs(upper.line.values[2] - lower.line.values[2]) > widestGap;
      const middle = Math.floor((lower.step + upper.step) / 2);
      return isLikely && isWide && !tried.has(middle) ? middle : [];
    });
  }
  return fits.map((fit) => ({
    line: fit.line,
    scatter: SCATTERS[fit.step],
    fadingFraction: fadingFractionAt(fit.step),
    deficit: deficitOf(fit),
  }));
}

export function chooseShape(shapes: readonly ShapedLine[]): ShapedLine {
  return shapes[0].deficit > FADING_EVIDENCE ? shapes.find(({ deficit }) => deficit === 0)! : shapes[0];
}

/**
 * The profile likelihood's interval of one of the line's values, with each shape's likelihood taken for a parabola.
 * @param halfWidth Half of the interval if the line's shape were known.
 */
export function intervalOverShapes(
  shapes: readonly ShapedLine[],
  index: number,
  halfWidth: (line: Line) => number,
): [low: number, high: number] {
  const ends = shapes.flatMap(({ line, deficit }) => {
    const shareLeft = 1 - deficit / LARGEST_DEFICIT;
    const half = halfWidth(line) * Math.sqrt(shareLeft);
    return shareLeft > 0 ? [line.values[index] - half, line.values[index] + half] : [];
  });
  ends.push(chooseShape(shapes).line.values[index]);
  return [Math.min(...ends), Math.max(...ends)];
}
