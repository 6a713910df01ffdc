import { pairwiseSetting } from "../../model/combinations";
import type { Network, PairChoice } from "../../model/links";
import { radioOf } from "../../model/radio";
import { exactLevel } from "../../solver/pair/exact";
import { newtonLevel } from "../../solver/pair/newton";
import { tableSearch } from "../../solver/pair/tables";
import { defineScheme } from "../define";
import type { MatchingMethod, Optimum, PairChoices, PairRule, Scheme, SchemeContext } from "../scheme";
import { atLevel, levelRule } from "./level-rule";
import { OptimalPairs } from "./optimal-pairs";
import { underlayPowers } from "./underlay";

/** The paper's Table 3: Newton's method, θ rounded to the nearest feasible level, powers rounded up. */
export const newton: Scheme = defineScheme({
  name: "newton",
  rule: levelRule((primary, secondary, radio) =>
    newtonLevel(primary, secondary, radio, { step: "paper", tolerance: radio.params.newtonTolerance }),
  ),
});

const walk = atLevel(exactLevel);

const solveExactly: PairRule = (primary, secondary, context) => {
  const radio = radioOf(context.params);
  return radio.params.idle === "allowed"
    ? tableSearch(primary, secondary, "wsp", radio)
    : walk(primary, secondary, context);
};

/** The costs and the matching come from the tables, and only the pairs that are asked for are solved. */
class SolvedOnDemand implements PairChoices {
  constructor(
    private readonly network: Network,
    private readonly context: SchemeContext,
    private readonly tables: OptimalPairs = new OptimalPairs(network, "wsp", radioOf(context.params)),
  ) {}

  choice(m: number, n: number): PairChoice | null {
    return solveExactly(this.network.primaries[m], this.network.secondaries[n], this.context);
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

/** Ours, and the default: Newton's method, then a bounded walk that proves the optimum on the grids. */
export const newtonExact: Scheme = defineScheme({
  name: "newton-exact",
  rule: {
    solvePair: solveExactly,
    solveUnderlay: underlayPowers,
    solveAll(network, context) {
      // Beyond the paper's model, the walk would repeat what the tables have found already.
      const radio = radioOf(context.params);
      return radio.isShannon && radio.params.idle === "never" && !pairwiseSetting(radio.params)
        ? new SolvedOnDemand(network, context)
        : new OptimalPairs(network, "wsp", radio);
    },
  },
});
