// Modes, objectives, knowledge and parameters from files: on this thread, and again on a worker.
import { resolve } from "node:path";
import "../files/rate-table"; // Lets the core read rateTableFile.
import type { Plan } from "../experiment/plan";
import { defineParameter } from "../model/define-parts";
import { isModulePath } from "../model/module-path";
import type { CheckedParams, Definitions, PartParameter } from "../model/parameters";
import type { Parameter } from "../model/parts";
import { isBuiltIn } from "../problem/built-ins";
import { checkParams } from "../problem/check-params";
import {
  attachParts,
  itemsOf,
  loadPartsWith,
  ownCodeInUse,
  ownParametersOf,
  ownPartsOf,
  partsInFile,
  plainDefinitionsOf,
  resolveParts,
  type OwnPart,
  type PartFile,
} from "../problem/own-parts";
import { loadModule, type Sources } from "./modules";

loadPartsWith((path) => {
  const sources: Sources = new Map();
  return { exported: loadModule(path, sources), file: { path: resolve(path), sources } };
});

/** What another thread needs to know the same parts. */
export interface PartRecipes {
  readonly files: { readonly kind: PartParameter; readonly file: PartFile }[];
  readonly parameters: Definitions;
}

/** The user's parts at any point of a sweep. */
export const ownCodeOf = ({ params, paramsAt }: Plan): OwnPart[] => [
  ...new Set([params, ...paramsAt].flatMap(ownCodeInUse)),
];

/** For a plan whose parts all came from files. */
export function listPartRecipes(plan: Plan): PartRecipes {
  return {
    files: ownCodeOf(plan).map(({ kind, file }) => ({ kind, file: file! })),
    parameters: plainDefinitionsOf(ownPartsOf(plan.params).filter(({ part }) => !isBuiltIn(part))),
  };
}

/** A plan that has come from another thread, with its parts again. */
export function withPartsFrom(plan: Plan, { files, parameters }: PartRecipes): Plan {
  const parts = files.flatMap(({ kind, file }) =>
    partsInFile(kind, loadModule(file.path, file.sources), file),
  );
  for (const [name, { value, meaning, range, choices }] of Object.entries(parameters)) {
    const part = defineParameter(name, { value, meaning, ...(range ?? { choices }) } as never);
    parts.push({ kind: "ownParameters", part });
  }
  const restored = (params: CheckedParams): CheckedParams => checkParams(attachParts({ ...params }, parts));
  return { ...plan, params: restored(plan.params), paramsAt: plan.paramsAt.map(restored) };
}

/** The parameters that files of parts or schemes declare, by name. This runs the files. */
export function parametersInFiles(paths: readonly string[]): Record<string, Parameter> {
  const parts: OwnPart[] = [];
  for (const path of paths) resolveParts("ownParameters", path, parts);
  return ownParametersOf(parts);
}

/** `values` with those files of `schemes` that declare parameters, if `values` has a name that needs them. */
export function withSchemeFiles(
  values: Record<string, unknown>,
  schemes: readonly unknown[],
  isKnown: (name: string) => boolean,
): Record<string, unknown> {
  if (Object.keys(values).every(isKnown)) return values;
  const files = schemes
    .filter(isModulePath)
    .filter((path) => Object.keys(parametersInFiles([path])).length > 0);
  return files.length > 0
    ? { ...values, ownParameters: [...itemsOf(values.ownParameters ?? []), ...files] }
    : values;
}
