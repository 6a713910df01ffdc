import { createHash } from "node:crypto";
import { closeSync, openSync, readFileSync, readSync, statSync, type BigIntStats } from "node:fs";
import { InputError } from "../model/errors";
import { LIMITS } from "../model/limits";
import { decodeText } from "./encoding";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ENOTDIR: "a part of the path is a file, not a folder",
  EEXIST: "a part of the path is a file, not a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "your disk quota is used up",
  EFBIG: "the file would pass the size limit (see ulimit -f)",
  EROFS: "the disk is read-only",
};

/** A failure of the file system in plain words. */
export function describeFileError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return CAUSES[code ?? ""] ?? message;
}

/** Runs `action`, and turns its failure into an InputError with the path and the cause. */
export function attempt<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`Cannot ${verb} ${path}: ${describeFileError(error)}.`);
  }
}

export function readBytes(path: string): Buffer {
  return attempt("read", path, () => {
    const { size } = statSync(path);
    if (size > LIMITS.fileBytes)
      throw new Error(`it has ${size} bytes, and the limit is ${LIMITS.fileBytes}`);
    return readFileSync(path);
  });
}

export function readText(path: string): string {
  return decodeText(readBytes(path)).text;
}

export function readJson(path: string): unknown {
  const text = readText(path);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${path} is not valid JSON: ${(error as Error).message}`);
  }
}

/** What is at `path`; undefined if nothing is, or if it cannot be reached. */
export function tryStat(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Whether two paths lead to one existing file, also through links or in another letter case. */
export function isSameFile(first: string, second: string): boolean {
  const [a, b] = [tryStat(first), tryStat(second)];
  return a !== undefined && a.isFile() && a.dev === b?.dev && a.ino === b.ino;
}

/** The SHA-256 of a text, whichever line ends it has: git and editors change them. */
export function textDigest(text: string): string {
  return createHash("sha256").update(text.replaceAll("\r\n", "\n")).digest("hex");
}

/** The SHA-256 of a file of any size, as sha256sum gives it. */
export function fileDigest(path: string): string {
  return attempt("read", path, () => {
    const hash = createHash("sha256");
    const chunk = Buffer.allocUnsafe(2 ** 20);
    const file = openSync(path, "r");
    try {
      for (let size; (size = readSync(file, chunk)) > 0;) hash.update(chunk.subarray(0, size));
    } finally {
      closeSync(file);
    }
    return hash.digest("hex");
  });
}
