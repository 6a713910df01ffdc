// What `wsp report` may replace in its folder: only what it wrote, and nobody has changed since.
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { attempt, isSameFile, tryStat, textDigest } from "../files/read";
import { checkSeal } from "../files/seal";
import { changeFiles, prepareFile, prepareFolder } from "../files/write";
import { InputError } from "../model/errors";
import { matchesPage, unrecordedFiles } from "./first-release";
import { GENERATOR } from "./page";
import { parseRecord } from "./record";

/** A file's text with its byte-order mark, or undefined if there is none. */
function textAt(path: string): string | undefined {
  return tryStat(path)?.isFile() ? attempt("read", path, () => readFileSync(path, "utf8")) : undefined;
}

function refuse(path: string, why: string): never {
  throw new InputError(`${path} ${why}, and would be replaced. Move it away, or choose another --out.`);
}

const CHANGED = "was changed after wsp report wrote it";

function checkPage(path: string): string | undefined {
  prepareFile(path);
  const html = textAt(path);
  if (html !== undefined && !html.includes(GENERATOR)) refuse(path, "was not written by wsp report");
  if (html !== undefined && checkSeal(html) === "broken") refuse(path, CHANGED);
  return html;
}

export function checkIndex(folder: string): void {
  checkPage(join(folder, "index.html"));
}

/** Refuses an earlier page or executed copy that must stay. Returns the digests of the CSV files written with them. */
function earlierFiles(folder: string, name: string): Map<string, string> {
  const html = checkPage(join(folder, `${name}.html`));
  const record = html === undefined ? undefined : tried(() => parseRecord(html, name));
  const path = join(folder, `${name}.ipynb`);
  const text = textAt(path);
  let files = record?.notebook === name ? (record.files ?? unrecordedFiles(record)) : undefined;
  if (text !== undefined) {
    const copy = tried(() => JSON.parse(text));
    const stamp = copy?.metadata?.wsp_report;
    if (!stamp)
      throw new InputError(`The executed copy would replace the notebook ${path}. Choose another --out.`);
    if (stamp.files ? checkSeal(text) !== "whole" : !matchesPage(text, copy, html))
      refuse(
        path,
        html === undefined && !stamp.files ? "may have been changed, as its report is gone" : CHANGED,
      );
    files ??= stamp.files;
  }
  const isOwn = (file: string): boolean =>
    file === basename(file) && file.startsWith(name) && file.endsWith(".csv");
  return new Map(Object.entries(files ?? {}).filter(([file]) => isOwn(file)));
}

function tried<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function isUnchanged(path: string, digest: string | undefined): boolean {
  const text = digest && textAt(path);
  return text !== undefined && textDigest(text) === digest;
}

/** Refuses, before anything runs, what is known by then to be in the way. */
export function checkTargets(runs: readonly { name: string; path: string }[], folder: string): void {
  prepareFolder(folder);
  checkIndex(folder);
  const taken = new Map([["index", "the front page"]]);
  for (const { name, path } of runs) {
    const other = taken.get(name.toLowerCase());
    if (other)
      throw new InputError(`${path} and ${other} would both write ${name}.html. Rename the notebook.`);
    taken.set(name.toLowerCase(), path);
    const copy = join(folder, `${name}.ipynb`);
    if (isSameFile(copy, path))
      throw new InputError(`The executed copy would replace the notebook ${copy}. Choose another --out.`);
    earlierFiles(folder, name);
    const data = join(folder, `${name}.csv`);
    if (existsSync(data) && !existsSync(copy) && !existsSync(join(folder, `${name}.html`)))
      refuse(data, "belongs to no report");
  }
}

/** Writes the files of one report, all or none, and removes the CSV files that only its earlier run had. */
export function replaceReport(
  folder: string,
  name: string,
  contents: Map<string, string>,
  inputs: string[],
): void {
  const earlier = earlierFiles(folder, name);
  const isInput = (path: string): boolean => inputs.some((input) => isSameFile(input, path));
  const changes = new Map<string, string | null>();
  for (const [file, digest] of earlier) {
    const path = join(folder, file);
    // On some disks a name in another letter case is the same file.
    const isWritten = [...contents.keys()].some((each) => isSameFile(join(folder, each), path));
    if (!isWritten && isUnchanged(path, digest) && !isInput(path)) changes.set(path, null);
  }
  for (const [file, content] of contents) {
    const path = join(folder, file);
    if (isInput(path)) refuse(path, "was read by the notebook");
    const isOurs = [earlier.get(file), textDigest(content)].some((digest) => isUnchanged(path, digest));
    if (file.endsWith(".csv") && existsSync(path) && !isOurs)
      refuse(path, earlier.has(file) ? CHANGED : "belongs to no report of this notebook");
    changes.set(path, content);
  }
  changeFiles(changes);
}
