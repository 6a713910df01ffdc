// Checks parameters, and finds the parts that they name.
import { InputError, nearestOf, quote } from "../model/errors";
import { checkPairCount, LIMITS } from "../model/limits";
import {
  PARAMETERS,
  PART_PARAMETERS,
  suggestParameter,
  type CheckedParams,
  type Definitions,
  type Params,
  type PartParameter,
} from "../model/parameters";
import type { AnyMode, ChannelKnowledge, Objective, Parameter } from "../model/parts";
import { crossGainsOfMode } from "../model/paths";
import { checkRange } from "../model/range";
import { checkSelection, modeNames } from "./built-ins";
import {
  addDeclaringParts,
  attachParts,
  definitionsOf,
  ownParametersOf,
  ownPartsOf,
  partNamed,
  resolveParts,
} from "./own-parts";

const DEFAULTS = Object.fromEntries(Object.entries(PARAMETERS).map(([name, { value }]) => [name, value]));
const OUR_DEFINITIONS = definitionsOf({});
const checked = new WeakSet<Params>();

/** Throws unless `name` is a parameter and `value` is in its range. */
export function checkParameter(name: string, value: unknown, definitions: Definitions = PARAMETERS): void {
  if (!Object.hasOwn(definitions, name)) {
    const hint = suggestParameter(name, Object.keys(definitions), definitions);
    throw new InputError(`Unknown parameter ${name} = ${quote(value)}. ${hint}`);
  }
  const { range, choices } = definitions[name];
  if (range) checkRange(name, value, range);
  else if (choices && !choices.includes(value as string)) {
    const nearest = nearestOf(String(value), choices);
    throw new InputError(
      `${name} = ${quote(value)} is not allowed: it must be ${choices.join(" or ")}.${nearest ? ` Did you mean "${nearest}"?` : ""}`,
    );
  } else if (typeof value !== "string")
    throw new InputError(`${name} = ${quote(value)} must be a file name.`);
}

function checkBounds(params: CheckedParams): void {
  const { minPowerDbm, maxPowerDbm, powerStepDb } = params;
  if (minPowerDbm > maxPowerDbm) {
    throw new InputError(
      `minPowerDbm = ${minPowerDbm} is not allowed: it must be at most maxPowerDbm = ${maxPowerDbm}.`,
    );
  }
  if (params.attenuatedMinSnrDb > params.attenuatedMaxSnrDb) {
    throw new InputError(
      `attenuatedMinSnrDb = ${params.attenuatedMinSnrDb} is not allowed: it must be at most attenuatedMaxSnrDb = ${params.attenuatedMaxSnrDb}.`,
    );
  }
  if ((maxPowerDbm - minPowerDbm) / powerStepDb >= LIMITS.powerLevels) {
    throw new InputError(
      `powerStepDb = ${powerStepDb} is too fine: ${minPowerDbm} to ${maxPowerDbm} dBm ` +
        `may have at most ${LIMITS.powerLevels} power levels.`,
    );
  }
}

/** The setting under which drops have gains for every pair, if there is one. */
export function pairwiseSetting(params: CheckedParams): string | undefined {
  const hasPaths = (name: string): boolean =>
    crossGainsOfMode(partNamed<AnyMode>(params, "modes", name)).length > 0;
  if (modeNames(params).some(hasPaths)) return modesSetting(params);
  return params.fadingAcrossBlocks === "independent" ? "fadingAcrossBlocks = independent" : undefined;
}

/** The modes as the user has set them, for a message. */
export function modesSetting({ modes, sharing }: CheckedParams): string {
  return modes ? `modes = ${modes}` : `sharing = ${sharing}`;
}

/** `params` itself if it came from `parameters()`, else a checked and frozen copy. */
export function checkParams(params: Params | Overrides): CheckedParams {
  if (checked.has(params as Params)) return params as CheckedParams;
  if (typeof params !== "object" || params === null) {
    throw new InputError(`params = ${quote(params)} must be the result of parameters().`);
  }
  const given: Record<string, unknown> = { ...DEFAULTS, ...params };
  const ownParts = [...ownPartsOf(params)];
  for (const kind of PART_PARAMETERS) given[kind] = resolveParts(kind, given[kind], ownParts);
  addDeclaringParts(Object.keys(given), ownParts);
  const ownParameters = ownParametersOf(ownParts);
  for (const [name, { value }] of Object.entries(ownParameters)) if (!(name in given)) given[name] = value;
  const definitions = ownParts.length > 0 ? { ...OUR_DEFINITIONS, ...ownParameters } : OUR_DEFINITIONS;
  for (const [name, value] of Object.entries(given)) checkParameter(name, value, definitions);

  // Copies made by JSON share one hidden class in V8, and spread ones do not, which slows every hot loop.
  const frozen: CheckedParams = Object.freeze(attachParts(JSON.parse(JSON.stringify(given)), ownParts));
  checkBounds(frozen);
  checkSelection(frozen);
  const setting = pairwiseSetting(frozen);
  if (setting) checkPairCount(frozen.primaryCount, frozen.secondaryCount, setting);
  checked.add(frozen);
  return frozen;
}

/** Parameters to change. A part may be a name, a file or an object, and a list of modes may mix the three. */
export interface Overrides extends Partial<Omit<CheckedParams, PartParameter>> {
  readonly modes?: string | AnyMode | readonly (string | AnyMode)[];
  readonly objective?: string | Objective;
  readonly knowledge?: string | ChannelKnowledge;
  readonly ownParameters?: string | Parameter | readonly (string | Parameter)[];
}

/** The parameters behind each result of `watching`. */
export const unwatched = new WeakMap<Params, CheckedParams>();

/** A copy of `params` that calls `onRead` whenever anything reads `name`. */
export function watching(
  params: CheckedParams,
  name: keyof CheckedParams,
  onRead: () => void,
): CheckedParams {
  const get = (): unknown => (onRead(), params[name]);
  const copy = Object.freeze(Object.defineProperty({ ...params }, name, { get }));
  checked.add(copy);
  unwatched.set(copy, params);
  return copy;
}
