import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parameters, sweep } from "wsp-lab";
import {
  EXAMPLE,
  newFile,
  newFolder,
  newNotebook,
  read,
  ROOT,
  run,
  snapshot,
  until,
  wsp,
} from "../helpers/files.mjs";

const params = parameters("calibrated", { trials: 20 });
const limited = { timeout: 180_000 };
const posix = { ...limited, skip: process.platform === "win32" };
const EARLIER = "trial,scheme,format_version\n";

/** A scheme's file that never answers, and a function that waits until a trial is stuck in it. */
function stuckScheme() {
  const marker = join(newFolder(), "stuck");
  const source = `exports.solvePair = () => { require("fs").writeFileSync(${JSON.stringify(marker)}, ""); for (;;); };`;
  return [newFile("stuck.js", source), () => until(() => existsSync(marker), "the scheme to loop")];
}

test("a signal ends a sweep whose scheme loops on the workers", limited, async () => {
  const [scheme, untilStuck] = stuckScheme();
  const [controller, reason, folder] = [new AbortController(), new Error("enough"), newFolder()];
  const workers = [];
  process.on("worker", (worker) => workers.push(worker));
  const trialsFile = join(folder, "trials.csv");
  const running = sweep({ params, schemes: [scheme], threads: 2, signal: controller.signal, trialsFile });
  await untilStuck();
  controller.abort(reason);
  await assert.rejects(running, (error) => error === reason);
  assert.deepEqual(
    workers.map(({ threadId }) => threadId),
    [-1, -1],
  );
  assert.deepEqual(readdirSync(folder), []);
});

test("a stray rejection or a timer's error on a worker fails the sweep with its cause", limited, async () => {
  for (const stray of [
    'Promise.reject(new Error("astray"))',
    'setImmediate(() => { throw new Error("astray"); })',
  ]) {
    const metricsFile = newFile("metrics.js", `exports.metrics = { one: () => (${stray}, 1) };`);
    await assert.rejects(sweep({ params, schemes: ["newton"], threads: 2, metricsFile }), {
      message: "astray",
    });
  }
});

const program = (options) =>
  `require("wsp-lab").sweep({ params: require("wsp-lab").parameters("calibrated", { trials: 20 }), ...${JSON.stringify(options)} })`;

test("however a stuck program is ended, it leaves no draft, and the earlier trials", posix, async () => {
  for (const [signal, threads] of [
    ["SIGINT", 1],
    ["SIGTERM", 2],
    ["SIGKILL", 1],
  ]) {
    const [[scheme, untilStuck], folder] = [stuckScheme(), newFolder()];
    const trialsFile = newFile("trials.csv", EARLIER, folder);
    const running = run(process.execPath, ["-e", program({ schemes: [scheme], threads, trialsFile })], {
      cwd: ROOT,
    });
    await untilStuck();
    running.child.kill(signal);
    await running;
    assert.deepEqual([running.child.signalCode, snapshot(folder)], [signal, { "trials.csv": EARLIER }]);
  }
});

test("Ctrl-C in wsp report leaves no draft of a notebook's trials", posix, async () => {
  const [[scheme, untilStuck], folder] = [stuckScheme(), newFolder()];
  const code = `await ${program({ schemes: [scheme], trialsFile: "trials.csv" })}`;
  const running = wsp("report", newNotebook("study", [code], folder), "--out", newFolder());
  await untilStuck();
  running.child.kill("SIGINT");
  assert.deepEqual([(await running).status, readdirSync(folder)], [130, ["study.ipynb"]]);
});

test(
  "a signal that comes while a draft is on the disk ends the process after the file is whole",
  posix,
  async () => {
    for (const signal of ["SIGINT", "SIGTERM"]) {
      const whileSyncing = newFile(
        "signal.cjs",
        `require("fs").fsyncSync = () => process.kill(process.pid, "${signal}");`,
      );
      for (const [argsFor, ending] of [
        [(out) => ["bin/wsp.js", "solve", EXAMPLE, "--out", out], /secondary.*\n$/],
        [(trialsFile) => ["-e", program({ schemes: ["newton"], trialsFile })], /\n19,newton,.*\n$/],
      ]) {
        const folder = newFolder();
        const running = run(process.execPath, ["-r", whileSyncing, ...argsFor(join(folder, "out.csv"))], {
          cwd: ROOT,
        });
        await running;
        assert.deepEqual([running.child.signalCode, readdirSync(folder)], [signal, ["out.csv"]]);
        assert.match(read(folder, "out.csv"), ending);
      }
    }
  },
);
