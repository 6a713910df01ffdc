// Reads the texts of -p, with the words that wsp-lab itself knows.
import { readSetting, SettingText, type Wanted, type Warn } from "../files/setting-text";
import { isPartParameter, PARAMETERS } from "../model/parameters";
import { PART_KINDS } from "../problem/own-parts";
import { PRESETS } from "../problem/presets";
import { BUILT_IN_NAMES } from "./schemes";

/** Such a parameter may name files of code, and those may declare further parameters. */
export const namesFiles = (name: string): boolean =>
  isPartParameter(name) || /^schemes?$/.test(name) || name.endsWith("File");

const OUR_WORDS = [
  ...BUILT_IN_NAMES,
  ...Object.keys(PRESETS),
  ...Object.values(PART_KINDS).flatMap(({ builtIns }) => Object.keys(builtIns)),
  ...Object.values(PARAMETERS).flatMap(({ choices = [] }) => choices),
];

function wordsFor(name: string, { words = [] }: Wanted): readonly string[] {
  if (isPartParameter(name)) return Object.keys(PART_KINDS[name].builtIns);
  return name === "schemes" ? BUILT_IN_NAMES : [...words, ...OUR_WORDS];
}

/** `values` with each `SettingText` as its value, except those for which `wantedFor` has no answer yet. */
export function readTexts(
  values: Record<string, unknown>,
  wantedFor: (name: string) => Wanted | undefined,
  warn: Warn,
): Record<string, unknown> {
  const read = (name: string, value: unknown): unknown => {
    const wanted = wantedFor(name);
    if (!(value instanceof SettingText) || !wanted) return value;
    return readSetting(name, value.text, { ...wanted, words: wordsFor(name, wanted) }, warn);
  };
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, read(name, value)]));
}
