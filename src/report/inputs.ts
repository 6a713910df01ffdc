import { realpathSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { PACKAGE_ROOT } from "../files/package";
import { attempt, fileDigest, readBytes, tryStat, textDigest } from "../files/read";
import type { FileRead } from "../kernel/protocol";
import { isCodePath } from "../model/module-path";
import { isPartParameter } from "../model/parameters";
import type { Execution } from "../notebook/execute";
import type { Values } from "../notebook/inject";
import { itemsOf } from "../problem/own-parts";

/** A file that went into a report. */
export interface Input extends Pick<FileRead, "kind" | "sha256" | "source"> {
  /** From the notebook's folder, or the package's for one of its files; absolute if the notebook named it so. */
  readonly path: string;
  /** The parameter that named it, or that named the file of code beside which it lies. */
  readonly parameter?: string;
  /** The index in that parameter's list. */
  readonly item?: number;
  /** The input's path from the folder of the code file that `parameter` names. */
  readonly beside?: string;
}

/** The kernel's working folder, in which no part is a symbolic link. */
const folderOf = (notebookPath: string): string =>
  attempt("read", notebookPath, () => realpathSync(dirname(notebookPath)));

const listedIn = (parameter: string, value: unknown): unknown[] =>
  isPartParameter(parameter) ? itemsOf(value) : [value].flat();

export function listInputs({ reads, parameters }: Execution, notebookPath: string): Input[] {
  const folder = folderOf(notebookPath);
  const slashes = (path: string): string => path.replaceAll(sep, "/");
  const named = Object.entries(parameters).flatMap(([parameter, value]) =>
    listedIn(parameter, value).flatMap((text, i, items) =>
      typeof text === "string"
        ? {
            parameter,
            item: Array.isArray(value) || items.length > 1 ? i : undefined,
            text,
            path: resolve(folder, text),
          }
        : [],
    ),
  );
  return reads.map(({ path, kind, isRelative, sha256, source }) => {
    if (kind === "package") return { path: slashes(path), kind, sha256 };
    const own = named.find((each) => each.path === path);
    const isInside = path.startsWith(folder + sep);
    // What a scheme's file imports moves with that file.
    const from = (each: { path: string }): string => relative(dirname(each.path), path);
    const [module] = named
      .filter(
        (each) =>
          isCodePath(each.text) && isAbsolute(each.text) && !isInside && (kind === "source" || !isRelative),
      )
      .filter((each) => kind === "source" || !from(each).startsWith(".."))
      .sort((a, b) => from(a).length - from(b).length);
    const anchor = own ?? module;
    const movesAlong = anchor ? !isAbsolute(anchor.text) : isRelative || isInside;
    const beside = !own && module ? slashes(from(module)) : undefined;
    return {
      path: movesAlong ? slashes(relative(folder, path)) : path,
      kind,
      sha256,
      parameter: anchor?.parameter,
      item: anchor?.item,
      beside,
      source,
    };
  });
}

/** Where a run of the notebook at `notebookPath` finds the input. */
export function locate({ path, kind }: Input, notebookPath: string): string {
  return resolve(kind === "package" ? PACKAGE_ROOT : folderOf(notebookPath), path);
}

/** A line for each input that is missing or not as it was. `values` may say where one has moved. */
export function changedInputs(inputs: readonly Input[], notebookPath: string, values: Values): string[] {
  return inputs.flatMap((input) => {
    const { kind, sha256, parameter, item = 0, beside, source } = input;
    const moved = parameter === undefined ? undefined : listedIn(parameter, values[parameter])[item];
    const candidates =
      typeof moved === "string"
        ? [resolve(moved), resolve(folderOf(notebookPath), moved)].map((candidate) =>
            beside ? resolve(dirname(candidate), beside) : candidate,
          )
        : [locate(input, notebookPath)];
    const path = candidates.find((candidate) => tryStat(candidate)?.isFile());
    const advice =
      source !== undefined
        ? " The report shows its source as it was."
        : parameter
          ? ` If it has moved, give -p ${parameter}=FILE.`
          : "";
    const what = kind === "source" ? "The imported file" : "The data file";
    if (!path) return `${what} ${candidates[0]} is missing.${advice}`;
    const digest = source === undefined ? fileDigest(path) : textDigest(readBytes(path).toString());
    return digest === sha256 ? [] : `${what} ${path} has changed.${advice}`;
  });
}
