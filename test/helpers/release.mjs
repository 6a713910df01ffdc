import assert from "node:assert/strict";
import { join } from "node:path";
import { read, ROOT } from "./files.mjs";

export const VERSIONS = ["0.1.0", "0.2.0"];

/** The folder with what a user of that release has stored. */
export const releaseFolder = (version) => join(ROOT, "test", "fixtures", `release-${version}`);
export const RELEASE = releaseFolder("0.1.0");
export const stored = (version, name) => JSON.parse(read(releaseFolder(version), name));

/** Every value of `then` is in `now`, to the last bit. An object may have gained fields. */
export function assertKept(now, then, where = "") {
  assert.notEqual(then, undefined, `Nothing is stored for ${where}`);
  if (typeof then !== "object" || then === null)
    return assert.equal(now, then, `${where}: ${now}, not ${then}`);
  assert.ok(typeof now === "object" && now !== null, `${where}: ${now}, not an object`);
  if (Array.isArray(then)) assert.equal(now?.length, then.length, `${where}.length`);
  for (const [key, value] of Object.entries(then)) assertKept(now?.[key], value, `${where}.${key}`);
}
