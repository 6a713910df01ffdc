// A V8 snapshot of a process that has loaded the compiler, and parsed the types that nearly every notebook needs.
// Only the build makes one, so an installed package starts without.
import type ts from "@tslab/typescript-for-tslab";
import { statSync } from "node:fs";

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

const globals = globalThis as { wspSnapshot?: Snapshot };

/** Undefined unless this process started from one. */
export const snapshot = globals.wspSnapshot;

// Cells see no trace of it, and neither do the processes that they fork.
delete globals.wspSnapshot;
if (snapshot) process.execArgv = process.execArgv.filter((flag) => !flag.startsWith("--snapshot-blob="));
