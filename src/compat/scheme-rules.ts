// A scheme's released fields, as the engine's rules: `solvePair` and `solveAll` are its rule for overlay,
// `solveUnderlay` is that for underlay, and `matching` may name an objective.
import { SchemeRun } from "../engine/context";
import { ruleInMode } from "../engine/mode-rules";
import type { ModeChoices } from "../engine/optimal-pairs";
import { exactRule, SolvedAnswers, type Answers, type Rule } from "../engine/rules";
import type { Scheme } from "../engine/scheme";
import type { Answer } from "../engine/score";
import { InputError, nearestOf, quote } from "../model/errors";
import { NO_PATH_DB, type Link, type Network } from "../model/links";
import type { CheckedParams, Params } from "../model/parameters";
import type { Choice, Objective } from "../model/parts";
import { SCORE_FIELDS } from "../model/result-fields";
import { MODES, OBJECTIVES } from "../problem/built-ins";
import { modesSetting } from "../problem/check-params";
import { COMMON_FIELDS, type CheckedMode } from "../problem/checked-mode";
import { problemOf, type Problem } from "../problem/problem";
import { optimalUnderlayPowers } from "./underlay-powers";

/** The `solvePair` of a scheme that has rules for other modes alone. */
export function noOverlayRule(): never {
  throw new InputError("This scheme has no rule for overlay.");
}

export const NO_PAIR_RULE =
  "wsp.solvePair is no pair rule: it takes parameters and returns a score. The exact pair rule is wsp.newtonExact.solvePair(primary, secondary, context).";

/** A `solveAll` that is inherited from further up than `solvePair` was written for another rule. */
export function solveAllOf(scheme: Omit<Scheme, "name">): Scheme["solveAll"] {
  for (let owner = scheme; owner; owner = Object.getPrototypeOf(owner)) {
    if (Object.hasOwn(owner, "solveAll")) break;
    if (Object.hasOwn(owner, "solvePair")) return undefined;
  }
  return scheme.solveAll;
}

/** The objective that a scheme pursues. */
function pursuedObjective({ matching }: Pick<Scheme, "matching">, problem: Problem): Objective {
  if (matching === "most-wsee") return OBJECTIVES.wsee;
  return matching === "least-wsp" ? OBJECTIVES.wsp : problem.objective;
}

/** A rule may return a whole score, such as that of `solvePair`. */
const KNOWN_FIELDS = new Set([...COMMON_FIELDS, ...SCORE_FIELDS]);

/** Programs of earlier releases may keep fields of their own in a choice, so these get a warning and no error. */
function warnOfIgnoredFields(choice: object, { name }: CheckedMode, run: SchemeRun): void {
  for (const field in choice)
    if (
      field !== "theta" &&
      field !== "primaryPowerDbm" &&
      field !== "secondaryPowerDbm" &&
      !KNOWN_FIELDS.has(field)
    )
      run.warnings.add(
        `Scheme "${run.scheme.name}" returned the field ${quote(field)}, which is ignored: ${name} has no such field. ` +
          "Another way to share a block is a mode of its own, from defineMode.",
      );
}

function checkedAnswer(mode: CheckedMode, choice: Choice, run: SchemeRun): Answer {
  const fault = mode.faultInValues(choice);
  return fault ? run.refuseChoice(fault) : { mode, choice };
}

function underlayAnswer(mode: CheckedMode, powers: Choice, run: SchemeRun): Answer {
  warnOfIgnoredFields(powers, mode, run);
  const choice = { primaryPowerDbm: powers?.primaryPowerDbm, secondaryPowerDbm: powers?.secondaryPowerDbm };
  return checkedAnswer(mode, choice, run);
}

function overlayAnswer(mode: CheckedMode, choice: Choice, run: SchemeRun): Answer {
  if ((choice?.feasible as unknown) === false && choice.theta === undefined)
    throw run.blame(new InputError(NO_PAIR_RULE));
  const named: unknown = choice?.mode;
  if (named !== undefined && named !== mode.name) {
    const other = run.problem.modes.find(({ name }) => name === named);
    if (other?.definition === MODES.underlay && choice.theta === 1) return underlayAnswer(other, choice, run);
    if (other || named === MODES.underlay.name)
      run.refuseChoice(
        `mode = ${quote(named)}: it must be "overlay" in solvePair; other modes have rules of their own`,
      );
    run.warnings.add(
      `Scheme "${run.scheme.name}" returned mode = ${quote(named)}, which is ignored: solvePair is for overlay.`,
    );
  }
  warnOfIgnoredFields(choice, mode, run);
  if (choice?.secondaryShare === undefined || run.params.idle === "allowed")
    return checkedAnswer(mode, choice, run);
  const { theta, primaryPowerDbm, secondaryPowerDbm, secondaryShare } = choice;
  if (Math.abs(theta + secondaryShare - 1) > 1e-9)
    run.warnings.add(
      `Scheme "${run.scheme.name}" returned a secondaryShare other than 1 − θ, which is ignored without idle = allowed.`,
    );
  return checkedAnswer(mode, { theta, primaryPowerDbm, secondaryPowerDbm }, run);
}

/** A released rule is not asked about a link with no path. */
function askPair(
  ask: (primary: Link, secondary: Link) => unknown,
  toAnswer: (choice: Choice) => Answer,
  run: SchemeRun,
): Rule {
  function solvePair(primary: Link, secondary: Link): Answer | null {
    if (primary.gainDb === NO_PATH_DB || secondary.gainDb === NO_PATH_DB) return null;
    let choice: unknown;
    try {
      choice = ask(primary, secondary);
    } catch (error) {
      throw run.blame(error);
    }
    return choice === null ? null : toAnswer(choice as Choice);
  }
  return { solvePair, unchecked: ask, ignoresCount: true };
}

function overlayRule(mode: CheckedMode, run: SchemeRun): Rule {
  const { scheme, problem } = run;
  const toAnswer = (choice: Choice): Answer => overlayAnswer(mode, choice, run);
  const trusted = (choice: Choice): Answer => ({ mode, choice });
  // The `cost` of a user's `solveAll` is the WSP, or −WSEE under "most-wsee".
  const releasedObjective = scheme.matching === "most-wsee" ? OBJECTIVES.wsee : OBJECTIVES.wsp;
  function solveAll(network: Network): Answers {
    try {
      const choices = scheme.solveAll!(network, run.rule) as ModeChoices;
      // A user's result may have a field `objective` of its own, such as a number. Its choices still need the checks.
      const isOurs = typeof choices.objective?.linkValue === "function";
      const isPriced = (isOurs ? choices.objective : releasedObjective) === problem.objective;
      return new SolvedAnswers(choices, isOurs ? trusted : toAnswer, isPriced);
    } catch (error) {
      throw run.blame(error);
    }
  }
  return {
    ...askPair((primary, secondary) => scheme.solvePair(primary, secondary, run.rule), toAnswer, run),
    solveAll: solveAllOf(scheme) && solveAll,
  };
}

function underlayRule(mode: CheckedMode, run: SchemeRun): Rule {
  if (run.scheme.solveUnderlay === optimalUnderlayPowers && run.problem === run.scorer.problem)
    return exactRule(mode, run.problem);
  const ask = (primary: Link, secondary: Link): unknown =>
    run.scheme.solveUnderlay!(primary, secondary, run.rule);
  return askPair(ask, (powers) => underlayAnswer(mode, powers, run), run);
}

/** How the scheme's rule for a mode is made. Undefined if it has none. */
function ruleMaker(scheme: Scheme, { name, definition }: CheckedMode): typeof overlayRule | undefined {
  const fromModeRules = (key: string): typeof overlayRule | undefined =>
    Object.hasOwn(scheme.modeRules ?? {}, key)
      ? (mode, run) => ruleInMode(scheme.modeRules![key], mode, run)
      : undefined;
  const hasOverlayRule = scheme.solvePair !== undefined && scheme.solvePair !== noOverlayRule;
  const released =
    definition === MODES.overlay && hasOverlayRule
      ? overlayRule
      : definition === MODES.underlay && scheme.solveUnderlay
        ? underlayRule
        : undefined;
  return fromModeRules(name) ?? released ?? fromModeRules("*");
}

/** Refuses a scheme that has no meaning in one of the modes. */
export function checkModeRules(scheme: Scheme, params: Params): void {
  const problem = problemOf(params);
  const mode = problem.modes.find((each) => !ruleMaker(scheme, each));
  if (!mode) return;
  const field =
    mode.definition === MODES.underlay ? "a solveUnderlay" : `modeRules: { ${quote(mode.name)}: yourRule }`;
  const meant = nearestOf(mode.name, Object.keys(scheme.modeRules ?? {}));
  throw new InputError(
    `Scheme "${scheme.name}" has no meaning under ${modesSetting(problem.params)}: it has no rule for ${mode.name}` +
      `${meant && meant !== "*" ? `, only one for ${quote(meant)}` : ""}. ` +
      `Take exhaustive, newton-exact, wsee, random, greedy, stable or min-max, or give defineScheme ${field}.`,
  );
}

/** Readies a scheme for some parameters. `seenByRule` holds the same values as those. */
export function startScheme(
  scheme: Scheme,
  params: CheckedParams,
  warnings: Set<string> = new Set(),
  seenByRule?: CheckedParams,
): SchemeRun {
  checkModeRules(scheme, params);
  const problem = problemOf(params);
  const ruleFor = (mode: CheckedMode, run: SchemeRun): Rule => ruleMaker(scheme, mode)!(mode, run);
  return new SchemeRun(
    scheme,
    problem.under(pursuedObjective(scheme, problem)),
    ruleFor,
    warnings,
    seenByRule,
  );
}
