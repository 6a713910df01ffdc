// What the user must know of how their own parts enter a problem.
import { isBuiltIn, isBuiltInPhysics } from "../problem/built-ins";
import type { Problem } from "../problem/problem";
import { planSearch } from "./optimum";

export function partWarnings(problem: Problem): string[] {
  return [
    ...problem.modes.flatMap((mode) => planSearch(mode, problem).warnings),
    ...aloneWarnings(problem),
    ...secondEstimateWarnings(problem),
  ];
}

/** A mode states the physics of a pair, and none for a link on its own. */
function aloneWarnings({ params, modes, radio }: Problem): string[] {
  if (params.unmatchedPrimary !== "alone") return [];
  const rate = radio.isShannon ? "Shannon's rate" : "the rate model's rate";
  return modes
    .filter(({ definition }) => !isBuiltInPhysics(definition))
    .map(
      ({ name }) =>
        `Under unmatchedPrimary = alone, an unmatched primary sends straight to the base station and gets ${rate}, ` +
        `whatever the physics of the mode "${name}".`,
    );
}

/** A copy of our estimate comes after that estimate, and does not take its place. */
function secondEstimateWarnings({ knowledge }: Problem): string[] {
  return knowledge
    .filter((step, index) => index > 0 && step.gaussianEstimate && !isBuiltIn(step))
    .map(
      ({ name }) =>
        `With estimationError or dopplerHz, the knowledge "${name}" observes our estimate and not the truth, so its own error ` +
        "comes on top of that one. To replace our estimate, leave both at 0, and give the knowledge a parameter of its own.",
    );
}
