import { InputError, quote, suggest } from "../model/errors";
import {
  isParameter,
  PARAMETERS,
  type CheckedParams,
  type ParameterName,
  type PartParameter,
} from "../model/parameters";
import type { Parameter } from "../model/parts";
import { checkParams, type Overrides } from "./check-params";
import { attachParts, definitionsOf, ownParametersOf, type OwnPart } from "./own-parts";

export interface Preset {
  /** Where the values come from, in a sentence or two for a reader of a report. */
  readonly about: string;
  /** What differs from Table 4. */
  readonly values: Partial<CheckedParams>;
}

/** The named sets of parameters. */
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
      "not a parameter of the paper, and its cause is unknown. It is not physical: a link under 380 m loses less " +
      "than in free space at 2 GHz, and 20% to 65% of the links sit on the power floor.",
    values: { gainOffsetDb: 42.5 },
  },
  lte: {
    about:
      "Our own physical setting, not the paper's: a 180 kHz resource block, a noise figure of 7 dB, a cell of " +
      "250 m, secondary links of at most 50 m, and the 1 and 2 bps/Hz that such a cell can carry.",
    values: {
      bandwidthHz: 180_000, // 12 subcarriers of 15 kHz.
      noiseFigureDb: 7, // Between a base station's usual 5 dB and a handset's 9 dB.
      cellRadiusM: 250, // The edge has an SNR of 12 dB at p_max; at 500 m it would have 0 dB.
      secondaryRangeM: 50, // Devices talk directly when they are close.
      primaryQos: 1, // 180 kbit/s: a quarter of what the edge carries, which leaves room for fading.
      secondaryQos: 2, // 360 kbit/s, which a short link sends in a fifth of the subframe.
    },
  },
  // docs/radios.md explains each value of these two.
  "urban-macro": {
    about:
      "Our own physical setting, not the paper's: a cell of 250 m at 2 GHz, with 3GPP's urban macro channel on the " +
      "uplink and its device-to-device channel on secondary links of at most 50 m. Links have shadowing, Rician " +
      "fading in line of sight, and LTE's rates up to 64QAM in a block of 180 kHz. They ask for 1 and 2 bps/Hz.",
    values: {
      primaryChannel: "uma",
      secondaryChannel: "d2d",
      cellRadiusM: 250,
      secondaryRangeM: 50,
      minDistanceM: 10,
      baseStationGainDbi: 8,
      losFading: "rician",
      bandwidthHz: 180_000,
      baseStationNoiseFigureDb: 5,
      handsetNoiseFigureDb: 9,
      rateModel: "cqi-64qam",
      primaryQos: 1,
      secondaryQos: 2,
    },
  },
  indoor: {
    about:
      "Our own physical setting, not the paper's: an office cell of 30 m at 3.5 GHz, with 3GPP's indoor channel and " +
      "secondary links of at most 10 m. Links have shadowing, Rician fading in line of sight, and NR's rates up to " +
      "256QAM in a block of 360 kHz. They ask for 2 and 3 bps/Hz.",
    values: {
      primaryChannel: "inh",
      secondaryChannel: "inh",
      carrierGhz: 3.5,
      cellRadiusM: 30,
      secondaryRangeM: 10,
      baseStationGainDbi: 5,
      losFading: "rician",
      ricianKDb: 7,
      bandwidthHz: 360_000,
      baseStationNoiseFigureDb: 7,
      handsetNoiseFigureDb: 9,
      rateModel: "cqi-256qam",
      primaryQos: 2,
      secondaryQos: 3,
    },
  },
};

const presetOf = new WeakMap<CheckedParams, string>();

/** Overrides that name a part may also set parameters of the user's own, whose names no type knows. */
type WithOwnValues = Overrides &
  { [Kind in PartParameter]: Required<Pick<Overrides, Kind>> }[PartParameter] &
  // Unlike `unknown`, this lets a value of an interface's type through.
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  Record<string, any>;

/**
 * A preset with some values changed, checked and frozen.
 * @param preset A name from `PRESETS`.
 * @param overrides The values to change, by their names in `PARAMETERS`; any parts of your own, and their parameters.
 * @returns All parameters.
 * @throws InputError for an unknown name, or a value out of its range.
 * @example const params = parameters("calibrated", { secondaryQos: 8, trials: 200 });
 */
export function parameters(preset: string, overrides: WithOwnValues): CheckedParams;
export function parameters(preset?: string, overrides?: Overrides): CheckedParams;
export function parameters(preset: string = "as-printed", overrides: Overrides = {}): CheckedParams {
  if (typeof preset !== "string" || !Object.hasOwn(PRESETS, preset)) {
    throw new InputError(`Unknown preset ${quote(preset)}. ${suggest(String(preset), Object.keys(PRESETS))}`);
  }
  const params = checkParams({ ...PRESETS[preset].values, ...overrides });
  presetOf.set(params, preset);
  return params;
}

/** Whether `params` came from `parameters()` with another value for `name` than its preset has. */
export function isOverridden(params: CheckedParams, name: keyof CheckedParams): boolean {
  const preset = presetOf.get(params);
  return (
    preset !== undefined &&
    params[name] !==
      (PRESETS[preset].values[name] ??
        (isParameter(name) ? PARAMETERS[name] : definitionsOf(params)[name]).value)
  );
}

const PRESET_VALUES = Object.values(PRESETS).map(({ values }) => values);

/** `isOverridden`, also for parameters made by hand: there a value is the user's if none of `presets` has it. */
export function isSetByUser(
  params: CheckedParams,
  name: ParameterName,
  presets: readonly Preset["values"][] = PRESET_VALUES,
): boolean {
  if (presetOf.has(params)) return isOverridden(params, name);
  return presets.every((values) => (values[name] ?? PARAMETERS[name].value) !== params[name]);
}

/** A copy of `params` that knows `parts` too, and holds the parameters that the parts declare. */
export function knowingParts(
  params: CheckedParams,
  parts: readonly OwnPart[],
  changes: Overrides = {},
): CheckedParams {
  const extended = checkParams(attachParts({ ...params, ...changes }, parts));
  if (presetOf.has(params)) presetOf.set(extended, presetOf.get(params)!);
  return extended;
}

/** A copy of `params` with the parameters that the schemes list as their own. */
export function withSchemeParameters(
  params: CheckedParams,
  schemes: readonly { readonly ownParameters?: readonly Parameter[] }[],
): CheckedParams {
  const listed = schemes.flatMap((scheme) => scheme.ownParameters ?? []);
  if (listed.length === 0) return params;
  // A later parameter would replace an earlier one of the same name, and two schemes must not do that to each other.
  ownParametersOf(listed.map((part) => ({ kind: "ownParameters", part })));
  return knowingParts(params, [], { ownParameters: [params.ownParameters, ...listed] });
}

/** What must change for `params` to be under another preset. Its overrides stay. */
export function presetChanges(params: CheckedParams, preset: string): Partial<CheckedParams> {
  const target = parameters(preset);
  const names = PRESET_VALUES.flatMap((values) => Object.keys(values) as ParameterName[]);
  // Parameters made by hand have no preset of record, so they are held against the presets for their channel.
  const all = Object.keys(PRESETS).map((each) => parameters(each));
  const alike = all.filter(({ primaryChannel }) => primaryChannel === params.primaryChannel);
  const isOwn = (name: ParameterName): boolean => isSetByUser(params, name, alike.length > 0 ? alike : all);
  return Object.fromEntries(names.filter((name) => !isOwn(name)).map((name) => [name, target[name]]));
}
