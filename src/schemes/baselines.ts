// The baselines that reviewers ask for. Each is made of public parts, as a user's scheme is.
import { costIfServed } from "../engine/candidates";
import { greedyMatching, minMaxMatching, stableMatching } from "../engine/matchings";
import type { Scheme, UnderlayRule } from "../engine/scheme";
import { dbmToW } from "../model/units";
import { MODES, OBJECTIVES } from "../problem/built-ins";
import { problemOf, radioOf } from "../problem/problem";
import { defineScheme } from "./define";
import { feasibleThetas, lowestPowers } from "./rules/pair-tools";
import { exhaustive } from "./rules/search";

/** Optimal pairs, matched cheapest first. */
export const greedy: Scheme = defineScheme({ name: "greedy", rule: exhaustive, matchPairs: greedyMatching });

/** Optimal pairs, matched by Gale–Shapley on each link's own cost. */
export const stable: Scheme = defineScheme({ name: "stable", rule: exhaustive, matchPairs: stableMatching });

/** Optimal pairs: the most of them, then the least costly worst one, then the least total cost. */
export const minMax: Scheme = defineScheme({ name: "min-max", rule: exhaustive, matchPairs: minMaxMatching });

/** θ = ½ with the lowest powers that meet the QoS, and the optimal matching. */
export const equalSplit: Scheme = defineScheme({
  name: "equal-split",
  rule: (primary, secondary, { params }) => lowestPowers(primary, secondary, 0.5, params),
});

const fullPowerUnderlay: UnderlayRule = (primary, secondary, { params }) => {
  const problem = problemOf(params).under(OBJECTIVES.wsp);
  const mode = problem.checked(MODES.underlay);
  const topDbm = mode.radio.powersDbm.at(-1)!;
  const choice = { primaryPowerDbm: topDbm, secondaryPowerDbm: topDbm };
  const pair = mode.pair(primary, secondary, problem.params.fadeMarginDb);
  return costIfServed(choice, mode, pair, problem) < Infinity ? choice : null;
};

/** Both links at the highest power level, with the feasible θ of least WSP, and the optimal matching. */
export const fullPower: Scheme = defineScheme({
  name: "full-power",
  solveUnderlay: fullPowerUnderlay,
  rule(primary, secondary, { params }) {
    const thetas = feasibleThetas(primary, secondary, params);
    if (thetas.length === 0) return null;
    const powerDbm = radioOf(params).powersDbm.at(-1)!;
    // The WSP is linear in θ. Where it is flat, the middle shares the spare rate.
    const { amplifierEfficiency, circuitPowerW, sleepPowerW } = radioOf(params).params;
    const slope =
      (primary.weight - secondary.weight) *
      (dbmToW(powerDbm) / amplifierEfficiency + circuitPowerW - sleepPowerW);
    const at = slope === 0 ? (thetas.length - 1) >> 1 : slope > 0 ? 0 : thetas.length - 1;
    return { theta: thetas[at], primaryPowerDbm: powerDbm, secondaryPowerDbm: powerDbm };
  },
});
