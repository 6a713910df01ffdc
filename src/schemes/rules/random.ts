import { drawCandidate } from "../../engine/candidates";
import type { Scheme } from "../../engine/scheme";
import { problemOf, radioOf } from "../../problem/problem";

/**
 * θ, both powers and the matching drawn uniformly from their levels, with no regard for the QoS.
 * In another mode it draws one of the mode's candidates.
 */
export const random: Scheme = {
  name: "random",
  matching: "random",
  solvePair(_primary, _secondary, context) {
    const { thetas, powersDbm } = radioOf(context.params);
    return {
      theta: thetas[Math.floor(context.random() * thetas.length)],
      primaryPowerDbm: powersDbm[Math.floor(context.random() * powersDbm.length)],
      secondaryPowerDbm: powersDbm[Math.floor(context.random() * powersDbm.length)],
    };
  },
  solveUnderlay(_primary, _secondary, context) {
    const { powersDbm } = radioOf(context.params);
    const draw = (): number => powersDbm[Math.floor(context.random() * powersDbm.length)];
    return { primaryPowerDbm: draw(), secondaryPowerDbm: draw() };
  },
  modeRules: {
    "*": (pair, { params, mode, random }) => drawCandidate(problemOf(params).checked(mode), pair, random),
  },
};
