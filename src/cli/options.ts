import { Option } from "commander";
import { readParameterFile } from "../files/parameter-file";
import { InputError, quote } from "../model/errors";
import { isParameter, isPartParameter, type CheckedParams } from "../model/parameters";
import { checkRange } from "../model/range";
import { parameters, PRESETS } from "../problem/presets";
import { withSchemeFiles } from "../runtime/part-files";

export interface ParameterFlags {
  readonly preset?: string;
  readonly param?: string[];
  readonly file?: string;
}

export function presetOption(fallback: string): Option {
  return new Option("--preset <name>", `${Object.keys(PRESETS).join(", ")} (default: ${fallback})`);
}

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description}; may be repeated`).argParser(
    (setting: string, earlier: string[] = []) => [...earlier, setting],
  );
}

/** The names and texts of a repeatable flag's name=value settings. */
export function parseSettings(flag: string, settings: string[], example: string): [string, string][] {
  return settings.map((setting) => {
    const [, name, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (!name)
      throw new InputError(
        `${flag} ${quote(setting)} must have the form name=value, as in ${flag} ${example}.`,
      );
    return [name.trim(), text];
  });
}

export function paramOption(): Option {
  return repeatable("-p, --param <name=value>", 'set a parameter (see "wsp parameters")');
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

export function parseTimeout({ timeout }: { timeout: string }): number {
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
export function readParameterFlags({ preset, param = [], file }: ParameterFlags): Record<string, unknown> {
  // A path may hold a comma, and is never a number.
  const entries = parseSettings("-p", param, "trials=100").map(([name, text]) => [
    name,
    name.endsWith("File") || (isPartParameter(name) && /^[^["]*[\\/]/.test(text)) ? text : parseValue(text),
  ]);
  const values = { ...(file === undefined ? {} : readParameterFile(file)), ...Object.fromEntries(entries) };
  if (preset !== undefined) values.preset = preset;
  if ("preset" in values) parameters(values.preset as string);
  return values;
}

/** The model parameters of a command that runs no notebook, and the name of their preset. A scheme's file may declare some. */
export function paramsFromFlags(
  flags: ParameterFlags,
  scheme?: string,
): { preset: string; params: CheckedParams } {
  const { preset = "as-printed", ...overrides } = readParameterFlags(flags);
  return {
    preset: preset as string,
    params: parameters(preset as string, withSchemeFiles(overrides, [scheme], isParameter)),
  };
}
