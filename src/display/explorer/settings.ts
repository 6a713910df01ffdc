import { linkGainDb } from "../../channel/propagation";
import { InputError, quote } from "../../model/errors";
import type { Link } from "../../model/links";
import {
  isParameter,
  isPartParameter,
  PARAMETERS,
  type CheckedParams,
  type NumericParameter,
  type Params,
} from "../../model/parameters";
import { checkRange } from "../../model/range";
import { PAPER } from "../../problem/built-ins";
import { modesSetting } from "../../problem/check-params";
import { parameters, PRESETS } from "../../problem/presets";
import { problemOf } from "../../problem/problem";
import { solvePair } from "../../schemes/solve";

/** What the explorer shows. It holds what a parameters cell of its notebook holds. */
export interface ExplorerSettings {
  readonly preset: string;
  /** The lengths of the one pair, which has no fading. */
  readonly primaryDistanceM: number;
  readonly secondaryDistanceM: number;
  readonly overrides: Partial<Params>;
}

const DISTANCES = ["primaryDistanceM", "secondaryDistanceM"] as const;
export type Control = NumericParameter | (typeof DISTANCES)[number];

export interface Slider {
  readonly name: Control;
  readonly label: string;
  /** The slider's own reach. The box beside it takes any allowed value. */
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

const slider = (name: Control, label: string, min: number, max: number, step: number): Slider => {
  const unit = isDistance(name) ? "m" : PARAMETERS[name].range?.unit;
  return { name, label: unit ? `${label} (${unit})` : label, min, max, step };
};

export const SLIDERS: readonly Slider[] = [
  slider("primaryQos", "Primary QoS", 0.5, 20, 0.5),
  slider("secondaryQos", "Secondary QoS", 0.5, 20, 0.5),
  slider("primaryWeight", "Primary weight μ", 0.1, 10, 0.1),
  slider("secondaryWeight", "Secondary weight ν", 0.1, 10, 0.1),
  slider("primaryDistanceM", "Primary length", 0, 1000, 5),
  slider("secondaryDistanceM", "Secondary length", 0, 1000, 5),
  slider("carrierGhz", "Carrier", 0.5, 30, 0.5),
  slider("minPowerDbm", "Lowest power", -60, 0, 1),
  slider("maxPowerDbm", "Highest power", -20, 33, 1),
  slider("primaryCount", "Primary links M", 1, 30, 1),
  slider("secondaryCount", "Secondary links N", 1, 30, 1),
  slider("seed", "Seed", 0, 100, 1),
  slider("trials", "Trials", 50, 5000, 50),
];

/** The parameters that have a list to choose from, with their labels. */
export const MENUS = {
  primaryChannel: "Primary channel",
  secondaryChannel: "Secondary channel",
  lineOfSight: "Line of sight",
  rateModel: "Rates",
} as const;

/** The page solves its network on the main thread, and draws every link. */
const MAX_LINKS = { min: 1, max: 200, integer: true };

function isDistance(name: string): name is (typeof DISTANCES)[number] {
  return (DISTANCES as readonly string[]).includes(name);
}

/** The model parameters of the settings, after checking them all. */
export function explorerParams(settings: ExplorerSettings): CheckedParams {
  for (const name of DISTANCES) checkRange(name, settings[name], { min: 0, max: 1e6, unit: "m" });
  const params = parameters(settings.preset, settings.overrides);
  const { isTimeSplit, objective, hasOwnCode } = problemOf(params);
  const refuse = (setting: string): never => {
    throw new InputError(`The explorer plots the WSP against θ, and so does not go with ${setting}.`);
  };
  if (!isTimeSplit) refuse(modesSetting(params));
  if (objective !== PAPER.objective) refuse(`objective = ${params.objective}`);
  if (hasOwnCode)
    throw new InputError(
      `The explorer runs in a browser, where knowledge = ${params.knowledge} is not at hand.`,
    );
  for (const name of ["primaryCount", "secondaryCount"] as const) checkRange(name, params[name], MAX_LINKS);
  return params;
}

export function settingValue(settings: ExplorerSettings, name: Control): number {
  const overrides: Partial<CheckedParams> = settings.overrides;
  return isDistance(name) ? settings[name] : (overrides[name] ?? parameters(settings.preset)[name]);
}

export function withValue(
  settings: ExplorerSettings,
  name: string,
  value: number | string,
): ExplorerSettings {
  return isDistance(name)
    ? { ...settings, [name]: value }
    : { ...settings, overrides: { ...settings.overrides, [name]: value } };
}

/** The primary and the secondary of the one pair. */
export function explorerPair(settings: ExplorerSettings, params: CheckedParams): [Link, Link] {
  const link = (role: "primary" | "secondary"): Link => ({
    gainDb: linkGainDb(settings[`${role}DistanceM`], params, role),
    qos: params[`${role}Qos`],
    weight: params[`${role}Weight`],
  });
  return [link("primary"), link("secondary")];
}

/** The settings under another preset. A pair that it cannot serve is shortened to fit its cell. */
export function withPreset(settings: ExplorerSettings, preset: string): ExplorerSettings {
  parameters(preset);
  // What the new preset sets itself must not stay behind from the old one.
  const kept = Object.entries(settings.overrides).filter(([name]) => !(name in PRESETS[preset].values));
  const next = { ...settings, preset, overrides: Object.fromEntries(kept) };
  const params = explorerParams(next);
  if (solvePair(...explorerPair(next, params), params).feasible) return next;
  return {
    ...next,
    primaryDistanceM: Math.min(next.primaryDistanceM, params.cellRadiusM),
    secondaryDistanceM: Math.min(next.secondaryDistanceM, params.secondaryRangeM || params.cellRadiusM),
  };
}

export function toFragment({ overrides, ...rest }: ExplorerSettings): string {
  const entries = Object.entries({ v: 1, ...rest, ...overrides }).filter(([name]) => !name.endsWith("File"));
  return `#${new URLSearchParams(entries.map(([name, value]) => [name, String(value)]))}`;
}

/** `start` with the values of a fragment. One that `toFragment` wrote is whole, and replaces all overrides. */
export function fromFragment(fragment: string, start: ExplorerSettings): ExplorerSettings {
  if (!fragment.includes("=")) return start; // An anchor.
  const {
    v,
    preset = start.preset,
    ...values
  } = Object.fromEntries(new URLSearchParams(fragment.replace(/^#/, "")));
  if (v !== undefined && v !== "1")
    throw new InputError(`The address has settings of version ${quote(v)}, not 1.`);
  let settings: ExplorerSettings = v
    ? { ...start, preset, overrides: {} }
    : preset === start.preset
      ? start
      : withPreset(start, preset);
  // An address holds no file, so the page's own table stays.
  const { rateTableFile }: Partial<CheckedParams> = start.overrides;
  if (rateTableFile) settings = withValue(settings, "rateTableFile", rateTableFile);
  for (const [name, text] of Object.entries(values))
    settings = withValue(
      settings,
      name,
      isParameter(name) && (PARAMETERS[name].choices || isPartParameter(name))
        ? text
        : text.trim()
          ? Number(text)
          : NaN,
    );
  explorerParams(settings);
  return settings;
}

/** The parameters cell of the explorer notebook for these settings. */
export function toCell(settings: ExplorerSettings): string {
  const { trials, seed, sampling } = explorerParams(settings);
  const others = Object.entries(settings.overrides).filter(
    ([name]) => !["trials", "seed", "sampling"].includes(name),
  );
  const { preset, primaryDistanceM, secondaryDistanceM } = settings;
  return [
    ...Object.entries({ preset, trials, seed, sampling, primaryDistanceM, secondaryDistanceM }).map(
      ([name, value]) => `const ${name} = ${JSON.stringify(value)};`,
    ),
    `const overrides: Partial<wsp.Params> = {${others.map(([name, value]) => ` ${name}: ${JSON.stringify(value)}`).join(",")} };`,
  ].join("\n");
}
