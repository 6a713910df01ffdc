import { isUtf8 } from "node:buffer";
import { accessSync, constants, existsSync, mkdirSync, readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { decode } from "iconv-lite";
import { sync as writeAtomic } from "write-file-atomic";
import { InputError } from "../model/errors";
import { LIMITS } from "../model/limits";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ENOTDIR: "a part of the path is a file, not a folder",
  EEXIST: "a part of the path is a file, not a folder",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
};

function attempt<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot ${verb} ${path}: ${CAUSES[code ?? ""] ?? message}.`);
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

/** Text from UTF-8, from UTF-16 with or without a byte-order mark, or else from Windows-1252, which is a guess. */
export function readText(path: string, onGuess?: () => void): string {
  const bytes = readBytes(path);
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return decode(bytes, "utf-16le");
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return decode(bytes, "utf-16be");
  if (isUtf8(bytes)) return decode(bytes, "utf-8");
  onGuess?.();
  return decode(bytes, "windows-1252");
}

export function readJson(path: string): unknown {
  const text = readText(path);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${path} is not valid JSON: ${(error as Error).message}`);
  }
}

/** Makes the folder, and fails now rather than after a long run if it cannot take files. */
export function prepareFolder(path: string): void {
  attempt("write to", path, () => {
    mkdirSync(path, { recursive: true });
    accessSync(path, constants.W_OK);
  });
}

/** `prepareFolder` for a file's folder. */
export function prepareFile(path: string): void {
  prepareFolder(dirname(path));
  if (existsSync(path) && statSync(path).isDirectory())
    throw new InputError(`Cannot write ${path}: it is a folder.`);
}

/** Replaces the file in one step, so that a crash leaves the earlier one whole. */
export function writeFile(path: string, content: string): void {
  prepareFile(path);
  attempt("write", path, () => writeAtomic(path, content));
}
