import { Option } from "commander";
import { readParameterFile } from "../io/parameter-file";
import { InputError, quote } from "../model/errors";
import type { Params } from "../model/parameters";
import { parameters, PRESETS } from "../model/presets";
import { checkRange } from "../model/range";

export interface ParameterFlags {
  readonly preset?: string;
  readonly param?: string[];
  readonly file?: string;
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

export function fileOption(): Option {
  return new Option(
    "-f, --file <params.json>",
    "read parameters from a JSON object; -p and --preset come on top",
  );
}

export function timeoutOption(): Option {
  return new Option("--timeout <seconds>", "the longest that one cell may run").default("3600");
}

export function timeoutOf({ timeout }: { timeout: string }): number {
  return checkRange("--timeout", parseValue(timeout), { min: 0.1, max: 1_000_000, unit: "s" });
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

/** The values of -f, -p and --preset, by name. */
export function valuesOf({ preset, param = [], file }: ParameterFlags): Record<string, unknown> {
  const entries = param.map((setting): [string, unknown] => {
    const [, name, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (!name)
      throw new InputError(`-p ${quote(setting)} must have the form name=value, as in -p trials=100.`);
    return [name.trim(), name.trim().endsWith("File") ? text : parseValue(text)];
  });
  const values = { ...(file === undefined ? {} : readParameterFile(file)), ...Object.fromEntries(entries) };
  if (preset !== undefined) values.preset = preset;
  if ("preset" in values) parameters(values.preset as string);
  return values;
}

/** The model parameters of a command that runs no notebook, and the name of their preset. */
export function paramsOf(flags: ParameterFlags): { preset: string; params: Params } {
  const { preset = "as-printed", ...overrides } = valuesOf(flags);
  return { preset: preset as string, params: parameters(preset as string, overrides) };
}
