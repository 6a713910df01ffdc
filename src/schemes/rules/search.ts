// The exact schemes.
import { bestUnderlayPowers, optimalUnderlayPowers } from "../../compat/underlay-powers";
import { searchTables } from "../../engine/faster-ways";
import { optimalChoice } from "../../engine/mode-rules";
import { optimalPairs } from "../../engine/optimal-pairs";
import { tablesOf } from "../../engine/optimum";
import type { PairChoices, Scheme } from "../../engine/scheme";
import type { Link, Network, PairChoice } from "../../model/links";
import type { Params } from "../../model/parameters";
import { closedFormsOf, MODES, OBJECTIVES } from "../../problem/built-ins";
import { problemOf, type Problem } from "../../problem/problem";
import { literalSearch } from "../../solver/pair/literal";
import { defineScheme } from "../define";

/** The overlay optimum of one pair from its two rows. */
export function tabledOptimum(primary: Link, secondary: Link, problem: Problem): PairChoice | null {
  const tables = tablesOf(problem.checked(MODES.overlay), problem)!;
  return searchTables(primary, secondary, tables, problem) as PairChoice | null;
}

/** The overlay optimum of all pairs. */
function tabledPairs(network: Network, problem: Problem): PairChoices {
  return optimalPairs(network, tablesOf(problem.checked(MODES.overlay), problem)!, problem) as PairChoices;
}

/** The exact rules for every mode. `problemFor` gives the objective. */
export function exactRules(problemFor: (params: Params) => Problem): Omit<Scheme, "name"> {
  return {
    // One pair of the paper's model is searched literally. A network gets the same answers from separable tables.
    solvePair(primary, secondary, { params }) {
      const problem = problemFor(params);
      const isPlainSum = problem.params.idle === "never" && !problem.countsWorstLink;
      const powerRule = isPlainSum && closedFormsOf(problem.objective)?.powerRule;
      return powerRule
        ? literalSearch(primary, secondary, powerRule, problem.radio)
        : tabledOptimum(primary, secondary, problem);
    },
    solveAll: (network, { params }) => tabledPairs(network, problemFor(params)),
    solveUnderlay:
      problemFor === problemOf
        ? optimalUnderlayPowers
        : (primary, secondary, { params }) => bestUnderlayPowers(primary, secondary, problemFor(params)),
    modeRules: { "*": optimalChoice },
  };
}

/** The exact optimum of the parameters' modes and objective. By default it is the paper's "optimal scheme". */
export const exhaustive: Scheme = defineScheme({ name: "exhaustive", rule: exactRules(problemOf) });

/** The paper's "optimal WSEE maximization scheme": the most WSEE under the same QoS, whatever the objective. */
export const wsee: Scheme = defineScheme({
  name: "wsee",
  rule: { ...exactRules((params) => problemOf(params).under(OBJECTIVES.wsee)), matching: "most-wsee" },
});
