// Underlay's optimum under its released signature.
import { bestChoice } from "../engine/optimum";
import type { UnderlayRule } from "../engine/scheme";
import { InputError } from "../model/errors";
import type { Link } from "../model/links";
import type { Params } from "../model/parameters";
import { MODES, OBJECTIVES } from "../problem/built-ins";
import { problemOf, type Problem } from "../problem/problem";

/** The best powers in underlay for a problem's objective. */
export function bestUnderlayPowers(
  primary: Link,
  secondary: Link,
  problem: Problem,
): ReturnType<UnderlayRule> {
  if (secondary.toPrimaryDb === undefined || secondary.fromPrimaryDb === undefined)
    throw new InputError(
      "Underlay needs the secondary's toPrimaryDb and fromPrimaryDb. onBlock takes them from its byPrimary.",
    );
  const mode = problem.checked(MODES.underlay);
  const pair = mode.pair(primary, secondary, problem.params.fadeMarginDb);
  return bestChoice(mode, pair, problem) as ReturnType<UnderlayRule>;
}

/** The `solveUnderlay` of the exact schemes. The engine knows it, and asks the mode for whole rows in its place. */
export const optimalUnderlayPowers: UnderlayRule = (primary, secondary, { params }) =>
  bestUnderlayPowers(primary, secondary, problemOf(params));

/**
 * The lowest power levels with which both links meet their QoS while they send at once. They cost the least WSP,
 * whatever the weights.
 * @param primary The link that owns the block.
 * @param secondary The link that shares it, with `toPrimaryDb` and `fromPrimaryDb`.
 * @param context Gives the parameters.
 * @returns Both powers, or null if no levels serve both.
 * @throws InputError if a cross gain is missing.
 * @example defineScheme({ name: "newton-or-underlay", rule: newton, solveUnderlay: underlayPowers })
 */
export function underlayPowers(
  primary: Link,
  secondary: Link,
  context: { readonly params: Params },
): ReturnType<UnderlayRule> {
  return bestUnderlayPowers(primary, secondary, problemOf(context.params).under(OBJECTIVES.wsp));
}
