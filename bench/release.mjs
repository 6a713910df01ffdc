// The built-in rows against release 0.1.0, which is built from the git history into .wsp/.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { best, row, seconds } from "./measure.mjs";

const FOLDER = resolve(".wsp", "release-0.1.0");

/** For each row: its rounds, and a function of the library that returns the work to time. */
const sweeping = (trials, options) => (wsp) => async () =>
  (await wsp.sweep({ params: wsp.parameters("calibrated", { trials }), threads: 1, ...options })).samples(
    "primarySe",
    options.schemes.at(-1),
    10,
  );
const solving = (count) => (wsp) => {
  const params = wsp.parameters("calibrated", { primaryCount: count, secondaryCount: count });
  const network = wsp.mixedDrop(params);
  return () => wsp.solve(network, params).wspW;
};
const ROWS = {
  "100,000 pairs, `newton-exact`": [
    30,
    (wsp) => {
      const context = { params: wsp.parameters("calibrated") };
      const drops = Array.from({ length: 500 }, (_, trial) => wsp.drop(context.params, trial));
      const once = () =>
        drops.map(({ primaries, secondaries }) =>
          wsp.newtonExact.solvePair(primaries[0], secondaries[0], context),
        );
      return () => Array.from({ length: 200 }, once)[0];
    },
  ],
  "12,288 trials, `exhaustive`": [60, sweeping(12_288, { schemes: ["exhaustive"] })],
  "100,000 trials of `newton` on 2 threads": [5, sweeping(100_000, { schemes: ["newton"], threads: 2 })],
  "4,000 × 4,000, mixed": [20, solving(4000)],
  "100,000 × 100,000, mixed": [3, solving(100_000)],
  // In release 0.1.0, newton-exact read the tables of exhaustive and so did other work.
  "The sweep of the paper's five schemes": [
    7,
    sweeping(1000, {
      schemes: ["exhaustive", "newton", "drl", "wsee", "random"],
      values: [5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
    }),
  ],
};

export async function againstRelease() {
  if (!existsSync(resolve(FOLDER, "dist", "index.js"))) {
    mkdirSync(FOLDER, { recursive: true });
    execSync("tar -x && node scripts/setup.mjs", {
      cwd: FOLDER,
      input: execSync("git archive 27dfeb7", { maxBuffer: 2 ** 26 }),
      stdio: ["pipe", 2, 2],
    });
  }
  console.warn = () => {}; // The second copy of TensorFlow.js names every kernel that the first has registered.
  const require = createRequire(import.meta.url);
  const libraries = [require("wsp-lab"), require(FOLDER)];
  for (const [name, [rounds, prepare]] of Object.entries(ROWS)) {
    const [now, then] = libraries.map(prepare);
    assert.deepEqual(await now(), await then());
    const [nowS, thenS] = await best(rounds, [() => seconds(now), () => seconds(then)]);
    row(name, nowS, "release 0.1.0", thenS, 0.9, 1.2);
  }
}
