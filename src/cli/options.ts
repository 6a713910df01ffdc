import { Option } from "commander";
import { InputError, quote } from "../model/errors";
import type { Params } from "../model/parameters";
import { parameters, PRESETS } from "../model/presets";

export interface ParameterFlags {
  readonly preset?: string;
  readonly param?: string[];
}

export function presetOption(fallback: string): Option {
  return new Option("--preset <name>", `${Object.keys(PRESETS).join(", ")} (default: ${fallback})`);
}

export function paramOption(): Option {
  return new Option(
    "-p, --param <name=value>",
    'set a parameter; may be repeated (see "wsp parameters")',
  ).argParser((setting: string, earlier: string[] = []) => [...earlier, setting]);
}

/** A number, true or false, a list such as 5,10 or [5,10], or else text. */
export function parseValue(text: string): unknown {
  text = text.trim();
  try {
    return JSON.parse(text);
  } catch {
    const list = /^\[(.*)\]$/.exec(text)?.[1];
    if (list !== undefined || text.includes(",")) return (list ?? text).split(",").map(parseValue);
    const number = text.replace("−", "-");
    return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(number) ? Number(number) : text;
  }
}

/** The values of --preset and -p, by name. */
export function valuesOf({ preset, param = [] }: ParameterFlags): Record<string, unknown> {
  const entries = param.map((setting): [string, unknown] => {
    const [, name, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (!name)
      throw new InputError(`-p ${quote(setting)} must have the form name=value, as in -p trials=100.`);
    return [name.trim(), name.trim().endsWith("File") ? text : parseValue(text)];
  });
  if (preset !== undefined) parameters(preset);
  return Object.fromEntries(preset === undefined ? entries : [...entries, ["preset", preset]]);
}

/** The model parameters of a command that runs no notebook, and the name of their preset. */
export function paramsOf(flags: ParameterFlags): { preset: string; params: Params } {
  const { preset = "as-printed", ...overrides } = valuesOf(flags);
  return { preset: preset as string, params: parameters(preset as string, overrides) };
}
