// The rules that a scheme gives by the name of a mode.
import type { Choice, Pair } from "../model/parts";
import type { CheckedMode } from "../problem/checked-mode";
import { problemOf, type Problem } from "../problem/problem";
import type { SchemeRun } from "./context";
import { bestChoice } from "./optimum";
import { exactRule, type Rule } from "./rules";
import type { ModeContext, ModeRule } from "./scheme";

/**
 * The exact optimum of a pair in any mode, under the objective that was asked for. It is the rule of `exhaustive`.
 * @param pair What a rule for a mode was given.
 * @param context That rule's context.
 * @returns The best of the mode's candidates that meet both QoS, or null.
 * @throws InputError for a mistake in the mode or the objective.
 * @example defineScheme({ name: "mine", modeRules: { relay: myRule, "*": optimalChoice } })
 */
export function optimalChoice(pair: Pair, context: ModeContext): Choice | null {
  const problem = (context as { problem?: Problem }).problem ?? problemOf(context.params);
  return bestChoice(problem.checked(context.mode), pair, problem);
}

/** One of a scheme's `modeRules`. */
export function ruleInMode(modeRule: ModeRule, mode: CheckedMode, run: SchemeRun): Rule {
  const { problem } = run;
  if (modeRule === optimalChoice) return exactRule(mode, problem);
  const { random, warn, iterations } = run.rule;
  const { radio, definition } = mode;
  const context = { params: radio.params, random, warn, iterations, radio, mode: definition, problem };
  return {
    ignoresCount: false,
    solvePair(primary, secondary) {
      let choice: Choice | null;
      try {
        choice = modeRule(mode.pair(primary, secondary, problem.params.fadeMarginDb), context);
      } catch (error) {
        throw run.blame(error);
      }
      if (choice === null) return null;
      const fault = mode.faultIn(choice);
      return fault ? run.refuseChoice(fault) : { mode, choice };
    },
  };
}
