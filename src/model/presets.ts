import { InputError, quote, suggest } from "./errors";
import { LIMITS } from "./limits";
import { isParameter, PARAMETERS, type Params } from "./parameters";
import { checkRange } from "./range";

export interface Preset {
  /** Where the values come from, in a sentence or two for a reader of a report. */
  readonly about: string;
  /** What differs from Table 4. */
  readonly values: Partial<Params>;
}

export const PRESETS: Readonly<Record<string, Preset>> = {
  "as-printed": {
    about:
      "Table 4 of the paper, unchanged. It does not give the paper's numbers: " +
      "its link budget cannot carry the QoS of Figure 6, and its WSEE is far below Figure 5.",
    values: {},
  },
  calibrated: {
    about:
      "Table 4 plus 42.5 dB of gain on every link. As printed, the link budget cannot carry the QoS of " +
      "Figure 6 and the WSEE is far below Figure 5. The offset is our fit to one number of Figure 5, " +
      "not a parameter of the paper, and its cause is unknown.",
    values: { gainOffsetDb: 42.5 },
  },
};

const defaults = Object.fromEntries(Object.entries(PARAMETERS).map(([name, { value }]) => [name, value]));
const checked = new WeakSet<Params>();

/** Throws unless `name` is a parameter and `value` is in its range. */
export function checkParameter(name: string, value: unknown): void {
  if (!isParameter(name)) {
    const hint = suggest(name, Object.keys(PARAMETERS));
    throw new InputError(`Unknown parameter ${name} = ${quote(value)}. ${hint}`);
  }
  const { range } = PARAMETERS[name];
  if (range) checkRange(name, value, range);
  else if (typeof value !== "string") throw new InputError(`${name} = ${quote(value)} must be a file name.`);
}

/** `params` itself if it came from `parameters()`, else a checked and frozen copy. */
export function checkParams(params: Params): Params {
  if (checked.has(params)) return params;
  if (typeof params !== "object" || params === null) {
    throw new InputError(`params = ${quote(params)} must be the result of parameters().`);
  }
  const copy = { ...defaults, ...params };
  for (const [name, value] of Object.entries(copy)) checkParameter(name, value);
  const { minPowerDbm, maxPowerDbm, powerStepDb } = copy;
  if (minPowerDbm > maxPowerDbm) {
    throw new InputError(
      `minPowerDbm = ${minPowerDbm} is not allowed: it must be at most maxPowerDbm = ${maxPowerDbm}.`,
    );
  }
  if ((maxPowerDbm - minPowerDbm) / powerStepDb >= LIMITS.powerLevels) {
    throw new InputError(
      `powerStepDb = ${powerStepDb} is too fine: ${minPowerDbm} to ${maxPowerDbm} dBm ` +
        `may have at most ${LIMITS.powerLevels} power levels.`,
    );
  }
  // Copies made by JSON share one hidden class in V8, and spread ones do not, which slows every hot loop.
  const frozen: Params = Object.freeze(JSON.parse(JSON.stringify(copy)));
  checked.add(frozen);
  return frozen;
}

/**
 * A preset with some values changed, checked and frozen.
 * @example const params = parameters("calibrated", { secondaryQos: 8, trials: 200 });
 */
export function parameters(preset: string = "as-printed", overrides: Partial<Params> = {}): Params {
  if (typeof preset !== "string" || !Object.hasOwn(PRESETS, preset)) {
    throw new InputError(`Unknown preset ${quote(preset)}. ${suggest(String(preset), Object.keys(PRESETS))}`);
  }
  return checkParams({ ...PRESETS[preset].values, ...overrides } as Params);
}
