// Asking a scheme about one pair, and checking its answers.
import { blamed, InputError, quote } from "../model/errors";
import { LIMITS } from "../model/limits";
import { NO_PATH_DB, type Link, type Network, type PairChoice } from "../model/links";
import type { CheckedParams } from "../model/parameters";
import { radioOf, type Radio } from "../model/radio";
import { scorePair, type PairScore } from "../model/score";
import { tieBound } from "../solver/pair/ties";
import type { CheckedContext } from "./context";
import type { Scheme } from "./scheme";

/** Refuses a choice that breaks C3, C4 or C6 of Eq. (6). A missed QoS is counted instead. */
export function checkChoice(choice: PairChoice, scheme: Scheme, params: CheckedParams): PairChoice {
  if (
    hasShares(choice, params) &&
    isPower(choice.primaryPowerDbm, params) &&
    isPower(choice.secondaryPowerDbm, params)
  )
    return choice;
  throw refusalOf(choice, scheme, params);
}

function hasShares(choice: PairChoice, params: CheckedParams): boolean {
  if (choice?.mode === "underlay") return params.sharing !== "overlay" && choice.theta === 1;
  if (!isShare(choice?.theta)) return false;
  const rest = params.idle === "allowed" ? choice.secondaryShare : undefined;
  return rest === undefined || (isShare(rest) && choice.theta + rest <= 1 + 1e-12);
}

const isShare = (theta: number): boolean => typeof theta === "number" && theta > 0 && theta < 1;
const isPower = (powerDbm: number, { minPowerDbm, maxPowerDbm }: CheckedParams): boolean =>
  typeof powerDbm === "number" && powerDbm >= minPowerDbm - 1e-9 && powerDbm <= maxPowerDbm + 1e-9;

function refusalOf(choice: PairChoice, scheme: Scheme, params: CheckedParams): InputError {
  const powers = `from ${params.minPowerDbm} to ${params.maxPowerDbm} dBm`;
  const [field, allowed]: [keyof PairChoice, string] = hasShares(choice, params)
    ? [isPower(choice.primaryPowerDbm, params) ? "secondaryPowerDbm" : "primaryPowerDbm", powers]
    : choice?.mode === "underlay"
      ? ["mode", '"overlay" in solvePair; underlay goes in solveUnderlay']
      : isShare(choice?.theta)
        ? ["secondaryShare", `above 0 and at most 1 − ${choice.theta}`]
        : ["theta", "above 0 and below 1"];
  return new InputError(
    `Scheme "${scheme.name}" returned ${field} = ${quote(choice?.[field])}: it must be ${allowed}. ` +
      "Return null for a pair that cannot be served.",
  );
}

export const blame = (error: unknown, scheme: Scheme): Error => blamed(error, `Scheme "${scheme.name}"`);

/** A scheme's overlay for one pair. It is not asked about a link with no path, and an error of its own gets its name. */
export function askOverlay(
  scheme: Scheme,
  primary: Link,
  secondary: Link,
  context: CheckedContext,
): PairChoice | null {
  if (primary.gainDb === NO_PATH_DB || secondary.gainDb === NO_PATH_DB) return null;
  try {
    const choice = scheme.solvePair(primary, secondary, context);
    const rest = choice?.secondaryShare;
    if (rest !== undefined && context.params.idle === "never" && Math.abs(choice!.theta + rest - 1) > 1e-9)
      context.warn(
        `Scheme "${scheme.name}" returned a secondaryShare other than 1 − θ, which is ignored without idle = allowed.`,
      );
    return choice;
  } catch (error) {
    throw blame(error, scheme);
  }
}

/** The same for its underlay. */
export function askUnderlay(
  scheme: Scheme,
  primary: Link,
  secondary: Link,
  context: CheckedContext,
): PairChoice | null {
  if (primary.gainDb === NO_PATH_DB || secondary.gainDb === NO_PATH_DB) return null;
  try {
    const powers = scheme.solveUnderlay!(primary, secondary, context);
    if (powers === null) return null;
    return {
      theta: 1,
      primaryPowerDbm: powers?.primaryPowerDbm,
      secondaryPowerDbm: powers?.secondaryPowerDbm,
      mode: "underlay",
    };
  } catch (error) {
    throw blame(error, scheme);
  }
}

/** Its answer under `sharing`. Overlay wins a tie. */
export function askScheme(
  scheme: Scheme,
  primary: Link,
  secondary: Link,
  context: CheckedContext,
): PairChoice | null {
  const { params } = context;
  const inTurn = params.sharing === "underlay" ? null : askOverlay(scheme, primary, secondary, context);
  if (params.sharing === "overlay") return inTurn;
  const atOnce = askUnderlay(scheme, primary, secondary, context);
  if (inTurn === null || atOnce === null) return inTurn === null ? atOnce : inTurn;
  const [first, second] = [inTurn, atOnce].map((choice) =>
    costOf(choice, primary, secondary, scheme, radioOf(params)),
  );
  return tieBound(second) < first ? atOnce : inTurn;
}

/** The checked choice's `objectiveOf`. */
export function costOf(
  choice: PairChoice,
  primary: Link,
  secondary: Link,
  scheme: Scheme,
  radio: Radio,
): number {
  return objectiveOf(scheme, scorePair(primary, secondary, checkChoice(choice, scheme, radio.params), radio));
}

/** What the matching minimises, unless the scheme has a cost of its own. */
export function objectiveOf(scheme: Scheme, score: PairScore): number {
  return scheme.matching === "most-wsee" ? -score.wseeBitPerJ : score.wspW;
}

/** Refuses a network whose M × N matrix would be too large. */
export function checkDense({ primaries, secondaries }: Network): void {
  if (primaries.length * secondaries.length <= LIMITS.densePairs) return;
  throw new InputError(
    `${primaries.length} × ${secondaries.length} links are too many for a cost matrix: the limit is ${LIMITS.densePairs} pairs. ` +
      "newton-exact, exhaustive and wsee can do without one, in overlay with one gain for all blocks.",
  );
}
