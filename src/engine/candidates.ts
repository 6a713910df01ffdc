// The search of all a mode's candidates, which defines the optimum.
import type { Combinations } from "../model/combinations";
import { InputError, quote } from "../model/errors";
import type { Random } from "../model/fading";
import type { Choice, Pair } from "../model/parts";
import type { CheckedMode } from "../problem/checked-mode";
import type { Problem } from "../problem/problem";
import { pairCost } from "./score";

/** The cost of a choice; Infinity if a link misses its QoS. */
export function costIfServed(
  choice: Choice,
  mode: CheckedMode,
  pair: Pair,
  problem: Problem,
  checksNames: boolean = true,
): number {
  const sendings = mode.evaluate(choice, pair, checksNames);
  if (!sendings[0].meetsQos(pair.primary) || !sendings[1].meetsQos(pair.secondary)) return Infinity;
  return pairCost(pair.primary, pair.secondary, sendings, problem);
}

/** The best of all the mode's candidates that meet both QoS, and the first of equal ones. */
export function searchCandidates(
  mode: CheckedMode,
  pair: Pair,
  problem: Problem,
  list: typeof listedCandidates = listedCandidates,
): Choice | null {
  let best: Choice | null = null;
  let least = Infinity;
  let isFirst = true;
  let isPricing = false;
  try {
    for (const choice of list(mode, pair)) {
      isPricing = true;
      // Checking every candidate would slow the search. A wrong value in another one ends as NaN, or as the best.
      if (isFirst) mode.checkOwnChoice(choice, "candidates");
      const cost = costIfServed(choice, mode, pair, problem, isFirst);
      if (cost < least) {
        least = cost;
        best = { ...choice }; // A mode may yield one object again and again.
      }
      isFirst = isPricing = false;
    }
  } catch (error) {
    // An error in pricing a candidate names its culprit already.
    throw isPricing ? error : mode.blame(error, "candidates");
  }
  return best && mode.checkOwnChoice(best, "candidates");
}

/** One of the mode's candidates, each with the same chance; null if there are none. */
export function drawCandidate(mode: CheckedMode, pair: Pair, random: Random): Choice | null {
  try {
    const candidates = listedCandidates(mode, pair);
    // A list or `combinations` gives one candidate without making the others.
    const list =
      "at" in candidates
        ? (candidates as Combinations<string>)
        : Array.from(candidates, (choice) => ({ ...choice }));
    const choice = list.at(Math.floor(random() * list.length));
    return choice ? { ...choice } : null;
  } catch (error) {
    throw mode.blame(error, "candidates");
  }
}

export function listedCandidates(mode: CheckedMode, pair: Pair): Iterable<Choice> {
  const candidates = mode.definition.candidates(pair, mode.radio);
  if (typeof candidates === "object" && typeof candidates?.[Symbol.iterator] === "function")
    return candidates;
  throw new InputError(
    `it returned ${quote(candidates)}, not a list of choices. Return a list, or write *candidates and yield.`,
  );
}
