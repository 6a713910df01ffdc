// The best choice of one pair in one mode, by the ways that may be trusted.
import type { Choice, Pair } from "../model/parts";
import type { CheckedMode } from "../problem/checked-mode";
import type { Problem } from "../problem/problem";
import type { LinkTables } from "../solver/pair/link-tables";
import { searchCandidates } from "./candidates";
import { fasterWays, searchTables, type FasterWays } from "./faster-ways";
import { spotCheck } from "./spot-check";

export interface SearchPlan extends FasterWays {
  /** What the spot check has to say of the user's own ways. */
  readonly warnings: readonly string[];
}

const plans = new WeakMap<Problem, Map<CheckedMode, SearchPlan>>();

/** The mode's faster ways, but for those that its candidates have proved wrong. */
export function planSearch(mode: CheckedMode, problem: Problem): SearchPlan {
  const planned = plans.get(problem)?.get(mode);
  if (planned) return planned;
  const { wrongWays, warnings } = spotCheck(mode.definition, problem);
  const plan = { ...fasterWays(mode, problem), warnings };
  for (const name of wrongWays) plan[name] = undefined;
  plans.set(problem, (plans.get(problem) ?? new Map()).set(mode, plan));
  return plan;
}

/** Undefined for a mode whose links cannot be searched apart. The tables take the fade margin off themselves. */
export function tablesOf(mode: CheckedMode, problem: Problem): LinkTables | undefined {
  return planSearch(mode, problem).perLink;
}

/** The exact optimum, by the fastest way that the mode has. The fade margin is off the gains of `pair` already. */
export function bestChoice(mode: CheckedMode, pair: Pair, { planning }: Problem): Choice | null {
  const { shortcut, search, perLink } = planSearch(mode, planning);
  if (shortcut) return shortcut(pair);
  if (search) return search(pair);
  return perLink
    ? searchTables(pair.primary, pair.secondary, perLink, planning)
    : searchCandidates(mode, pair, planning);
}
