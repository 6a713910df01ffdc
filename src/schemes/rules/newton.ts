import type { Scheme } from "../../engine/scheme";
import { OBJECTIVES } from "../../problem/built-ins";
import { problemOf, type Problem } from "../../problem/problem";
import { exactLevel } from "../../solver/pair/exact";
import { newtonLevel } from "../../solver/pair/newton";
import { defineScheme } from "../define";
import { atLevel, levelRule } from "./level-rule";
import { exactRules, tabledOptimum } from "./search";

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

/**
 * Ours, and the default. For one pair it is Newton's method, then a bounded walk that proves the optimum on the grids. For
 * a network, and in any other mode or objective, it is `exhaustive`, whose tables have the same answers sooner.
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
  },
});
