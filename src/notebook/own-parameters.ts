// The parameters of the user's own that a notebook can be given.
import { withPathsFrom } from "../files/parameter-file";
import { tryStat } from "../files/read";
import { isModulePath } from "../model/module-path";
import { isParameter } from "../model/parameters";
import type { Parameter } from "../model/parts";
import { PART_PARAMETER_DEFINITIONS } from "../problem/built-ins";
import { itemsOf } from "../problem/own-parts";
import { parametersInFiles, withSchemeFiles } from "../runtime/part-files";
import { namesFiles } from "../runtime/settings";
import { declaredIn, definedInCells, parameterCells, writtenParameters } from "./declared";
import type { Notebook } from "./document";

export interface OwnParameters {
  /** The values that were given, with any scheme's file that declares a parameter under `ownParameters`. */
  readonly values: Record<string, unknown>;
  /** Declared by built-in parts, and by the files of code that the notebook's parameters name. */
  readonly own: Record<string, Parameter>;
  /** Defined in the notebook's cells. */
  readonly namesInCells: string[];
}

/** Runs those files only if some given name is neither ours nor the notebook's. */
export function withOwnParameters(
  notebook: Notebook,
  given: Record<string, unknown>,
  folder: string,
): OwnParameters {
  const namesInCells = [...definedInCells(notebook).keys()];
  const declared = declaredIn(parameterCells(notebook));
  const isKnown = (name: string): boolean =>
    name === "preset" || isParameter(name) || declared.has(name) || namesInCells.includes(name);
  const ofBuiltIns = Object.fromEntries(
    Object.entries(PART_PARAMETER_DEFINITIONS).filter(([name]) => !namesInCells.includes(name)),
  );
  if (Object.keys(given).every(isKnown)) return { values: given, own: ofBuiltIns, namesInCells };

  const written = writtenParameters(notebook);
  const filesIn = (values: Record<string, unknown>, name: string): string[] => {
    const value = Object.hasOwn(values, name)
      ? withPathsFrom(".", values[name])
      : withPathsFrom(folder, written[name]);
    // Any other parameter may hold a word that only ends like a file.
    return itemsOf(value)
      .filter(isModulePath)
      .filter((path) => namesFiles(name) || tryStat(path)?.isFile());
  };
  const schemeFiles = ["scheme", "schemes"]
    .filter((name) => declared.has(name))
    .flatMap((name) => filesIn(given, name));
  const values = withSchemeFiles(given, schemeFiles, isKnown);
  const files = Object.keys({ ...written, ...values }).flatMap((name) => filesIn(values, name));
  return { values, own: { ...ofBuiltIns, ...parametersInFiles([...new Set(files)]) }, namesInCells };
}
