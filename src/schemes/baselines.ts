// The baselines that reviewers ask for. Each is made of public parts, as a user's scheme is.
import { radioOf } from "../model/radio";
import { dbmToW } from "../model/units";
import { defineScheme } from "./define";
import { greedyMatching, minMaxMatching, stableMatching } from "./matchings";
import { feasibleThetas, gridsOf, lowestPowers } from "./rules/pair-tools";
import { exhaustive } from "./rules/search";
import { fullPowerUnderlay } from "./rules/underlay";
import type { Scheme } from "./scheme";

/** Optimal pairs, matched cheapest first. */
export const greedy: Scheme = defineScheme({ name: "greedy", rule: exhaustive, matchPairs: greedyMatching });

/** Optimal pairs, matched by Gale–Shapley on each link's own weighted power. */
export const stable: Scheme = defineScheme({ name: "stable", rule: exhaustive, matchPairs: stableMatching });

/** Optimal pairs: the most of them, then the least costly worst one, then the least WSP. */
export const minMax: Scheme = defineScheme({ name: "min-max", rule: exhaustive, matchPairs: minMaxMatching });

/** θ = ½ with the lowest powers that meet the QoS, and the optimal matching. */
export const equalSplit: Scheme = defineScheme({
  name: "equal-split",
  rule: (primary, secondary, { params }) => lowestPowers(primary, secondary, 0.5, params),
});

const topPowersDbm = new WeakMap<object, number>();

/** Both links at the highest power level, with the feasible θ of least WSP, and the optimal matching. */
export const fullPower: Scheme = defineScheme({
  name: "full-power",
  solveUnderlay: fullPowerUnderlay,
  rule(primary, secondary, { params }) {
    const thetas = feasibleThetas(primary, secondary, params);
    if (thetas.length === 0) return null;
    if (!topPowersDbm.has(params)) topPowersDbm.set(params, gridsOf(params).powersDbm.at(-1)!);
    const powerDbm = topPowersDbm.get(params)!;
    // The WSP is linear in θ. Where it is flat, the middle shares the spare rate.
    const { amplifierEfficiency, circuitPowerW, sleepPowerW } = radioOf(params).params;
    const slope =
      (primary.weight - secondary.weight) *
      (dbmToW(powerDbm) / amplifierEfficiency + circuitPowerW - sleepPowerW);
    const at = slope === 0 ? (thetas.length - 1) >> 1 : slope > 0 ? 0 : thetas.length - 1;
    return { theta: thetas[at], primaryPowerDbm: powerDbm, secondaryPowerDbm: powerDbm };
  },
});
