// The files that `wsp drops` writes: their names, what fits into them, and which earlier files they may replace.
import { readdirSync, statfsSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { sizeOf, type ArrayBatch } from "../../model/arrays";
import { InputError } from "../../model/errors";
import { attempt, tryStat } from "../read";
import type { SealState } from "../seal";
import { draftPathFor } from "../write";
import { arrayFormatFor, type NetworkSet } from "./array-file";
import { BytesOnDisk } from "./bytes";

/** A ZIP archive without extensions ends at 4 GB, and a variable of MATLAB's version 5 at 2 GB. */
const MAX_FILE_BYTES = 4e9;
const MAX_ARRAY_BYTES = 2e9;

type SetSize = Omit<NetworkSet, "batches">;

const rowBytes = ({ byNetwork }: ArrayBatch): number[] =>
  Object.values(byNetwork).map(({ shape }) => 8 * sizeOf(shape.slice(1)));

/** What one network takes in a file. */
export const networkBytes = (layout: ArrayBatch): number =>
  rowBytes(layout).reduce((sum, bytes) => sum + bytes);

/** Whether a file is one of ours, and still as we wrote it. One that cannot be read may be anyone's. */
function stateOf(path: string): SealState {
  const { read, isUntouched } = arrayFormatFor(path);
  try {
    const bytes = new BytesOnDisk(path);
    const arrays = read(bytes);
    if (!["key", "primary_gain_db", "wsp_w"].every((name) => arrays.has(name))) return "none";
    return isUntouched(bytes) ? "whole" : "broken";
  } catch {
    return "none";
  }
}

/** A file that will be written. */
export class Target {
  /** How the earlier file was when it was found to be ours. */
  private checkedAs?: string;

  constructor(readonly path: string) {}

  /** Refuses to replace a user's file. Call it again before replacing: answers may have been saved in the meantime. */
  checkReplaceable(): void {
    const { path } = this;
    draftPathFor(path);
    const earlier = tryStat(path);
    const stamp = earlier && `${earlier.ino} ${earlier.size} ${earlier.mtimeNs}`;
    if (!earlier?.size || stamp === this.checkedAs) return;
    const state = stateOf(path);
    if (state !== "whole") {
      const cause =
        state === "broken"
          ? "was changed after wsp drops wrote it"
          : "was not written by wsp drops, or not as it is now";
      throw new InputError(`${path} ${cause}, and would be replaced. Move it away, or choose another --out.`);
    }
    this.checkedAs = stamp;
  }
}

/** Refuses names, words and sizes that the format of `path` cannot hold. */
export function checkFormat(path: string, { count, layout }: SetSize): void {
  const fault = arrayFormatFor(path).faultIn(layout);
  if (fault) throw new InputError(`Cannot write ${path}: ${fault}, or write an .npz file.`);
  const most = Math.floor(
    Math.min(MAX_FILE_BYTES / networkBytes(layout), MAX_ARRAY_BYTES / Math.max(...rowBytes(layout))),
  );
  if (count > most)
    throw new InputError(
      `${count} networks are too many for ${path}, which can hold ${most}. Take fewer trials; without a notebook, --first-trial splits them among files.`,
    );
}

/** Undefined where the disk does not tell. */
function freeBytesIn(folder: string): number | undefined {
  try {
    const { blocks, bfree, bsize } = statfsSync(folder);
    return blocks > 0 ? bfree * bsize : undefined;
  } catch {
    return undefined;
  }
}

/** An earlier file gives its room back only when its successor is whole. */
function checkRoom(paths: readonly string[], sets: readonly SetSize[]): void {
  const usedByDisk = new Map<bigint | undefined, number>();
  paths.forEach((path, index) => {
    const folder = dirname(draftPathFor(path));
    const disk = tryStat(folder)?.dev;
    const neededBytes = (usedByDisk.get(disk) ?? 0) + sets[index].count * networkBytes(sets[index].layout);
    const freeBytes = freeBytesIn(folder) ?? Infinity;
    if (neededBytes > freeBytes)
      throw new InputError(
        `Cannot write ${path}: the networks need ${Math.ceil(neededBytes / 1e6)} MB, and the disk has ${Math.floor(freeBytes / 1e6)} MB free.`,
      );
    usedByDisk.set(disk, neededBytes - Number(tryStat(path)?.size ?? 0));
  });
}

const numbered = (out: string, number: string): string =>
  `${out.slice(0, -extname(out).length)}-${number}${extname(out)}`;

/** A file for each set, numbered if there are several. Whatever would stop one of them is refused now. */
export function planTargets(out: string, sets: readonly SetSize[]): Target[] {
  const digits = String(sets.length).length;
  const paths = sets.map((_, i) =>
    sets.length > 1 ? numbered(out, String(i + 1).padStart(digits, "0")) : out,
  );
  paths.forEach((path, index) => checkFormat(path, sets[index]));
  const targets = paths.map((path) => new Target(path));
  for (const target of targets) target.checkReplaceable();
  checkRoom(paths, sets);
  return targets;
}

/** The files beside `out` that have one of its numbered names. */
function numberedFiles(out: string): string[] {
  const folder = dirname(out);
  const isNumbered = (name: string): boolean =>
    name === numbered(basename(out), /-(\d{1,3})\.\w+$/.exec(name)?.[1] ?? "1");
  return attempt("read", folder, () => readdirSync(folder))
    .filter(isNumbered)
    .map((name) => join(folder, name));
}

/** For a run that does not know yet how many files it will write: refuses a user's file under any of their names. */
export function checkPossibleTargets(out: string): void {
  for (const path of [out, ...numberedFiles(out)]) new Target(path).checkReplaceable();
}

/** A script that reads all the numbered files would mix those of an earlier, longer list with the new ones. */
export function leftoverWarning(out: string, targets: readonly Target[]): string | undefined {
  if (targets.length < 2) return undefined;
  const isNew = (file: string): boolean => targets.some(({ path }) => basename(path) === basename(file));
  const leftovers = numberedFiles(out).filter((file) => !isNew(file));
  return leftovers.length > 0
    ? `Beside the new files, this run leaves older ones of such a name: ${leftovers.join(", ")}.`
    : undefined;
}
