// The list of our own parts: their names, the released parameters that select them, and their closed forms.
import estimated from "../knowledge/estimated";
import feedback from "../knowledge/feedback";
import outageQuantile, { outageTarget } from "../knowledge/outage-quantile";
import perfect from "../knowledge/perfect";
import { requiredSinr } from "../modes/link-budget";
import nomaMode from "../modes/noma";
import overlay from "../modes/overlay";
import relayMode from "../modes/relay";
import underlayMode from "../modes/underlay";
import maxMin from "../objectives/max-min";
import sumRate from "../objectives/sum-rate";
import wsee from "../objectives/wsee";
import wsp from "../objectives/wsp";
import { defineMode } from "../model/define-parts";
import { InputError } from "../model/errors";
import type { CheckedParams, ParameterName, Params } from "../model/parameters";
import type { AnyMode, ChannelKnowledge, Objective, Parameter, Part } from "../model/parts";
import { highestRate, LEAST_POWER, MOST_EFFICIENT, type PowerRule } from "../solver/pair/power-rules";
import { leastPowerRows } from "../solver/rows/least-powers";
import { relayingRows } from "../solver/rows/relaying";

// Each mode's file is whole without these, which give the costs of its shortcut for a row of pairs at once.
const underlay = defineMode({
  ...underlayMode,
  rowShortcuts: { wsp: leastPowerRows(requiredSinr, { mayCancel: false }) },
});
const noma = defineMode({
  ...nomaMode,
  rowShortcuts: { wsp: leastPowerRows(requiredSinr, { mayCancel: true }) },
});
const relay = defineMode({ ...relayMode, rowShortcuts: { wsp: relayingRows(requiredSinr) } });

/** The built-in sharing modes, by name. */
export const MODES = Object.freeze({ overlay, underlay, relay, noma });
/** The built-in objectives, by name. */
export const OBJECTIVES = Object.freeze({ wsp, wsee, "sum-rate": sumRate, "max-min": maxMin });
/** The built-in kinds of channel knowledge, by name. */
export const KNOWLEDGE = Object.freeze({ perfect, estimated, feedback });

const KNOWLEDGE_STEPS = [...Object.values(KNOWLEDGE), outageQuantile];
const BUILT_INS = new Set<Part>([...Object.values(MODES), ...Object.values(OBJECTIVES), ...KNOWLEDGE_STEPS]);

/** Released parameters select these parts by name. A user's part may take any other built-in's name, and then hides it. */
export const RESERVED_NAMES = [overlay, underlay, wsp, wsee, perfect, estimated].map(({ name }) => name);

/** The parameters that built-in parts declare, by name. A user's parameter of the same name hides one. */
export const PART_PARAMETER_DEFINITIONS: Readonly<Record<string, Parameter>> = Object.fromEntries(
  KNOWLEDGE_STEPS.flatMap(({ parameters = [] }) => parameters.map((each) => [each.name, each])),
);

export function knowledgeDeclaring(parameterName: string): ChannelKnowledge | undefined {
  return KNOWLEDGE_STEPS.find(({ parameters }) => parameters?.some(({ name }) => name === parameterName));
}

/** The setting that puts a part to use, for a message. */
export function settingFor(kind: string, part: Part): string {
  return part === outageQuantile ? "an estimationError or a dopplerHz above 0" : `${kind} = ${part.name}`;
}

/** The paper's mode and objective, which are the defaults. */
export const PAPER = Object.freeze({ mode: overlay as AnyMode, objective: wsp });

const MODES_BY_SHARING = { overlay: ["overlay"], underlay: ["underlay"], best: ["overlay", "underlay"] };

export function modeNames({ modes, sharing }: CheckedParams): readonly string[] {
  return modes ? modes.split(",") : MODES_BY_SHARING[sharing];
}

export function hasEstimationError({ estimationError, dopplerHz, csiDelayS }: Params): boolean {
  return estimationError > 0 || dopplerHz * csiDelayS > 0;
}

/**
 * The steps from the true gains to those that schemes see: the estimate, its quantile, and the knowledge that is named.
 * @param givenParts Has the step of the quantile if `outageTarget` is ours, and not a parameter of the user's.
 */
export function knowledgeSteps(
  params: CheckedParams,
  named: ChannelKnowledge | undefined,
  givenParts: readonly Part[],
): ChannelKnowledge[] {
  const steps = hasEstimationError(params) ? [estimated] : [];
  if (steps.length > 0 && givenParts.includes(outageQuantile) && outageTarget.valueIn(params) > 0)
    steps.push(outageQuantile);
  return named && named !== perfect && named !== estimated ? [...steps, named] : steps;
}

/** Refuses settings that contradict each other. */
export function checkSelection(params: CheckedParams): void {
  const refuse = (setting: ParameterName, other: ParameterName, cause: string): never => {
    throw new InputError(
      `${setting} = ${params[setting]} does not go with ${other} = ${params[other]}: ${cause}.`,
    );
  };
  if (params.modes && params.sharing !== "overlay")
    refuse("modes", "sharing", "both name the modes, so give one");
  if (params.idle === "allowed" && modeNames(params).every((name) => name === underlay.name))
    refuse(params.modes ? "modes" : "sharing", "idle", "in underlay both links send all the time");
  if (params.knowledge === perfect.name && hasEstimationError(params))
    refuse(
      "knowledge",
      params.estimationError > 0 ? "estimationError" : "dopplerHz",
      "that estimate has an error",
    );
}

/** What the library has in closed form for one of its own objectives. Tests hold each equal to the general search. */
interface ClosedForms {
  /** The sum that every score holds anyway, and that equals the objective, if there is one. */
  readonly metric?: "wspW" | "wseeBitPerJ";
  readonly powerRule: PowerRule;
}

const CLOSED_FORMS = new Map<Objective, ClosedForms>([
  [wsp, { metric: "wspW", powerRule: LEAST_POWER }],
  [wsee, { metric: "wseeBitPerJ", powerRule: MOST_EFFICIENT }],
  [sumRate, { powerRule: highestRate(true) }],
  [maxMin, { powerRule: highestRate(false) }],
]);

export const closedFormsOf = (objective: Objective): ClosedForms | undefined => CLOSED_FORMS.get(objective);

/** Whether the solvers of solver/pair/, which know the paper's time split, hold for a mode. */
export const isTimeSplit = (mode: AnyMode): boolean => mode === overlay;

export const isBuiltIn = (part: Part): boolean => BUILT_INS.has(part);

/** Whether a mode is one of ours, or a copy with the same `evaluate`. */
export function isBuiltInPhysics({ evaluate }: AnyMode): boolean {
  return Object.values<AnyMode>(MODES).some((ours) => ours.evaluate === evaluate);
}
