// The list of our own parts: their names, the released parameters that select them, and their closed forms.
import estimated from "../knowledge/estimated";
import perfect from "../knowledge/perfect";
import overlay from "../modes/overlay";
import underlay from "../modes/underlay";
import wsee from "../objectives/wsee";
import wsp from "../objectives/wsp";
import { InputError } from "../model/errors";
import type { CheckedParams, ParameterName, Params } from "../model/parameters";
import type { AnyMode, Objective, Part } from "../model/parts";
import { LEAST_POWER, MOST_EFFICIENT, type PowerRule } from "../solver/pair/power-rules";

/** The built-in sharing modes, by name. */
export const MODES = Object.freeze({ overlay, underlay });
/** The built-in objectives, by name. */
export const OBJECTIVES = Object.freeze({ wsp, wsee });
/** The built-in kinds of channel knowledge, by name. */
export const KNOWLEDGE = Object.freeze({ perfect, estimated });

/** The paper's mode and objective, which are the defaults. */
export const PAPER = Object.freeze({ mode: overlay as AnyMode, objective: wsp });

const MODES_BY_SHARING = { overlay: ["overlay"], underlay: ["underlay"], best: ["overlay", "underlay"] };

export function modeNames({ modes, sharing }: CheckedParams): readonly string[] {
  return modes ? modes.split(",") : MODES_BY_SHARING[sharing];
}

export function hasEstimationError({ estimationError, dopplerHz, csiDelayS }: Params): boolean {
  return estimationError > 0 || dopplerHz * csiDelayS > 0;
}

/** The steps from the true gains to those that schemes see. Any other knowledge starts from the estimate. */
export function knowledgeNames(params: CheckedParams): string[] {
  const isOwnStep = !["", perfect.name, estimated.name].includes(params.knowledge);
  return [...(hasEstimationError(params) ? [estimated.name] : []), ...(isOwnStep ? [params.knowledge] : [])];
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
  /** The sum that every score holds anyway, and that equals the objective. */
  readonly metric: "wspW" | "wseeBitPerJ";
  readonly powerRule: PowerRule;
}

const CLOSED_FORMS = new Map<Objective, ClosedForms>([
  [wsp, { metric: "wspW", powerRule: LEAST_POWER }],
  [wsee, { metric: "wseeBitPerJ", powerRule: MOST_EFFICIENT }],
]);

export const closedFormsOf = (objective: Objective): ClosedForms | undefined => CLOSED_FORMS.get(objective);

/** Whether the solvers of solver/pair/, which know the paper's time split, hold for a mode. */
export const isTimeSplit = (mode: AnyMode): boolean => mode === overlay;

export const isBuiltIn = (part: Part): boolean =>
  [MODES, OBJECTIVES, KNOWLEDGE].some((parts) => Object.values(parts).includes(part));
