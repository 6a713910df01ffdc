// The line through samples of which some are only bounds, by maximum likelihood: the Tobit model.
import { mean } from "../statistics";
import { determinesLine, leastSquares, lossOnLineDb, type Line, type Sample } from "./line";
import { NORMAL, type Scatter } from "./scatter";

type Vector = number[];
type Matrix = Vector[];

const MAX_STEPS = 200;
/** Samples without any scatter drive the deviation to 0. The search stops here. */
const LEAST_DEVIATION_DB = 1e-7;
const AXES = [0, 1, 2];

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const times = (matrix: Matrix, vector: Vector): Vector => matrix.map((row) => dot(row, vector));
const zeroMatrix = (): Matrix => AXES.map(() => [0, 0, 0]);

/** The inverse of a symmetric 3 × 3 matrix, by cofactors. */
function inverse(matrix: Matrix): Matrix {
  const at = (i: number, j: number): number => matrix[i % 3][j % 3];
  const cofactors = AXES.map((i) =>
    AXES.map((j) => at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1)),
  );
  const determinant = dot(matrix[0], cofactors[0]);
  return cofactors.map((row) => row.map((cofactor) => cofactor / determinant));
}

/** The log-likelihood of the samples, if they scatter so about the line. */
export function logLikelihood(samples: readonly Sample[], line: Line, scatter: Scatter = NORMAL): number {
  const logDeviation = Math.max(line.values[2], Math.log(LEAST_DEVIATION_DB));
  const deviationDb = Math.exp(logDeviation);
  let sum = 0;
  for (const { x, lossDb, censoring } of samples) {
    const z = (lossDb - lossOnLineDb(line, x)) / deviationDb;
    sum += scatter.logTerm(z, censoring)[0] - (censoring === 0 ? logDeviation : 0);
  }
  return sum;
}

/** The mean and the variance of a sample's true loss: the sample itself if it is exact, else the line's beyond the bound. */
export function expectedLoss(
  sample: Sample,
  line: Line,
  scatter: Scatter,
): { meanDb: number; varianceDb2: number } {
  const { x, lossDb, censoring } = sample;
  if (censoring === 0) return { meanDb: lossDb, varianceDb2: 0 };
  const [onLineDb, deviationDb] = [lossOnLineDb(line, x), Math.exp(line.values[2])];
  const [meanZ, varianceZ] = scatter.momentsBeyond((lossDb - onLineDb) / deviationDb, censoring);
  return { meanDb: onLineDb + deviationDb * meanZ, varianceDb2: deviationDb ** 2 * varianceZ };
}

interface Derivatives {
  readonly gradient: Vector;
  /** Minus the Hessian. */
  readonly information: Matrix;
  /** The sum of the outer products of the samples' own gradients. */
  readonly outerProducts: Matrix;
}

/** Of the log-likelihood at θ = (a/σ, b/σ, 1/σ). Sample i has the standardised residual θ·designs[i]. */
function derivativesAt(
  theta: Vector,
  samples: readonly Sample[],
  designs: Matrix,
  scatter: Scatter,
): Derivatives {
  const [gradient, information, outerProducts] = [[0, 0, 0], zeroMatrix(), zeroMatrix()];
  const own = [0, 0, 0];
  samples.forEach(({ censoring }, index) => {
    const design = designs[index];
    const z = dot(theta, design);
    const [, slope, curvature] = scatter.logTerm(z, censoring);
    for (let i = 0; i < 3; i++) own[i] = slope * design[i];
    if (censoring === 0) {
      own[2] += 1 / theta[2];
      information[2][2] += 1 / theta[2] ** 2;
    }
    for (let i = 0; i < 3; i++) {
      gradient[i] += own[i];
      for (let j = 0; j < 3; j++) {
        information[i][j] += curvature * design[i] * design[j];
        outerProducts[i][j] += own[i] * own[j];
      }
    }
  });
  return { gradient, information, outerProducts };
}

/**
 * Least squares if no sample is censored, and else the maximum of the censored likelihood.
 * @returns Undefined if the exact samples do not determine a line.
 */
export function fitLine(samples: readonly Sample[]): Line | undefined {
  const exact = samples.filter(({ censoring }) => censoring === 0);
  if (!determinesLine(exact)) return undefined;
  const start = leastSquares(exact);
  if (exact.length === samples.length) return start;
  const line = fitCensored(samples, start, NORMAL);
  if (line) return line;
  throw new Error(`The censored fit of ${samples.length} samples did not converge in ${MAX_STEPS} steps.`);
}

/** The maximum of the censored likelihood, searched from `start`. Undefined if the search does not converge. */
export function fitCensored(samples: readonly Sample[], start: Line, scatter: Scatter): Line | undefined {
  const exact = samples.filter(({ censoring }) => censoring === 0);
  // The log-likelihood is concave in θ (Olsen's parameters), so Newton's method finds the one maximum.
  // a and b are the corrections to the start at the centre of x, which keeps the Hessian well conditioned.
  const centre = mean(exact.map(({ x }) => x));
  const designs = samples.map(({ x, lossDb }) => [-1, centre - x, lossDb - lossOnLineDb(start, x)]);
  const lineAt = ([a, b, precision]: Vector): Line => ({
    ...start,
    values: [
      start.values[0] + (a - b * centre) / precision,
      start.values[1] + b / precision,
      -Math.log(precision),
    ],
    centre: { x: centre, lossDb: start.centre.lossDb + a / precision },
  });
  let theta = [0, 0, 1 / Math.max(1, Math.exp(start.values[2]))];
  for (let count = 0; count < MAX_STEPS; count++) {
    const derivatives = derivativesAt(theta, samples, designs, scatter);
    const step = times(inverse(derivatives.information), derivatives.gradient);
    const decrement = dot(step, derivatives.gradient);
    if (Number.isNaN(decrement)) break;
    if (decrement < 1e-16 * samples.length || 1 / theta[2] < LEAST_DEVIATION_DB)
      return { ...lineAt(theta), standardErrors: standardErrorsAt(theta, centre, derivatives, exact.length) };
    const moved = (length: number): Vector => theta.map((value, i) => value + length * step[i]);
    let length = 1;
    // Near the maximum a full step is safe, and its gain would be lost in rounding.
    if (decrement > 1e-3) {
      const before = logLikelihood(samples, lineAt(theta), scatter);
      while (length > 1e-9 && !(logLikelihood(samples, lineAt(moved(length)), scatter) >= before))
        length /= 2;
    }
    theta = moved(length);
  }
  return undefined;
}

/** By the delta method. Each is the larger of the observed information's and the sandwich's, which allows heavy tails. */
function standardErrorsAt(
  [a, b, precision]: Vector,
  centre: number,
  { information, outerProducts }: Derivatives,
  exactCount: number,
): number[] {
  const covariance = inverse(information);
  const gradientsOfValues = [
    [1, -centre, -(a - b * centre) / precision],
    [0, 1, -b / precision],
    [0, 0, -1],
  ].map((row) => row.map((entry) => entry / precision));
  return gradientsOfValues.map((gradient) => {
    const influence = times(covariance, gradient);
    const variance = Math.max(dot(gradient, influence), dot(influence, times(outerProducts, influence)));
    // The likelihood's variance is too small by the two degrees of freedom that the line takes.
    return Math.sqrt((variance * exactCount) / (exactCount - 2));
  });
}
