import { SettingText, type Wanted, type Warn } from "../files/setting-text";
import { PARAMETERS, type ParameterDefinition } from "../model/parameters";
import { namesFiles, readTexts } from "../runtime/settings";
import { declaredIn, definedInCells, OVERRIDES, parameterCells } from "./declared";
import type { Notebook } from "./document";
import { withOwnParameters } from "./own-parameters";

/** `typed` with each text of -p in the type that the notebook, or a file that it names, gives the parameter. */
export function readSettingTexts(
  notebook: Notebook,
  typed: Record<string, unknown>,
  folder: string,
  warn: Warn,
): Record<string, unknown> {
  const declared = declaredIn(parameterCells(notebook));
  const definitions = new Map<string, Partial<ParameterDefinition>>([
    ...Object.entries(PARAMETERS),
    ...definedInCells(notebook),
  ]);
  const wantedFor = (name: string): Wanted => {
    const own = definitions.get(name);
    const example = declared.get(name) ?? own?.value ?? own?.choices?.[0];
    const examples = [example].flat().filter((item) => typeof item === "string");
    // A notebook's list may hold the choices of any parameter.
    const choices = [...definitions.values()].flatMap((definition) => definition.choices ?? []);
    return { example, words: [...examples, ...choices] };
  };
  // The other names must be declared by files, which these values name.
  const isKnown = (name: string): boolean => declared.has(name) || definitions.has(name) || namesFiles(name);
  const values = readTexts(typed, (name) => (isKnown(name) ? wantedFor(name) : undefined), warn);
  if (declared.has(OVERRIDES) && Object.values(values).some((value) => value instanceof SettingText))
    for (const [name, definition] of Object.entries(withOwnParameters(notebook, values, folder).own))
      definitions.set(name, definition);
  return readTexts(values, wantedFor, warn);
}
