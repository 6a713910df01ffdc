import { isAbsolute, relative } from "node:path";
import { inspect } from "node:util";
import { isUsersCode } from "../files/package";
import { placeOf, type Place } from "./compiler";

const MAX_CHARS = 4000;

/** What was thrown, with the lines of the user's code that led to it. `label` names the running cell. */
export function describeError(error: unknown, label: string): string {
  if (!(error instanceof Error)) return shortened(typeof error === "string" ? error : inspect(error));
  const places = (error.stack ?? "")
    .split("\n")
    .flatMap((frame) => (/^\s+at /.test(frame) ? (placeOf(frame) ?? inLocalFile(frame) ?? []) : []));
  const [inner, ...outer] = new Set(places.map((place) => describePlace(place, label)));
  const where = inner ? ` (${inner}${outer.length > 0 ? `, from ${outer.at(-1)}` : ""})` : "";
  const needsImport = /^ERR_(REQUIRE_|PACKAGE_PATH_NOT_EXPORTED)/.test(
    (error as NodeJS.ErrnoException).code ?? "",
  );
  return (
    `${error.name}: ${shortened(String(error.message))}${where}` +
    (needsImport ? '\nLoad a package that is ESM only with await import("name").' : "") +
    (error.cause instanceof Error ? `\nCaused by ${error.cause.name}: ${shortened(error.cause.message)}` : "")
  );
}

/** A frame in a user's file that tslab did not compile. */
function inLocalFile(frame: string): Place | undefined {
  const [, path, line] = /(?:\(|at (?:async )?)(?:file:\/\/)?([^(]+):(\d+):\d+\)?$/.exec(frame) ?? [];
  return path && isAbsolute(path) && isUsersCode(path)
    ? { file: path, label: "", line: Number(line) }
    : undefined;
}

function describePlace({ file, label, line }: Place, runningLabel: string): string {
  if (file) return `line ${line} of ${relative(".", file).startsWith("..") ? file : relative(".", file)}`;
  return label === runningLabel ? `line ${line}` : `line ${line} of ${label}`;
}

/** Both ends of a long text. */
export function shortened(text: string): string {
  return text.length > MAX_CHARS ? `${text.slice(0, MAX_CHARS / 2)} … ${text.slice(-MAX_CHARS / 2)}` : text;
}
