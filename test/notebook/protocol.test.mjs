// The kernel against Jupyter's own clients.
import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { before, test } from "node:test";
import { parameters, sweep } from "wsp-lab";
import { newFile, newFolder, newNotebook, read, ROOT, run, wspWith } from "../helpers/files.mjs";
import { isolatedEnv, jupyter, noPython } from "../helpers/jupyter.mjs";

const options = { skip: noPython, timeout: 600_000 };
const env = isolatedEnv();

before(async () => assert.equal((await wspWith({ env }, "kernel", "install")).status, 0));

async function drive(scenario, input, spawnOptions = { env }) {
  const client = join(ROOT, "test", "notebook", "protocol-client.py");
  const running = run(join(dirname(jupyter()), "python"), [client, scenario], spawnOptions);
  running.child.stdin.end(JSON.stringify(input));
  const { status, stdout, stderr } = await running;
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

const printedBy = ({ published }) => published.map(({ text }) => text ?? "").join("");

test("each request gets the reply and the outputs that the protocol gives it", options, async () => {
  const seen = await drive("requests");
  assert.deepEqual(seen.first.published, [
    { type: "execute_input", code: "const one = 1;", execution_count: 1 },
  ]);
  assert.deepEqual([seen.silent.status, seen.silent.published, seen.silent.execution_count], ["ok", [], 1]);
  assert.deepEqual([printedBy(seen.unstored), seen.unstored.execution_count], ["3\n", 1]);

  for (const [{ status, published, ename, evalue, traceback }, name, value, trace] of [
    [seen.thrown, "RangeError", /^too far$/, /^RangeError: too far \(line 2\)$/],
    [seen.mistyped, "CompileError", /not assignable/, /not assignable.*\(line 1\)$/],
    [seen.late, "TypeError", /^stray$/, /^Rejected with no await: TypeError: stray \(line 1\)$/],
  ]) {
    assert.deepEqual([status, ename], ["error", name]);
    assert.match(evalue, value);
    assert.match(traceback.join("\n"), trace);
    assert.deepEqual(published.slice(1), [{ type: "error", ename, evalue, traceback }]);
  }
  assert.deepEqual(
    [seen.stopping, seen.tolerant],
    [
      ["error", "aborted"],
      ["error", "ok"],
    ],
  );

  assert.deepEqual([seen.history.type, seen.history.history], ["history_reply", [[1, 7, "one"]]]);
  assert.deepEqual([seen.comms.type, seen.comms.status, seen.comms.comms], ["comm_info_reply", "ok", {}]);
  assert.deepEqual([seen.info.status, seen.info.language_info.name], ["ok", "typescript"]);
  const { matches, cursor_start, cursor_end } = seen.completion;
  assert.deepEqual([matches, cursor_start, cursor_end], [["toUpperCase"], 5, 13]);
  assert.deepEqual(seen.comm, ["status", "comm_close", "status"]);
  assert.deepEqual([seen.shutdown, seen.exitCode], [{ status: "ok", restart: true }, 0]);
});

test("a kernel whose port is taken ends with the cause", { timeout: 180_000 }, async (t) => {
  const taken = createServer().listen(0, "127.0.0.1");
  t.after(() => taken.close());
  await once(taken, "listening");
  const connection = {
    transport: "tcp",
    ip: "127.0.0.1",
    key: "k",
    iopub_port: "*",
    shell_port: taken.address().port,
  };
  const args = [
    join(ROOT, "dist/notebook/kernel-main.js"),
    newFile("connection.json", JSON.stringify(connection)),
  ];
  const { status, stderr } = await run(process.execPath, args);
  assert.equal(status, 1);
  assert.match(stderr, /Address already in use/);
});

test("under nbclient, the cells after a tolerated error run", options, async () => {
  const failing = 'throw new RangeError("as expected");';
  for (const [first, flags] of [
    [{ code: failing, tags: ["raises-exception"] }, []],
    [failing, ["--allow-errors"]],
    // This one asks to stop on an error, and then goes on.
    [failing, ["--ExecutePreprocessor.allow_error_names=RangeError"]],
  ]) {
    const path = newNotebook("tolerant", [first, "console.log(`${6 * 7}`)"]);
    const execute = ["--execute", "--inplace", "--ExecutePreprocessor.kernel_name=wsp-lab"];
    const { status, stderr } = await run(jupyter(), ["nbconvert", ...execute, ...flags, path], { env });
    assert.equal(status, 0, stderr);
    const traceback = ["RangeError: as expected (line 1)"];
    assert.deepEqual(
      JSON.parse(read(path)).cells.map(({ outputs }) => outputs),
      [
        [{ output_type: "error", ename: "RangeError", evalue: "as expected", traceback }],
        [{ output_type: "stream", name: "stdout", text: ["42\n"] }],
      ],
    );
  }
});

test(
  "an interrupt ends any cell without a signal, and the kernel then gives the same numbers",
  options,
  async () => {
    const folder = newFolder();
    newFile("stuck.js", 'exports.solvePair = () => { console.log("in"); for (;;); };', folder);
    const slow = join(folder, "node_modules", "slow");
    mkdirSync(slow, { recursive: true });
    newFile(
      "index.js",
      'if (!globalThis.wasTried) { globalThis.wasTried = true; console.log("in"); for (;;); }\nexports.isWhole = true;',
      slow,
    );
    // As on Windows, any signal that the process sends is fatal.
    const windows = newFile(
      "windows.cjs",
      'const { kill } = process; process.kill = (pid, signal) => kill.call(process, pid, signal === 0 ? 0 : "SIGKILL");',
    );
    const sweepOf = (more) => `await wsp.sweep({ params, trialsFile: "trials.csv", ${more} });`;
    const cells = {
      import: 'require("slow");',
      loop: 'console.log("in"); while (true);',
      // The listener for interrupts must have outlived the loops before it.
      wait: 'console.log("in"); await new Promise(() => {});',
      loopAfterAwait:
        'await new Promise((resume) => setTimeout(resume, 10)); console.log("in"); while (true);',
      loopOfAwaits: 'console.log("in"); while (true) await 0;',
      loopInTimer: 'await new Promise(() => setTimeout(() => { console.log("in"); while (true); }));',
      flood: 'while (true) console.log("in");',
      stuckHere: sweepOf('schemes: ["newton", "./stuck.js"], threads: 1'),
      stuckOnWorkers: sweepOf('schemes: ["./stuck.js"], threads: 2'),
    };
    const setUp = `import * as wsp from "wsp-lab";
    const params = wsp.parameters("calibrated", { trials: 5 });
    let workers = 0;
    void process.on("worker", (worker) => { workers++; worker.on("exit", () => workers--); });`;
    const after = `do await new Promise((resume) => setTimeout(resume, 10)); while (workers > 0);
    const [{ mean }] = (await wsp.sweep({ params, schemes: ["newton"] })).summary("wspW");
    console.log(\`\${mean} \${require("slow").isWhole}\`);`;
    const NODE_OPTIONS = `--require ${JSON.stringify(windows)}`;
    const seen = await drive(
      "interrupts",
      { setUp, cells, after },
      { cwd: folder, env: { ...env, NODE_OPTIONS } },
    );

    const params = parameters("calibrated", { trials: 5 });
    const [{ mean }] = (await sweep({ params, schemes: ["newton"] })).summary("wspW");
    for (const name of Object.keys(cells)) {
      const { stopped, after } = seen[name];
      assert.deepEqual(
        [stopped.status, stopped.published.map(({ type }) => type)],
        ["error", ["error"]],
        name,
      );
      assert.match(stopped.evalue, /^Interrupted/, name);
      assert.equal(printedBy(after), `${mean} true\n`, name);
    }
    assert.deepEqual(readdirSync(folder).sort(), ["node_modules", "stuck.js"]);
  },
);
