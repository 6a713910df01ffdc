import assert from "node:assert/strict";
import { join } from "node:path";
import { read, ROOT } from "./files.mjs";

export const RELEASE = join(ROOT, "test", "fixtures", "release-0.1.0");
export const stored = (name) => JSON.parse(read(RELEASE, name));

/** Every value of `then` is in `now`, to the last bit. An object may have gained fields. */
export function assertKept(now, then, where = "") {
  if (typeof then !== "object" || then === null)
    return assert.equal(now, then, `${where}: ${now}, not ${then}`);
  if (Array.isArray(then)) assert.equal(now?.length, then.length, `${where}.length`);
  for (const [key, value] of Object.entries(then)) assertKept(now?.[key], value, `${where}.${key}`);
}
