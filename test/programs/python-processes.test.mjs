// A Python scheme ends as a script does, and leaves no process.
import assert from "node:assert/strict";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import * as wsp from "wsp-lab";
import { newFolder, newNotebook, read, recordIn, ROOT, run, until, wspWith } from "../helpers/files.mjs";
import { noPython } from "../helpers/jupyter.mjs";
import { isRunning, powerScheme, usePlainPython, writeFiles } from "../helpers/python.mjs";

const params = wsp.parameters("lte", { trials: 3, primaryCount: 1, secondaryCount: 1 });

/** Keeps a log open, and has an exit handler. `note` lists a process that must be gone in the end. */
const LOGGING = `import atexit, concurrent.futures, multiprocessing, os, subprocess, sys, threading, time

def note(process_id=None):
    with open("processes.txt", "a") as file:
        print(process_id or os.getpid(), file=file)
    return 6

def forget_child(code="", **options):
    note(subprocess.Popen([sys.executable, "-c", code + "import time; time.sleep(600)"], **options).pid)

if __name__ != "__mp_main__":
    note()
    note(os.getppid())
    log = open("log.txt", "w")
    log.write("import,")
    atexit.register(log.write, "exit")
    atexit.register(print, "Goodbye")
`;

const folderWith = (top, body) =>
  writeFiles({
    "mine.py": powerScheme(LOGGING + top, `power = 6\nlog.write("batch,")\n${body}`),
    "links.csv": "role,gain_db\nprimary,-90\nsecondary,-70\n",
  });
const solveIn = (cwd, options) =>
  wspWith({ cwd, ...options }, "solve", "links.csv", "--json", "--scheme", "./mine.py");
const runningIn = (folder) => read(folder, "processes.txt").trim().split("\n").map(Number).filter(isRunning);
const untilBusy = (folder) => until(() => existsSync(join(folder, "busy")), "the scheme's start");
const BUSY = 'open("busy", "w").close()';

function assertEnded(folder, log = "import,batch,exit") {
  assert.deepEqual(runningIn(folder), []);
  assert.equal(read(folder, "log.txt"), log);
}

/** Checks at the moment when Node has ended, though its pipes may still be open. */
async function assertEndsWell(folder, running, log) {
  await new Promise((resolve) => running.child.once("exit", resolve));
  assertEnded(folder, log);
  const result = await running;
  assert.equal(result.status, 0, result.stderr);
  assert.match(result.stderr, /Goodbye/);
  assert.doesNotMatch(result.stderr, /Traceback|leaked|Warning: This process/);
  return result;
}

describe("a Python scheme", { skip: noPython, concurrency: 2, timeout: 600_000 }, () => {
  before(usePlainPython);

  test("whose thread never ends is interrupted in the end, with a notice and a whole log", async () => {
    const folder = folderWith("", "threading.Thread(target=time.sleep, args=(600,)).start()");
    const { status, stderr } = await solveIn(folder);
    assert.equal(status, 0);
    assert.match(stderr, /mine\.py has not ended 10 s after its last answer/);
    assertEnded(folder);
  });

  test("finishes its threads and closes its files before wsp solve ends, and loses its forgotten children", async () => {
    const top = `import zipfile
archive = zipfile.ZipFile("log.zip", "w")
def finish():
    threading.main_thread().join()
    log.write("thread,")`;
    const body = `archive.writestr("entry", "packed")
threading.Thread(target=finish).start()
threading.Thread(target=time.sleep, args=(600,), daemon=True).start()
forget_child()
forget_child("import signal; signal.signal(signal.SIGTERM, signal.SIG_IGN); ")
forget_child(start_new_session=sys.platform == "linux")`;
    const folder = folderWith(top, body);
    const env = { ...process.env, TMPDIR: newFolder() };
    await assertEndsWell(folder, solveIn(folder, { env }), "import,batch,thread,exit");
    assert.ok(read(folder, "log.zip").includes("PK\x05\x06"), "the archive has its last record");
    assert.deepEqual(readdirSync(env.TMPDIR), []);
  });

  for (const method of ["fork", "spawn", "forkserver"])
    test(`may keep pools under ${method}`, async () => {
      const body = `global pool, executor
context = multiprocessing.get_context("${method}")
executor = concurrent.futures.ProcessPoolExecutor(1, context)
power = executor.submit(note).result()
pool = context.Pool(1)
power += pool.apply(note)`;
      const folder = folderWith('if __name__ == "__main__":\n    1 / 0', body);
      const { stdout } = await assertEndsWell(folder, solveIn(folder));
      assert.equal(JSON.parse(stdout).pairs[0].primaryPowerDbm, 12);
    });

  test("may use scikit-learn's n_jobs and joblib in a sweep of a plain program", async () => {
    const top = `import joblib
from sklearn.dummy import DummyRegressor
from sklearn.model_selection import cross_val_score`;
    const body = `scores = cross_val_score(DummyRegressor(), [[0]] * 4, [0] * 4, cv=2, n_jobs=2, scoring=lambda *_: note())
assert list(scores) == joblib.Parallel(2)(joblib.delayed(note)() for _ in range(2)) == [6, 6]`;
    const folder = folderWith(top, body);
    const program = `const wsp = require(${JSON.stringify(ROOT)});
      wsp.sweep({ params: wsp.parameters("lte", { trials: 3 }), schemes: ["./mine.py"] });`;
    await assertEndsWell(folder, run(process.execPath, ["-e", program], { cwd: folder }));
  });

  test("may fork a child that exits, and start a pool at its import under fork", async () => {
    const body =
      "if os.fork() == 0:\n    atexit._clear()\n    log.buffer.raw.close()\n    sys.exit(4)\npower = os.WEXITSTATUS(os.wait()[1]) + pool.apply(note)";
    const folder = folderWith('pool = multiprocessing.get_context("fork").Pool(1)', body);
    const { stdout, stderr } = await solveIn(folder);
    assert.ok(stdout, stderr);
    assert.equal(JSON.parse(stdout).pairs[0].primaryPowerDbm, 10);
    assertEnded(folder);
  });

  test("whose workers cannot start is told why, where Python would start others for ever", async () => {
    for (const [top, body, message] of [
      [
        'pool = multiprocessing.get_context("spawn").Pool(1)',
        "pool.apply(note)",
        /Start the pool inside allocate/,
      ],
      [
        'if __name__ == "__mp_main__":\n    1 / 0',
        'multiprocessing.get_context("forkserver").Pool(1).apply(note)',
        /wsp: .*a worker process could not import the file \(ZeroDivisionError/,
      ],
    ]) {
      const folder = folderWith(top, body);
      const { status, stderr } = await solveIn(folder);
      assert.equal(status, 1);
      assert.match(stderr, message);
      assert.deepEqual(runningIn(folder), []);
    }
  });

  test("ends in the same way after an exception, and leaves no child after a crash", async () => {
    for (const [top, body, message, log] of [
      ["", "1 / 0", /ZeroDivisionError/, "import,batch,exit"],
      ["1 / 0", "", /ZeroDivisionError/, "import,exit"],
      ["", "forget_child()\nos.kill(os.getpid(), 9)", /ended with the signal SIGKILL/, ""],
    ]) {
      const folder = folderWith(top, body);
      assert.match((await solveIn(folder)).stderr, message);
      assertEnded(folder, log);
    }
  });

  const ENDLESS = `forget_child()\ntry:\n    ${BUSY}\n    while True: time.sleep(0.01)\nfinally:\n    log.write("finally,")`;

  for (const signal of ["SIGINT", "SIGTERM", "SIGKILL"])
    test(`gets a KeyboardInterrupt when ${signal} ends Node's process group`, async () => {
      const folder = folderWith("", ENDLESS);
      const solving = solveIn(folder, { detached: true });
      await untilBusy(folder);
      process.kill(-solving.child.pid, signal);
      assert.match((await solving).stderr, /Goodbye/);
      await until(() => runningIn(folder).length === 0, "the end of Python");
      assertEnded(folder, "import,batch,finally,exit");
    });

  test("that takes no interrupt is killed when Node is", async () => {
    const folder = folderWith("import itertools", `${BUSY}\nsum(itertools.repeat(0))`);
    const solving = solveIn(folder);
    await untilBusy(folder);
    solving.child.kill("SIGKILL");
    await until(() => runningIn(folder).length === 0, "the end of Python");
  });

  test("gets a KeyboardInterrupt when its sweep is aborted", async () => {
    const folder = folderWith("", ENDLESS);
    const stop = new AbortController();
    const sweeping = wsp.sweep({ params, schemes: [join(folder, "mine.py")], signal: stop.signal });
    await untilBusy(folder);
    stop.abort(new Error("enough"));
    await assert.rejects(sweeping, /enough/);
    await until(() => runningIn(folder).length === 0, "the end of Python");
    assertEnded(folder, "import,batch,finally,exit");
  });

  test("keeps its log when it is interrupted while it waits for busy workers", async () => {
    const top = `def work(_):\n    note()\n    ${BUSY}\n    time.sleep(600)`;
    const body =
      "with concurrent.futures.ProcessPoolExecutor(1) as executor:\n    list(executor.map(work, range(9)))";
    const folder = folderWith(top, body);
    const solving = solveIn(folder);
    await untilBusy(folder);
    solving.child.kill("SIGINT");
    await until(() => runningIn(folder).length === 0, "the end of Python");
    assertEnded(folder);
  });

  test("keeps what it has logged when it is killed for its busy threads", async () => {
    const body = `for _ in range(2):\n    threading.Thread(target=time.sleep, args=(600,)).start()
atexit.register(time.sleep, 600)\n${BUSY}\ntime.sleep(600)`;
    const folder = folderWith("", body);
    const solving = solveIn(folder);
    await untilBusy(folder);
    solving.child.kill("SIGINT");
    await until(() => runningIn(folder).length === 0, "the end of Python");
    assertEnded(folder, "import,batch,");
  });

  test("stops when solve is broken off, as a kernel does on an interrupt", async () => {
    const folder = folderWith("", 'os.kill(int(os.environ["NODE_ID"]), 2)\ntime.sleep(600)');
    const program = `process.env.NODE_ID = process.pid;
      const wsp = require(${JSON.stringify(ROOT)});
      wsp.loadScheme("./mine.py").then((scheme) => {
        const solve = () => wsp.solve(wsp.readLinks("links.csv"), wsp.parameters(), scheme);
        try { vm.runInNewContext("solve()", { solve }, { breakOnSigint: true }); } catch { process.stdin.resume(); }
      });`;
    const running = run(process.execPath, ["-e", program], { cwd: folder });
    try {
      await until(() => running.output.stderr.includes("Goodbye"), "the exit handler");
    } finally {
      running.child.stdin.end();
    }
    await running;
    assertEnded(folder);
  });

  test("has ended before its edited file is imported", async () => {
    const folder = folderWith("atexit.register(time.sleep, 0.5)", "forget_child()");
    const schemes = [join(folder, "mine.py")];
    await wsp.sweep({ params, schemes });
    writeFiles(
      { "mine.py": powerScheme('assert open("log.txt").read() == "import,batch,exit"', "power = 6") },
      folder,
    );
    await wsp.sweep({ params, schemes });
    assertEnded(folder);
  });

  test("has ended when wsp report has, whose record has what a worker read behind a symbolic link", async () => {
    const top = 'atexit.register(time.sleep, 0.5)\ndef work():\n    return int(open("weight.txt").read())';
    const body = 'with multiprocessing.get_context("spawn").Pool(1) as pool:\n    power = pool.apply(work)';
    const folder = writeFiles({ "weight.txt": "6" }, folderWith(top, body));
    const cwd = newFolder();
    symlinkSync(folder, join(cwd, "linked"));
    const cell = `import * as wsp from "wsp-lab";
      await wsp.sweep({ params: wsp.parameters("lte", { trials: 3 }), schemes: ["./linked/mine.py"] });`;
    const { status, stderr } = await wspWith({ cwd }, "report", newNotebook("study", [cell], cwd));
    assert.equal(status, 0, stderr);
    assertEnded(folder);
    const paths = recordIn(join(cwd, "reports"), "study").inputs.map(({ path }) => path);
    assert.deepEqual(paths.filter((path) => /\.(py|txt)$/.test(path)).sort(), [
      "linked/mine.py",
      "linked/weight.txt",
    ]);
  });
});
