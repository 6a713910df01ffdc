// A kernel that starts from the build's snapshot must differ from one that does not in speed alone.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { KERNEL_FLAGS, snapshotFile } from "../../dist/kernel/code-cache.js";
import { Kernel } from "../../dist/notebook/kernel.js";
import { skipUnless } from "../helpers/browser.mjs";
import { newFile, newFolder, ROOT, run } from "../helpers/files.mjs";

const skip = skipUnless(existsSync(snapshotFile()), "needs the snapshot, which the build could not make");
const { signal } = new AbortController();
const folder = newFolder();
newFile("child.cjs", "process.send(process.execArgv);", folder);

const LOOK_AROUND = `import { fork } from "child_process";
  import { once } from "events";
  import { setFlagsFromString } from "v8";
  import { Worker } from "worker_threads";
  const [[forked], [threaded]] = await Promise.all([
    once(fork("child.cjs"), "message"),
    once(new Worker("require('worker_threads').parentPort.postMessage([typeof WebAssembly, require('crypto').randomInt(1)])", { eval: true }), "message"),
  ]);
  setFlagsFromString("--allow-natives-syntax");
  const seen = {
    forked, threaded, isOptimised: eval("%IsTurbofanEnabled()"), cwd: process.cwd(), env: { ...process.env },
    hour: new Date(0).getHours(), number: (1234.5).toLocaleString(),
    names: [globalThis, Array.prototype, Atomics].map((each) => Object.getOwnPropertyNames(each).sort()),
  };
  const chance = Math.random();`;

async function lookAround(t, snapshot) {
  const launched = await Kernel.launch(folder, snapshot);
  const kernel = await Kernel.start(folder, signal, launched);
  t.after(() => kernel.stop());
  const execute = (code) => kernel.execute(code, () => {}, signal, { variables: ["seen", "chance"] });
  const { cause, values } = await execute(LOOK_AROUND);
  assert.equal(cause, undefined);
  const mistake = await execute('import { drop } from "wsp-lab";\ndrop(process.cwd());');
  return { ...values, mistake: mistake.cause, isFirstTry: kernel === launched };
}

test("cells see the same with the snapshot, and with one that is cut short", { skip }, async (t) => {
  Object.assign(process.env, { TZ: "Asia/Tokyo", LC_ALL: "de_DE.UTF-8" }); // Not those of the build.
  const cut = newFile("cut.snapshot", readFileSync(snapshotFile()).subarray(0, 1e6));
  const [first, second, plain] = [await lookAround(t), await lookAround(t), await lookAround(t, cut)];
  assert.deepEqual([first.isFirstTry, plain.isFirstTry], [true, false]);
  assert.deepEqual([first.seen, first.mistake], [plain.seen, plain.mistake]);
  assert.match(first.mistake, /'string' is not assignable/);
  assert.deepEqual([first.seen.hour, first.seen.forked, first.seen.isOptimised], [9, KERNEL_FLAGS, true]);
  assert.notEqual(first.chance, second.chance);
});

test("a declaration that has changed since the snapshot is parsed again", async () => {
  const [kept, changed] = ["kept", "changed"].map((name) => newFile(`${name}.d.ts`, ""));
  const script = `const [, ...names] = process.argv, declarations = new Map();
    globalThis.wspSnapshot = { declarations };
    for (const name of names) declarations.set(name, { edition: require("./dist/kernel/snapshot").editionOf(name), file: "old" });
    fs.writeFileSync(names[1], "declare const more: 1;");
    const create = require("./dist/kernel/declarations").withParsedDeclarations((_, __, host) => host);
    const host = create([], {}, { getSourceFile: () => "new", getSourceFileByPath: () => "new" });
    names.flatMap((name) => [host.getSourceFile(name), host.getSourceFileByPath(name)]).join()`;
  const { stdout, stderr } = await run(process.execPath, ["-p", script, kept, changed], { cwd: ROOT });
  assert.equal(stdout, "old,old,new,new\n", stderr);
});
