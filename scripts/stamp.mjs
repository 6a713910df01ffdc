import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** The files at or below `path`, in a fixed order. */
export function filesIn(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}

/** Remembers the content of `inputs` in `stampFile`, so that a step can be skipped until they change. */
export function stamp(stampFile, inputs) {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap(filesIn)) hash.update(file).update(readFileSync(file));
  const digest = hash.digest("hex");
  return {
    current: existsSync(stampFile) && readFileSync(stampFile, "utf8") === digest,
    write: () => writeFileSync(stampFile, digest),
  };
}
