import { Option } from "commander";
import { readParameterFile } from "../files/parameter-file";
import { parseValue, SettingText, type Wanted } from "../files/setting-text";
import { InputError, quote } from "../model/errors";
import { isModulePath } from "../model/module-path";
import { isParameter, type CheckedParams, type Definitions } from "../model/parameters";
import { checkRange } from "../model/range";
import { definitionsOf, itemsOf } from "../problem/own-parts";
import { parameters, PRESETS } from "../problem/presets";
import { parametersInFiles, withSchemeFiles } from "../runtime/part-files";
import { namesFiles, readTexts } from "../runtime/settings";
import { printable } from "./terminal";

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

/** The values of -f, -p and --preset, by name. Those of -p are still `SettingText`s, since only a notebook knows their types. */
export function readNotebookFlags({ preset, param = [], file }: ParameterFlags): Record<string, unknown> {
  const texts = parseSettings("-p", param, "trials=100").map(([name, text]) => [
    name,
    name === "preset" ? parseValue(text) : new SettingText(text),
  ]);
  const values = { ...(file === undefined ? {} : readParameterFile(file)), ...Object.fromEntries(texts) };
  if (preset !== undefined) values.preset = preset;
  if ("preset" in values) parameters(values.preset as string);
  return values;
}

/** The values of -f, -p and --preset for the model. A list is swept, unless the command runs one point, with `scheme`. */
export function readParameterFlags(
  flags: ParameterFlags,
  onePoint?: { scheme?: string },
): Record<string, unknown> {
  const warn = (warning: string): void => console.error(`Warning: ${printable(warning)}`);
  const values = readTexts(readNotebookFlags(flags), (name) => (namesFiles(name) ? {} : undefined), warn);
  const ours = definitionsOf({});
  const files = Object.entries({ ...values, scheme: onePoint?.scheme })
    .flatMap(([name, value]) => (namesFiles(name) ? itemsOf(value) : []))
    .filter(isModulePath);
  const needsFiles = Object.keys(values).some(
    (name) => !(name in ours || name === "preset" || namesFiles(name)),
  );
  const definitions: Definitions = { ...ours, ...(needsFiles && parametersInFiles(files)) };
  const wantedFor = (name: string): Wanted => ({
    example: definitions[name]?.value,
    words: definitions[name]?.choices,
    isSweepable: !onePoint,
  });
  return readTexts(values, wantedFor, warn);
}

/** The model parameters of a command that runs no notebook, and the name of their preset. A scheme's file may declare some. */
export function paramsFromFlags(
  flags: ParameterFlags,
  scheme?: string,
): { preset: string; params: CheckedParams } {
  const { preset = "as-printed", ...overrides } = readParameterFlags(flags, { scheme });
  return {
    preset: preset as string,
    params: parameters(preset as string, withSchemeFiles(overrides, [scheme], isParameter)),
  };
}
