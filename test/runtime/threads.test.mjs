import assert from "node:assert/strict";
import { test } from "node:test";
import { isMainThread } from "node:worker_threads";
import { newton, parameters, SCHEME_NAMES, sweep } from "wsp-lab";
import { Kernel } from "../../dist/notebook/kernel.js";
import { newFolder, ROOT, run, until } from "../helpers/files.mjs";

const params = parameters("calibrated", { trials: 60 });
const posix = { skip: process.platform === "win32" };

test("workers give the same bits as one thread, with warnings and progress", async () => {
  const options = { params: { ...params, primaryWeight: 20 }, schemes: SCHEME_NAMES, values: [5, 12] };
  let workers = 0;
  process.on("worker", () => workers++);
  const progress = [];
  const one = await sweep({ ...options, threads: 1 });
  assert.equal(workers, 0);
  const two = await sweep({ ...options, threads: 2, onProgress: (done) => progress.push(done) });
  assert.equal(workers, 2);
  for (const metric of ["wspW", "wseeBitPerJ", "primarySe", "outageRate"])
    assert.deepEqual(two.summary(metric), one.summary(metric));
  assert.deepEqual(
    [two.warnings.filter((text) => text.startsWith("drl:")).length, two.warnings],
    [1, one.warnings],
  );
  assert.deepEqual([progress.at(-1), progress], [60, progress.toSorted((a, b) => a - b)]);
});

test("a user's scheme runs on the main thread, even under a built-in name", async () => {
  let calls = 0;
  const mine = { ...newton, solvePair: (...args) => ((calls += isMainThread), newton.solvePair(...args)) };
  const { warnings } = await sweep({ params, schemes: [mine, "wsee"], threads: 2 });
  assert.match(warnings.join(), /threads = 2 cannot be used: the scheme "newton" cannot leave/);
  assert.equal(calls, 60 * 100);
});

test("a sweep that ends while its workers are ahead drops their answers", async () => {
  // The main thread waits for its last batch and is then held up, so that more answers are there when it stops.
  const onProgress = (done, expected) =>
    done === expected && Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
  const early = parameters("lte", {
    precisionShare: 0.2,
    trials: 100_000,
    primaryCount: 60,
    secondaryCount: 60,
  });
  for (const batchTrials of [70, 100, 250]) {
    const result = await sweep({ params: early, schemes: ["wsee"], threads: 2, batchTrials, onProgress });
    assert.equal(result.trials, 500);
  }
});

test("a worker's refusal arrives as an InputError", async () => {
  const huge = { ...params, primaryCount: 6000, secondaryCount: 6000 };
  await assert.rejects(sweep({ params: huge, schemes: ["newton"], threads: 2 }), {
    name: "InputError",
    message: /too many/,
  });
});

test("past the memory for single trials, means still use every trial", async () => {
  const many = { ...params, primaryCount: 1, secondaryCount: 1, trials: 2000 };
  const result = await sweep({
    params: many,
    schemes: ["exhaustive"],
    over: "gainOffsetDb",
    values: Array.from({ length: 1400 }, (_, i) => i / 10),
  });
  assert.ok(result.keptTrials < 2000);
  assert.equal(result.samples("wspW", "exhaustive", 42.5).length, result.keptTrials);
  const estimate = (of, x) => of.estimate((mean) => mean("wspW", "exhaustive", x));
  assert.deepEqual(
    estimate(result, 42.5),
    estimate(await sweep({ params: many, schemes: ["exhaustive"] }), 1),
  );
});

const ENDLESS = `wsp.sweep({ params: wsp.parameters("calibrated", { trials: 1e8 }), schemes: ["newton"], threads: 2,
  onProgress: (done) => console.log(done) })`;

test("Ctrl-C ends a script's sweep", posix, async () => {
  const running = run(process.execPath, ["-e", `const wsp = require("wsp-lab"); ${ENDLESS}`], { cwd: ROOT });
  await until(() => running.output.stdout, "progress");
  running.child.kill("SIGINT");
  assert.deepEqual([(await running).stderr, running.child.signalCode], ["", "SIGINT"]);
});

test("a kernel interrupt stops the workers, and the kernel goes on", posix, async (t) => {
  const { signal } = new AbortController();
  const kernel = await Kernel.start(newFolder(), signal);
  t.after(() => kernel.stop());
  let printed = "";
  const execute = (code) =>
    kernel.execute(code, ({ content }) => (printed += content.text ?? ""), signal, { threads: 2 });
  await execute(
    'import * as wsp from "wsp-lab"; let alive = 0; process.on("worker", (w) => { alive++; w.on("exit", () => alive--); }); console.log(process.pid);',
  );
  const pid = Number(printed);
  printed = "";
  const cell = execute(`await ${ENDLESS}`);
  await until(() => printed, "progress");
  process.kill(pid, "SIGINT");
  assert.match((await cell).cause, /Interrupted/);
  await until(
    async () => {
      printed = "";
      return !(await execute("console.log(`alive ${alive}`)")).cause && printed === "alive 0\n";
    },
    "the workers to end",
    30,
  );
  // The kernelspecs of 0.1.0 and 0.2.0 have only this signal.
  printed = "";
  const loop = execute('console.log("looping"); while (true);');
  await until(() => printed, "the loop");
  process.kill(pid, "SIGINT");
  assert.match((await loop).cause, /interrupted/);
});
