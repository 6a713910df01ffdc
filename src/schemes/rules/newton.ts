import { SummedPairs } from "../../engine/optimal-pairs";
import type { MatchingMethod, Optimum, PairChoices, Scheme, SchemeContext } from "../../engine/scheme";
import type { Network, PairChoice } from "../../model/links";
import { OBJECTIVES } from "../../problem/built-ins";
import { problemOf, type Problem } from "../../problem/problem";
import { exactLevel } from "../../solver/pair/exact";
import { newtonLevel } from "../../solver/pair/newton";
import { defineScheme } from "../define";
import { atLevel, levelRule } from "./level-rule";
import { exactRules, tabledOptimum, tabledPairs } from "./search";

/** The paper's Table 3: Newton's method, θ rounded to the nearest feasible level, powers rounded up. */
export const newton: Scheme = defineScheme({
  name: "newton",
  rule: levelRule((primary, secondary, radio) =>
    newtonLevel(primary, secondary, radio, { step: "paper", tolerance: radio.params.newtonTolerance }),
  ),
});

const walk = atLevel(exactLevel);

/** The walk minimises the WSP of a pair that uses the whole subframe. */
const canWalk = ({ objective, params }: Problem): boolean =>
  objective === OBJECTIVES.wsp && params.idle === "never";

/** The costs and the matching come from the tables, and only the pairs that are asked for are solved. */
class SolvedOnDemand implements PairChoices {
  readonly objective = OBJECTIVES.wsp;

  constructor(
    private readonly network: Network,
    private readonly context: SchemeContext,
    private readonly tables: SummedPairs,
  ) {}

  choice(m: number, n: number): PairChoice | null {
    return walk(this.network.primaries[m], this.network.secondaries[n], this.context);
  }

  cost(m: number, n: number): number {
    return this.tables.cost(m, n);
  }

  optimum(method?: MatchingMethod): Optimum | undefined {
    return this.tables.optimum(method);
  }

  first(count: number): PairChoices {
    return new SolvedOnDemand(this.network, this.context, this.tables.first(count));
  }
}

/**
 * Ours, and the default: Newton's method, then a bounded walk that proves the optimum on the grids. In any other mode
 * or objective it is `exhaustive`.
 */
export const newtonExact: Scheme = defineScheme({
  name: "newton-exact",
  rule: {
    ...exactRules(problemOf),
    solvePair(primary, secondary, context) {
      const problem = problemOf(context.params);
      return canWalk(problem)
        ? walk(primary, secondary, context)
        : tabledOptimum(primary, secondary, problem);
    },
    solveAll(network, context) {
      const problem = problemOf(context.params);
      // Beyond the paper's model, the walk would repeat what the tables have found already.
      return canWalk(problem) && problem.radio.isShannon && !problem.pairwiseSetting
        ? new SolvedOnDemand(network, context, new SummedPairs(network, problem.splitTables!, problem))
        : tabledPairs(network, problem);
    },
  },
});
