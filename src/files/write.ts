import * as fs from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../model/errors";
import { draftBeside, sweepDraftsAtEnd } from "./drafts";
import { attempt, isSameFile, tryStat } from "./read";
import { removeFile, retryWhileInUse } from "./retry";
import { holdSignals } from "./signals";

/** Makes the folder, and fails now rather than after a long run if it cannot take files. */
export function prepareFolder(path: string): void {
  attempt("write to", path, () => {
    fs.mkdirSync(path, { recursive: true });
    fs.accessSync(path, fs.constants.W_OK);
  });
}

/** Fails now if the file cannot be written, or if it is one of `inputs`, which are named by what they are. */
export function prepareFile(path: string, inputs: [what: string, path: string | undefined][] = []): void {
  const found = tryStat(path);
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
  if (tryStat(path)?.isFile() === false) return attempt("write", path, () => fs.writeFileSync(path, content));
  const write = (): void => changeFiles(new Map([[path, content]]));
  if (holdsSignals) write();
  else sweepDraftsAtEnd(dirname(writableTarget(path)), write);
}

/** The regular file that `path` leads to, also through a symbolic link. Fails if that file cannot be written. */
function writableTarget(path: string): string {
  prepareFile(path);
  const earlier = tryStat(path);
  if (earlier?.isFile() === false) throw new InputError(`Cannot write ${path}: it is not a regular file.`);
  return earlier ? fs.realpathSync(path) : path;
}

/** A new name on the disk that `path` leads to. Fails if `path` cannot be written. */
export function draftPathFor(path: string): string {
  return draftBeside(writableTarget(path));
}

/** A file that is written beside its target, and replaces the target only when it is whole. */
export class Draft {
  /** Where the path leads, if it is a symbolic link. */
  readonly target: string;
  readonly draftPath: string;
  private descriptor?: number;
  private size = 0;

  constructor(readonly path: string) {
    this.target = writableTarget(path);
    this.draftPath = draftBeside(this.target);
  }

  /** Makes the draft, with the permissions of the file that it will replace. */
  open(): void {
    const earlier = tryStat(this.target);
    this.descriptor = attempt("write", this.path, () => fs.openSync(this.draftPath, "wx"));
    try {
      if (earlier) fs.fchmodSync(this.descriptor, Number(earlier.mode));
      if (earlier) fs.fchownSync(this.descriptor, Number(earlier.uid), Number(earlier.gid));
    } catch {
      // Only root may give a file away, and some disks know no owners.
    }
  }

  append(content: string | Buffer): void {
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    attempt("write", this.path, () => fs.writeFileSync(this.descriptor!, bytes));
    this.size += bytes.length;
  }

  /** For a file whose parts are not made in order. They must leave no gap. */
  writeAt(bytes: Uint8Array, position: number): void {
    attempt("write", this.path, () => {
      for (let done = 0; done < bytes.length;)
        done += fs.writeSync(this.descriptor!, bytes, done, bytes.length - done, position + done);
    });
    this.size += bytes.length;
  }

  /** Moves what is written so far to the disk while this thread goes on. Await it before `close` or `discard`. */
  async flush(): Promise<void> {
    const failure = await new Promise<Error | null>((resolve) => fs.fdatasync(this.descriptor!, resolve));
    if (failure)
      attempt("write", this.path, () => {
        throw failure;
      });
  }

  /** Gets all of it onto the disk. A network disk may report that it is full only now. */
  close(): void {
    const { descriptor } = this;
    if (descriptor === undefined) return;
    attempt("write", this.path, () => {
      fs.fsyncSync(descriptor);
      const { size } = fs.fstatSync(descriptor);
      if (size !== this.size) throw new Error(`only ${size} of ${this.size} bytes were stored`);
      this.descriptor = undefined;
      fs.closeSync(descriptor);
    });
  }

  finish(): void {
    this.close();
    attempt("write", this.path, () => rename(this.draftPath, this.target));
  }

  /** Drops what `finish` has not put in place. */
  discard(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
    removeFile(this.draftPath);
  }
}

interface Change {
  readonly target: string;
  /** Undefined to remove the target. */
  readonly file?: Draft;
  backup?: string;
}

let holdsSignals = false;

/**
 * Makes Ctrl-C wait for `changeFiles`. This is for a program that returns to the event loop after it writes, as the
 * commands do: until that return, Ctrl-C stops nothing.
 */
export function holdSignalsWhileWriting(): void {
  holdsSignals = true;
}

/** Gives each path its content, or removes it for null. If one change fails, none is made. */
export function changeFiles(contents: ReadonlyMap<string, string | Buffer | null>): void {
  const changes: Change[] = [];
  let made = 0;
  const releaseSignals = holdsSignals ? holdSignals() : undefined;
  try {
    // All that needs room on the disk comes first. What follows only renames.
    for (const [path, content] of contents) {
      const file = content === null ? undefined : new Draft(path);
      const change: Change = { target: file?.target ?? path, file };
      changes.push(change);
      file?.open();
      file?.append(content!);
      file?.close();
      if (contents.size > 1 && tryStat(path))
        attempt("write", path, () => keep(change.target, (change.backup = draftBeside(change.target))));
    }
    for (const { target, file } of changes) {
      if (file) file.finish();
      else attempt("remove", target, () => removeFile(target));
      made++;
    }
  } catch (error) {
    for (const { target, backup } of changes.slice(0, made)) {
      if (backup) rename(backup, target);
      else removeFile(target);
    }
    throw error;
  } finally {
    void releaseSignals?.();
    for (const { file, backup } of changes) {
      file?.discard();
      if (backup) removeFile(backup);
    }
  }
}

function rename(from: string, to: string): void {
  retryWhileInUse(() => fs.renameSync(from, to));
}

function keep(path: string, backup: string): void {
  try {
    fs.linkSync(path, backup);
  } catch {
    retryWhileInUse(() => fs.copyFileSync(path, backup)); // Not every disk has hard links.
  }
}
