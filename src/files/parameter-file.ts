import { dirname, resolve } from "node:path";
import { InputError, quote } from "../model/errors";
import { isModulePath, isSchemePath } from "../model/module-path";
import { isPartParameter } from "../model/parameters";
import { itemsOf } from "../problem/own-parts";
import { readJson } from "./read";

/**
 * Reads a JSON object of parameters by name. "version" is the format's, and may be left out. A parameter whose
 * name ends in "File", and the file of a scheme or a part, are paths from this file's folder.
 */
export function readParameterFile(path: string): Record<string, unknown> {
  const json = readJson(path);
  if (typeof json !== "object" || json === null || Array.isArray(json)) {
    throw new InputError(`${path} must hold one JSON object, such as {"preset": "lte", "trials": 200}.`);
  }
  const { version = 1, ...values } = json as Record<string, unknown>;
  if (version !== 1)
    throw new InputError(`${path} has version ${quote(version)}, and this release reads version 1.`);
  const placed = (name: string, value: unknown): unknown => {
    if (isPartParameter(name)) return withPathsFrom(dirname(path), value);
    const isScheme = /^schemes?$/.test(name);
    if (isScheme && Array.isArray(value)) return value.map((item) => placed(name, item));
    const isPath = isScheme
      ? isSchemePath(value)
      : name.endsWith("File") && typeof value === "string" && value;
    return isPath ? resolve(dirname(path), value as string) : value;
  };
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, placed(name, value)]));
}

/** The value of a parameter such as `modes`, with each file's whole path. Several items that hold a file become a list. */
export function withPathsFrom(folder: string, value: unknown): unknown {
  if (!itemsOf(value).some(isModulePath)) return value;
  const items = itemsOf(value).map((item) => (isModulePath(item) ? resolve(folder, item) : item));
  return items.length > 1 || Array.isArray(value) ? items : items[0];
}
