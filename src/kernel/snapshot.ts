// A V8 snapshot of a process that has loaded the compiler, and parsed the types that nearly every notebook needs.
// Only the build makes one, so an installed package starts without.
import type ts from "@tslab/typescript-for-tslab";
import { statSync } from "node:fs";
import { join } from "node:path";
import { textDigest } from "../files/read";

export interface Snapshot {
  readonly compiler: typeof ts;
  /** By file name, with the `editionOf` the file that was parsed. */
  readonly declarations: ReadonlyMap<string, { readonly edition: string; readonly file: ts.SourceFile }>;
}

/** Changes when the file does. */
export function editionOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.size} ${stats?.mtimeMs}`;
}

/** A snapshot holds paths, and suits only the very Node that made it. So both are in its name. */
export function snapshotFile(): string {
  const key = textDigest([__dirname, process.version, editionOf(process.execPath)].join());
  return join(__dirname, `${key.slice(0, 16)}.snapshot`);
}

const globals = globalThis as { wspSnapshot?: Snapshot };

/** Undefined unless this process started from one. */
export const snapshot = globals.wspSnapshot;

// Cells see no trace of it, and neither do the processes that they fork.
delete globals.wspSnapshot;
if (snapshot) process.execArgv = process.execArgv.filter((flag) => !flag.startsWith("--snapshot-blob="));
