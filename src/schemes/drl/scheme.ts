import type { Scheme } from "../../engine/scheme";
import { radioOf } from "../../problem/problem";
import { firstLevel, lastLevel, NO_LEVEL } from "../../solver/pair/channel";
import { defineScheme } from "../define";
import { levelRule, type PickLevel, type PickLevels } from "../rules/level-rule";
import { loadTensorFlow } from "./backend";
import { agentOf, checkPolicy, type DrlPolicy } from "./policy";
import { QNetwork } from "./q-network";
import { rangeWarning } from "./range-warnings";
import { STATES } from "./state";

const BATCH_PAIRS = 4096;

/**
 * The scheme `drl` or `drl-plain` for a trained policy. One pass through the network picks θ: the highest Q-value among the
 * levels that p_max allows, an interval in closed form. No cost is computed before the choice.
 * @param policy From `trainDrl` or `readPolicy`.
 * @returns The scheme, once TensorFlow.js has loaded.
 * @throws InputError for a damaged policy.
 */
export async function drlScheme(policy: DrlPolicy): Promise<Scheme> {
  const { layers, range, settings } = checkPolicy(policy, "The policy");
  const name = agentOf(settings);
  const { features, write } = STATES[name];
  const network = new QNetwork(await loadTensorFlow(), layers);

  const pickAll: PickLevels = (primaries, secondaries, levels, context) => {
    const radio = radioOf(context.params);
    const warning = rangeWarning(name, primaries, secondaries, range, radio);
    if (warning) context.warn(warning);
    // On a grid other than the trained one, a level takes the Q-value of the nearest action.
    const actionOf = radio.thetas.map((theta) =>
      Math.min(network.actions - 1, Math.max(0, Math.round(theta / range.thetaStep) - 1)),
    );
    const count = primaries.length;
    for (let from = 0; from < levels.length; from += BATCH_PAIRS) {
      const to = Math.min(levels.length, from + BATCH_PAIRS);
      const states = new Float32Array((to - from) * features);
      for (let at = from; at < to; at++) {
        write(
          primaries[at % count],
          secondaries[Math.floor(at / count)],
          range,
          states,
          (at - from) * features,
        );
      }
      const qValues = network.predict(states);
      for (let at = from; at < to; at++) {
        const row = (at - from) * network.actions;
        const last = lastLevel(secondaries[Math.floor(at / count)], radio);
        let best = NO_LEVEL;
        for (let k = firstLevel(primaries[at % count], radio); k <= last; k++) {
          if (best === NO_LEVEL || qValues[row + actionOf[k]] > qValues[row + actionOf[best]]) best = k;
        }
        levels[at] = best;
      }
    }
  };

  const one = new Int16Array(1);
  const pick: PickLevel = (primary, secondary, _radio, context) => {
    pickAll([primary], [secondary], one, context);
    return one[0];
  };
  return defineScheme({ name, rule: levelRule(pick, pickAll) });
}
