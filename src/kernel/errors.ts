import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { isUsersCode } from "../files/package";
import { findSourceLine, type SourceLine } from "./compiler";

const MAX_CHARS = 4000;

/** An error as Jupyter's protocol has it. Clients show the traceback alone, so it holds the name and the value too. */
export interface ErrorContent {
  readonly ename: string;
  readonly evalue: string;
  readonly traceback: string[];
}

/** What was thrown, with the lines of the user's code that led to it. `label` names the running cell. */
export function describeError(error: unknown, label: string): ErrorContent {
  if (!(error instanceof Error)) {
    const evalue =
      shortened(typeof error === "string" ? error : inspect(error)) || "An empty string was thrown.";
    return { ename: "Error", evalue, traceback: evalue.split("\n") };
  }
  const locations = (error.stack ?? "")
    .split("\n")
    .flatMap((frame) => (/^\s+at /.test(frame) ? (findSourceLine(frame) ?? inLocalFile(frame) ?? []) : []));
  const [inner, ...outer] = new Set(locations.map((location) => describeLocation(location, label)));
  const where = inner ? ` (${inner}${outer.length > 0 ? `, from ${outer.at(-1)}` : ""})` : "";
  const needsImport = /^ERR_(REQUIRE_|PACKAGE_PATH_NOT_EXPORTED)/.test(
    (error as NodeJS.ErrnoException).code ?? "",
  );
  const [ename, evalue] = [String(error.name), shortened(String(error.message))];
  const text =
    `${ename}: ${evalue}${where}` +
    (needsImport ? '\nLoad a package that is ESM only with await import("name").' : "") +
    (error.cause instanceof Error
      ? `\nCaused by ${error.cause.name}: ${shortened(error.cause.message)}`
      : "");
  return { ename, evalue, traceback: text.split("\n") };
}

/** A frame is "at PATH:1:2" or "at name (PATH:1:2)". A path may hold brackets, so its root marks its start. */
const FRAME = /^\s+at (?:async |.*? \()??((?:file:\/\/|[A-Za-z]:[\\/]|[\\/]).*):(\d+):\d+\)?$/;

/** A frame in a user's file that tslab did not compile. */
function inLocalFile(frame: string): SourceLine | undefined {
  const [, location, line] = FRAME.exec(frame) ?? [];
  if (!location) return undefined;
  const file = location.startsWith("file:") ? fileURLToPath(location) : location;
  return isUsersCode(file) ? { file, label: "", line: Number(line) } : undefined;
}

function describeLocation({ file, label, line }: SourceLine, runningLabel: string): string {
  if (file) return `line ${line} of ${relative(".", file).startsWith("..") ? file : relative(".", file)}`;
  return label === runningLabel ? `line ${line}` : `line ${line} of ${label}`;
}

/** Both ends of a long text. */
export function shortened(text: string): string {
  return text.length > MAX_CHARS ? `${text.slice(0, MAX_CHARS / 2)} … ${text.slice(-MAX_CHARS / 2)}` : text;
}
