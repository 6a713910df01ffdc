import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { ensureEnvironment } from "../../dist/notebook/python.js";
import { skipUnless } from "./browser.mjs";
import { ROOT, run } from "./files.mjs";

export const noOctave = skipUnless(
  spawnSync("octave", ["--version"]).status === 0,
  "needs GNU Octave: install it (apt-get install octave)",
);

export const example = (name) => join(ROOT, "examples", name);

/** A Python with the packages that the examples need. */
export const schemePython = () =>
  ensureEnvironment(
    join(ROOT, ".wsp", "schemes"),
    join(ROOT, "test", "requirements.txt"),
    "the tests' Python schemes",
  );

/** Runs code in a folder, with NumPy and the examples at hand, and returns what it printed. */
export async function python(cwd, code) {
  const start = `import sys, json, numpy as np, scipy.io\nsys.path.insert(0, ${JSON.stringify(example(""))})\n`;
  const { status, stdout, stderr } = await run(schemePython(), ["-B", "-c", start + code], { cwd });
  assert.equal(status, 0, stderr);
  return stdout;
}

/** Answers each file in networks/ with examples/exact.py, in float32 and in another order. */
export const ANSWER_EXACTLY = `
import exact, os
os.makedirs("answers", exist_ok=True)
for name in os.listdir("networks"):
    batch = np.load(f"networks/{name}")
    answer = {field: values.astype("float32")[::-1] for field, values in exact.allocate(batch).items()}
    np.savez_compressed(f"answers/{name}", key=batch["key"][::-1], **answer)
`;

/** The arguments of each `npx wsp drops` in a message. */
export const dropsCommandsIn = (message) =>
  [...message.matchAll(/npx wsp (drops .*)/g)].map(([, line]) =>
    line.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'|'$/g, "")),
  );
