import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ensureEnvironment } from "../../dist/notebook/python.js";
import { skipUnless } from "./browser.mjs";
import { newFolder, read, ROOT, run } from "./files.mjs";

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

/** Writes files by their paths, in a new folder unless one is given. Returns the folder. */
export function writeFiles(files, folder = newFolder()) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** A scheme that runs `top` at its import, and `body` for a batch. Its primaries then send at `power` dBm. */
export const powerScheme = (top, body) => `${top}

def allocate(batch):
    ${body.replaceAll("\n", "\n    ")}
    each = lambda value: [[value] * batch["primary_gain_db"].shape[1]] * len(batch["key"])
    partner = [list(range(batch["primary_gain_db"].shape[1]))] * len(batch["key"])
    return dict(partner=partner, theta=each(0.5), primary_power_dbm=each(power), secondary_power_dbm=each(0))
`;

/** Python as users have it: it writes bytecode, and buffers its output. */
export function usePlainPython() {
  process.env.WSP_PYTHON = schemePython();
  for (const name of ["PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED"]) delete process.env[name];
}

export function isRunning(processId) {
  try {
    process.kill(processId, 0);
    // A process that has ended stays listed until its parent or init has waited for it.
    return !existsSync("/proc") || !/\) Z /.test(read(`/proc/${processId}/stat`));
  } catch {
    return false;
  }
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
    line.match(/"[^"]*"|\S+/g).map((word) => word.replace(/^"|"$/g, "")),
  );
