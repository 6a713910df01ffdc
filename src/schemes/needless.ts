// The parameters that do nothing in the modes or the schemes of a run. The user's own code may read any of them.
import type { Scheme } from "../engine/scheme";
import { needlessWarnings, type Needs } from "../model/needless";
import type { CheckedParams, ParameterName } from "../model/parameters";
import { MODES, OBJECTIVES } from "../problem/built-ins";
import { modesSetting } from "../problem/check-params";
import { unreadWarnings } from "../problem/own-parts";
import { isSetByUser } from "../problem/presets";
import { problemOf } from "../problem/problem";
import { equalSplit, fullPower } from "./baselines";
import { PLAIN_SCHEMES } from "./built-ins";
import { STATES } from "./drl/state";
import { newton } from "./rules/newton";
import { canWalk, newtonExact } from "./rules/newton-exact";
import { random } from "./rules/random";
import { exhaustive, wsee } from "./rules/search";

const isAgent = ({ name, solveAll }: Scheme): boolean =>
  Object.hasOwn(STATES, name) && solveAll !== undefined;
const isOurs = (scheme: Scheme): boolean => PLAIN_SCHEMES.includes(scheme) || isAgent(scheme);

/** These choose θ and the powers for the WSP alone, and fill the subframe. */
const isWspRule = (scheme: Scheme): boolean =>
  [newton, equalSplit, fullPower].includes(scheme) || isAgent(scheme);

const hasOverlay = (params: CheckedParams): boolean =>
  problemOf(params).modes.some(({ definition }) => definition === MODES.overlay);

const mayRest = ({ idle, unmatchedPrimary }: CheckedParams): boolean =>
  idle === "allowed" && unmatchedPrimary === "alone";

function splitsTime(params: CheckedParams): boolean {
  const { hasOwnCode, modes } = problemOf(params);
  return hasOwnCode || modes.some(({ fields }) => fields.includes("theta")) || mayRest(params);
}

const NEEDS_OF_MODES: Needs = {
  cellRadiusM: [
    "fixedDistanceM = 0, or a mode with paths between the links",
    (params) => params.fixedDistanceM === 0 || problemOf(params).crossGains.length > 0,
  ],
  thetaStep: ["a mode that splits the subframe", splitsTime],
  sleepPowerW: ["a mode that splits the subframe", splitsTime],
  idle: [
    "the mode overlay, or unmatchedPrimary = alone",
    (params) => problemOf(params).hasOwnCode || hasOverlay(params) || params.unmatchedPrimary === "alone",
  ],
};

function needsOfSchemes(schemes: readonly Scheme[]): Needs {
  const needOf = (reader: string): Needs[ParameterName] => [
    `the scheme ${reader}`,
    (params) =>
      problemOf(params).hasOwnCode || schemes.some((scheme) => scheme.name === reader || !isOurs(scheme)),
  ];
  const agents = Object.entries(STATES).map(([agent, { parameter }]) => [parameter, needOf(agent)]);
  return { newtonTolerance: needOf(newton.name), ...Object.fromEntries(agents) };
}

/** What some of the schemes pass over, although the others may follow it. */
function passedOver(points: readonly CheckedParams[], schemes: readonly Scheme[]): string[] {
  const warnings: string[] = [];
  const warn = (test: (scheme: Scheme) => boolean, sentence: (names: string) => string): void => {
    const names = schemes.filter(test).map(({ name }) => name);
    if (names.length > 0) warnings.push(sentence(names.join(", ")));
  };
  if (points.some((params) => params.idle === "allowed" && hasOverlay(params)))
    warn(
      (scheme) => isWspRule(scheme) || scheme === random,
      (names) => `idle = allowed does nothing for the pairs of ${names}: those always fill the subframe.`,
    );
  const objectives = points
    .map((params) => problemOf(params).objective)
    .filter((each) => each !== OBJECTIVES.wsp);
  if (objectives.length > 0) {
    warn(
      isWspRule,
      (names) => `objective changes only the matching of ${names}: a pair's θ and powers are as under wsp.`,
    );
    warn(
      (scheme) =>
        scheme === random || (scheme === wsee && objectives.some((each) => each !== OBJECTIVES.wsee)),
      (names) => `objective does nothing for the choices of ${names}: it only scores them.`,
    );
  }
  const withoutNewton = points.find((params) => !canWalk(problemOf(params)) || !hasOverlay(params));
  if (withoutNewton && schemes.includes(newtonExact) && schemes.includes(exhaustive))
    warnings.push(
      `Under ${settingWithoutNewton(withoutNewton)}, newton-exact does not run Newton's method, and is the same search ` +
        "as exhaustive. That the two agree there is no check.",
    );
  return warnings;
}

function settingWithoutNewton(params: CheckedParams): string {
  if (!hasOverlay(params)) return modesSetting(params);
  return params.idle === "allowed" ? "idle = allowed" : `objective = ${params.objective}`;
}

/**
 * A warning for each parameter that is set or varied, and does nothing at any point of a run or in one of its schemes.
 * @param params Those that the user gave.
 * @param needsOfWork What the kind of work, such as a sweep, does not read.
 */
export function needlessInRun(
  params: CheckedParams,
  schemes: readonly Scheme[],
  needsOfWork: Needs = {},
  { paramsAt, axes }: { paramsAt: readonly CheckedParams[]; axes: readonly string[] } = {
    paramsAt: [params],
    axes: [],
  },
): string[] {
  const isSet = (name: ParameterName): boolean => axes.includes(name) || isSetByUser(params, name);
  return [
    ...needlessWarnings(paramsAt, isSet),
    ...[NEEDS_OF_MODES, needsOfSchemes(schemes), needsOfWork].flatMap((needs) =>
      needlessWarnings(paramsAt, isSet, needs),
    ),
    ...unreadWarnings(paramsAt, axes),
    ...passedOver(paramsAt, schemes),
  ];
}
