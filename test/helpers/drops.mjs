import assert from "node:assert/strict";
import { wspWith } from "./files.mjs";

export const flagsOf = (changes) =>
  Object.entries(changes).flatMap(([name, value]) => ["-p", `${name}=${value}`]);

/** Starts wsp drops under the preset lte. */
export const startDrops = (cwd, out, changes, ...more) =>
  wspWith({ cwd }, "drops", "--preset=lte", "--out", out, ...flagsOf(changes), ...more);

/** Runs wsp drops, which must succeed. */
export async function drops(...args) {
  const { status, stderr } = await startDrops(...args);
  assert.equal(status, 0, stderr);
}
