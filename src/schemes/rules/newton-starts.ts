import { checkLink, type Link } from "../../model/links";
import type { Params } from "../../model/parameters";
import { checkRange, type Range } from "../../model/range";
import { radioOf } from "../../problem/problem";
import { channelOf } from "../../solver/pair/channel";
import { overheadSlope, relaxedOptimum } from "../../solver/pair/newton";
import { Slopes } from "../../solver/pair/slopes";
import { traceNewton } from "./pair-tools";

/**
 * "naive", "start rule" and "previous frame" are Eq. (18) with nothing added: from a random level of θ, from the
 * first random level that meets the rule of Section 3.3, and from the θ given. "safeguarded" is the scheme
 * `newton`, and "log balance" the iteration of `newton-exact`, both to the same tolerance.
 */
export type NewtonStart = "naive" | "start rule" | "previous frame" | "safeguarded" | "log balance";

/** Newton's method from one start. */
export interface NewtonRun {
  readonly start: NewtonStart;
  /** From the start on. The steps taken are one fewer. */
  readonly iterates: number[];
  /** The failures are a step out of (0, 1) or an overflow, the cap on steps, and a stop more than 10 ε from the optimum. */
  readonly outcome: "converged" | "diverged" | "too slow" | "stopped early";
}

const STEPS: Range = { min: 1, max: 1_000_000, integer: true };
const MAX_DRAWS = 1000;

/**
 * Runs Newton's method on one pair from each kind of start. Plain Newton knows only Case 1, so the result is null
 * unless the optimum is a root of Case 1, where all five solve the same problem.
 * @param primaryLink The link that owns the block.
 * @param secondaryLink The link that shares it.
 * @param params From `parameters`.
 * @param options The previous frame's θ, a stream for the random starts, and the cap on steps (100).
 * @returns The optimum, a run for each start, and how many random starts the rule rejected; or null.
 * @throws InputError for a bad link, θ or cap.
 */
export function compareStarts(
  primaryLink: Link,
  secondaryLink: Link,
  params: Params,
  {
    previousTheta,
    random,
    maxSteps = 100,
  }: { previousTheta: number; random: () => number; maxSteps?: number },
): { theta: number; runs: NewtonRun[]; rejectedStarts: number } | null {
  checkLink(primaryLink, "The primary");
  checkLink(secondaryLink, "The secondary");
  checkRange("previousTheta", previousTheta, { min: 0, max: 1 });
  checkRange("maxSteps", maxSteps, STEPS);
  const safeguarded = traceNewton(primaryLink, secondaryLink, params);
  if (safeguarded?.paperCase !== 1) return null;
  const radio = radioOf(params);
  const { thetas } = radio;
  const tolerance = radio.params.newtonTolerance;
  const primary = channelOf(primaryLink, radio.primary, radio);
  const secondary = channelOf(secondaryLink, radio.secondary, radio);
  const slopes = new Slopes();
  const at = (x: number): Slopes =>
    slopes.at(x, primary, secondary, 1, overheadSlope(primary, secondary, radio));
  const theta = relaxedOptimum(primary, secondary, radio, { step: "log", tolerance: 1e-14 });
  if (!(Math.abs(at(theta).paperStep) < 1e-10)) return null; // At a limit.

  const judge = (start: NewtonStart, iterates: number[]): NewtonRun => {
    const isNear = Math.abs(iterates[iterates.length - 1] - theta) <= 10 * tolerance;
    return { start, iterates, outcome: isNear ? "converged" : "stopped early" };
  };
  const plain = (start: NewtonStart, x: number): NewtonRun => {
    const iterates = [x];
    while (iterates.length <= maxSteps) {
      const step = at(x).paperStep;
      x -= step;
      if (!(x > 0 && x < 1)) return { start, iterates, outcome: "diverged" };
      iterates.push(x);
      if (Math.abs(step) <= tolerance) return judge(start, iterates);
    }
    return { start, iterates, outcome: "too slow" };
  };

  const draw = (): number => thetas[Math.floor(random() * thetas.length)];
  const naive = draw();
  let ruled = naive;
  let rejectedStarts = 0;
  for (; rejectedStarts + 1 < MAX_DRAWS && !at(ruled).meetsStartRule; rejectedStarts++) ruled = draw();
  const logIterates: number[] = [];
  relaxedOptimum(primary, secondary, radio, { step: "log", tolerance, iterates: logIterates });
  const runs = [
    plain("naive", naive),
    plain("start rule", ruled),
    plain("previous frame", previousTheta),
    judge("safeguarded", safeguarded.iterates),
    judge("log balance", logIterates),
  ];
  return { theta, runs, rejectedStarts };
}
