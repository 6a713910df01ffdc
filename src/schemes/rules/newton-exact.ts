// Newton's method, then a bounded walk that proves the optimum on the grids.
import { SummedPairs } from "../../engine/optimal-pairs";
import type { MatchingMethod, Optimum, PairChoices, Scheme, SchemeContext } from "../../engine/scheme";
import { firstSecondaries, type Network, type PairChoice } from "../../model/links";
import type { Radio } from "../../model/radio";
import { OBJECTIVES } from "../../problem/built-ins";
import { problemOf, type Problem } from "../../problem/problem";
import { exactSplit } from "../../solver/pair/exact";
import { defineScheme } from "../define";
import { atLevel, PickedLevels } from "./level-rule";
import { exactRules, tabledOptimum } from "./search";

/** The walk minimises the WSP of a pair that uses the whole subframe. */
export const canWalk = ({ objective, params }: Problem): boolean =>
  objective === OBJECTIVES.wsp && params.idle === "never";

const walk = atLevel((primary, secondary, radio) => exactSplit(primary, secondary, radio).level);

function walkAll(network: Network, radio: Radio): PickedLevels {
  return new PickedLevels(network, radio, (primaries, secondaries, levels, costsW) => {
    let at = 0;
    for (const secondary of secondaries)
      for (const primary of primaries) {
        const { level, leastW } = exactSplit(primary, secondary, radio);
        levels[at] = level;
        costsW[at++] = leastW;
      }
  });
}

const FLOW_WARNING =
  "newton-exact took the flow matching, which solves no single pairs. So it did not run Newton's method, and its optimum " +
  "comes from the same tables as that of exhaustive.";

/** Walks every pair once a dense matching asks for one. The flow needs no pairs, and has its own choices. */
class WalkedPairs implements PairChoices {
  readonly objective = OBJECTIVES.wsp;
  private walked?: PickedLevels;
  private flow?: SummedPairs;

  /** Answers for the first `count` secondaries of `network`, from the walks of `whole` if that has any. */
  constructor(
    private readonly network: Network,
    private readonly problem: Problem,
    private readonly context: SchemeContext,
    private readonly count: number = network.secondaries.length,
    whole?: WalkedPairs,
  ) {
    this.walked = whole?.walked;
  }

  first(count: number): PairChoices {
    return new WalkedPairs(this.network, this.problem, this.context, count, this);
  }

  cost(m: number, n: number): number {
    return this.walks().cost(m, n);
  }

  choice(m: number, n: number): PairChoice | null {
    return (this.flow ?? this.walks()).choice(m, n) as PairChoice | null;
  }

  optimum(method?: MatchingMethod): Optimum | undefined {
    const tabled = new SummedPairs(this.network, this.problem.splitTables!, this.problem, this.count);
    const optimum = tabled.flowOptimum(method);
    if (!optimum) return undefined;
    this.flow = tabled;
    this.context.warn(FLOW_WARNING);
    return optimum;
  }

  private walks(): PickedLevels {
    return (this.walked ??= walkAll(firstSecondaries(this.network, this.count), this.problem.radio));
  }
}

const searched = exactRules(problemOf);

/**
 * Ours, and the default: for each pair Newton's method, then a bounded walk that proves the optimum on the grids. A
 * network that is large enough for the flow matching says in a warning that it did without. In any other mode or
 * objective, and with an idle share, this scheme is `exhaustive`.
 */
export const newtonExact: Scheme = defineScheme({
  name: "newton-exact",
  rule: {
    ...searched,
    solvePair(primary, secondary, context) {
      const problem = problemOf(context.params);
      return canWalk(problem)
        ? walk(primary, secondary, context)
        : tabledOptimum(primary, secondary, problem);
    },
    solveAll(network, context) {
      const problem = problemOf(context.params);
      return canWalk(problem)
        ? new WalkedPairs(network, problem, context)
        : searched.solveAll!(network, context);
    },
  },
});
