import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../model/errors";
import { attempt, isSameFile, statOf } from "./read";

/** Makes the folder, and fails now rather than after a long run if it cannot take files. */
export function prepareFolder(path: string): void {
  attempt("write to", path, () => {
    fs.mkdirSync(path, { recursive: true });
    fs.accessSync(path, fs.constants.W_OK);
  });
}

/** Fails now if the file cannot be written, or if it is one of `inputs`, which are named by what they are. */
export function prepareFile(path: string, inputs: [what: string, path: string | undefined][] = []): void {
  const found = statOf(path);
  if (found?.isDirectory()) throw new InputError(`Cannot write ${path}: it is a folder.`);
  if (!found || found.isFile()) prepareFolder(dirname(path));
  if (found) attempt("write", path, () => fs.accessSync(path, fs.constants.W_OK));
  const [what] = inputs.find(([, input]) => input && isSameFile(path, input)) ?? [];
  if (what) throw new InputError(`Writing ${path} would replace the ${what} itself. Choose another --out.`);
}

/** Replaces the file in one step, so that a crash or a full disk leaves the earlier one whole. */
export function writeFile(path: string, content: string): void {
  prepareFile(path);
  // A pipe or a device, such as /dev/stdout, must not be renamed away.
  if (statOf(path)?.isFile() === false) attempt("write", path, () => fs.writeFileSync(path, content));
  else changeFiles(new Map([[path, content]]));
}

interface Change {
  readonly path: string;
  /** Where `path` leads, if it is a symbolic link. */
  readonly target: string;
  readonly fresh?: string;
  readonly backup?: string;
}

/** Gives each path its content, or removes it for null. If one change fails, none is made. */
export function changeFiles(contents: ReadonlyMap<string, string | null>): void {
  const scratch: string[] = [];
  const beside = (path: string): string => {
    scratch.push(join(dirname(path), `.wsp-${randomBytes(6).toString("hex")}.tmp`));
    return scratch.at(-1)!;
  };
  const made: Change[] = [];
  try {
    // All that needs room on the disk comes first. What follows only renames.
    const changes = [...contents].map(([path, content]): Change => {
      if (content !== null) prepareFile(path);
      return attempt("write", path, () => {
        const earlier = fs.statSync(path, { throwIfNoEntry: false });
        const target = earlier && content !== null ? fs.realpathSync(path) : path;
        const fresh = content === null ? undefined : writeWhole(beside(target), content, earlier);
        return {
          path,
          target,
          fresh,
          backup: earlier && contents.size > 1 ? keep(target, beside(target)) : undefined,
        };
      });
    });
    for (const change of changes) {
      const { path, target, fresh } = change;
      attempt(fresh ? "write" : "remove", path, () =>
        fresh ? fs.renameSync(fresh, target) : fs.rmSync(target),
      );
      made.push(change);
    }
  } catch (error) {
    for (const { target, backup } of made) {
      if (backup) fs.renameSync(backup, target);
      else fs.rmSync(target);
    }
    throw error;
  } finally {
    for (const path of scratch) fs.rmSync(path, { force: true });
  }
}

/** Writes a new file through to the disk, with the permissions of the one that it will replace. */
function writeWhole(path: string, content: string, earlier: fs.Stats | undefined): string {
  const bytes = Buffer.from(content);
  const file = fs.openSync(path, "wx");
  try {
    try {
      if (earlier) fs.fchmodSync(file, earlier.mode);
      if (earlier) fs.fchownSync(file, earlier.uid, earlier.gid);
    } catch {
      // Only root may give a file away, and some disks know no owners.
    }
    fs.writeFileSync(file, bytes);
    fs.fsyncSync(file); // A network disk may report that it is full only now.
    const { size } = fs.fstatSync(file);
    if (size !== bytes.length) throw new Error(`only ${size} of ${bytes.length} bytes were stored`);
  } finally {
    fs.closeSync(file);
  }
  return path;
}

function keep(path: string, backup: string): string {
  try {
    fs.linkSync(path, backup);
  } catch {
    fs.copyFileSync(path, backup); // Not every disk has hard links.
  }
  return backup;
}
