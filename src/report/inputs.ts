import { realpathSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { attempt, fileDigest, readBytes, statOf, textDigest } from "../files/read";
import { PACKAGE_ROOT } from "../files/package";
import type { FileRead } from "../kernel/protocol";
import type { Execution } from "../notebook/execute";
import type { Values } from "../notebook/inject";

/** A file that went into a report. */
export interface Input extends Pick<FileRead, "kind" | "sha256" | "source"> {
  /** From the notebook's folder, or the package's for one of its files; absolute if the notebook named it so. */
  readonly path: string;
  /** The parameter that named it. */
  readonly parameter?: string;
}

/** The kernel's working folder, in which no part is a symbolic link. */
const folderOf = (notebookPath: string): string =>
  attempt("read", notebookPath, () => realpathSync(dirname(notebookPath)));

export function inputsOf({ reads, parameters }: Execution, notebookPath: string): Input[] {
  const folder = folderOf(notebookPath);
  return reads.map(({ path, kind, isRelative, sha256, source }) => {
    if (kind === "package") return { path: path.replaceAll(sep, "/"), kind, sha256 };
    const [parameter, named] =
      Object.entries(parameters).find(
        ([, value]) => typeof value === "string" && resolve(folder, value) === path,
      ) ?? [];
    const movesAlong = parameter ? !isAbsolute(named as string) : isRelative || path.startsWith(folder + sep);
    return {
      path: movesAlong ? relative(folder, path).replaceAll(sep, "/") : path,
      kind,
      sha256,
      parameter,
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
    const { kind, sha256, parameter, source } = input;
    const moved = parameter === undefined ? undefined : values[parameter];
    const places =
      typeof moved === "string"
        ? [resolve(moved), resolve(folderOf(notebookPath), moved)]
        : [locate(input, notebookPath)];
    const path = places.find((place) => statOf(place)?.isFile());
    const advice = parameter
      ? ` If it has moved, give -p ${parameter}=FILE.`
      : source === undefined
        ? ""
        : " The report shows its source as it was.";
    const what = kind === "source" ? "The imported file" : "The data file";
    if (!path) return `${what} ${places[0]} is missing.${advice}`;
    const digest = source === undefined ? fileDigest(path) : textDigest(readBytes(path).toString());
    return digest === sha256 ? [] : `${what} ${path} has changed.${advice}`;
  });
}
