import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { newFile, newFolder, newNotebook, read, snapshot, until, wsp } from "../helpers/files.mjs";

const WRITE_PID = 'require("fs").writeFileSync("pid", String(process.pid));';

function isRunning(folder) {
  const pid = Number(read(folder, "pid"));
  try {
    process.kill(pid, 0);
    return !(existsSync("/proc") && /\) Z /.test(read(`/proc/${pid}/stat`))); // An orphan may wait to be reaped.
  } catch {
    return false;
  }
}

test("a user's notebook runs in any folder, with parameters, its own scheme and much output", async () => {
  const path = newNotebook("mine", [
    '// parameters\nconst share = 0.5;\nconst label = "a";\nconst trials = 3;\nconst overrides = {};',
    'import * as wsp from "wsp-lab";\nimport * as ui from "wsp-lab/display";\nimport { DataFrame } from "danfojs-node";',
    `const params = wsp.parameters("calibrated", { trials, ...overrides });
     const fixed: wsp.Scheme = { name: label, solvePair: (p, s) => wsp.lowestPowers(p, s, share, params) };
     const frame = new DataFrame((await wsp.sweep({ params, schemes: [fixed] })).summary("wspW"));
     ui.showFigure({ data: ui.curves(frame, { x: "x", y: "mean" }) }, frame, { caption: label });
     ui.showTable(frame);
     ui.showText(ui.escapeMarkdown(label));
     console.log(share, params.noiseFigureDb, label);
     for (let i = 0; i < 3000; i++) console.log("line", i);`,
  ]);
  const out = newFolder();
  const label = "=</script><img src=x>";
  const { status, stderr } = await wsp(
    "report",
    path,
    "--out",
    out,
    "-p",
    "share=0.6",
    "-p",
    "noiseFigureDb=3",
    "-p",
    `label=${label}`,
  );
  assert.equal(status, 0, stderr);
  assert.deepEqual(readdirSync(out).sort(), ["index.html", "mine.csv", "mine.html", "mine.ipynb"]);
  const { cells } = JSON.parse(read(out, "mine.ipynb"));
  assert.deepEqual(cells[1].metadata.tags, ["injected-parameters"]);
  assert.deepEqual(cells[2].outputs, []);
  const printed = cells[3].outputs.at(-1).text.trim().split("\n");
  assert.deepEqual([printed[0], printed.length], [`0.6 3 ${label}`, 3001]);
  assert.ok(!read(out, "mine.html").includes("<img src=x>"));
  assert.match(read(out, "mine.csv"), /\n'=<\/script>/);
});

test("a failure names notebook, cell and cause, ends the kernel and keeps the earlier report", async () => {
  const out = newFolder();
  assert.equal((await wsp("report", newNotebook("study", ["1 + 1"]), "--out", out)).status, 0);
  const before = snapshot(out);
  for (const [source, cause, flags = []] of [
    ['type T = 1;\n\nawait 1;\nthrow new Error("no such luck")', /Error: no such luck \(line 4\)/],
    ['const n: number = "one";', /not assignable to type 'number'. \(line 1\)/],
    [
      'require("wsp-lab").parameters("calibrated", { trials: -1 })',
      /failed: InputError: trials = -1 [^\n]*\nwsp:/,
    ],
    ["process.exit(3)", /the kernel died \(exit code 3\)/],
    ["while (true) {}", /timed out after 5 s/, ["--timeout", "5"]],
  ]) {
    const path = newNotebook("study", [WRITE_PID, source]);
    const { status, stderr } = await wsp("report", path, "--out", out, ...flags);
    assert.equal(status, 1);
    assert.match(stderr, /study\.ipynb: cell 2 /);
    assert.match(stderr, cause);
    assert.equal(isRunning(dirname(path)), false);
    assert.deepEqual(snapshot(out), before);
  }
});

for (const signal of ["SIGINT", "SIGKILL"]) {
  test(`${signal} leaves no kernel running`, { skip: process.platform === "win32" }, async () => {
    const folder = newFolder();
    const running = wsp(
      "report",
      newNotebook("endless", [`${WRITE_PID} while (true) {}`], folder),
      "--out",
      newFolder(),
    );
    await until(() => existsSync(join(folder, "pid")) && read(folder, "pid"), "the cell to start");
    assert.ok(isRunning(folder));
    running.child.kill(signal);
    assert.equal((await running).status, signal === "SIGINT" ? 130 : null);
    await until(() => !isRunning(folder), "the kernel to end", 20);
  });
}

test("mistakes are refused before anything runs or is replaced", async () => {
  const own = newNotebook("own", ["1"]);
  const site = dirname(newFile("index.html", "mine"));
  for (const [args, message] of [
    [["fig3", "-p", "trails=5"], /trails = 5.*"trials"/],
    [["fig3", "-p", "trials=0"], /trials = 0.*from 1 to/],
    [["fig3", "-p", "secondaryCounts=5,0"], /secondaryCounts = 0.*from 1 to/],
    [["fig3", "-p", "secondaryCount=7"], /set secondaryCounts instead/],
    [["fig3", "-p", "schemes=newton,wsea"], /"wsea".*"wsee"/],
    [["fig3", "-p", "maxPowerDbm=-50"], /maxPowerDbm = -50/],
    [["fig3", "--preset", "printed"], /Unknown preset "printed"/],
    [["fig"], /could be fig1-system-model, fig2/],
    [["nothing"], /no notebook "nothing"/],
    [[newFile("bad.ipynb", "{")], /bad.ipynb is not valid JSON/],
    [[own, "--out", dirname(own)], /would replace the notebook/],
    [[own, "--out", dirname(newFile("own.csv", "mine"))], /own.csv belongs to no report/],
    [[own, "--out", site], /index.html was not written by wsp/],
  ]) {
    const { status, stderr } = await wsp("report", ...args);
    assert.equal(status, 1);
    assert.match(stderr, message);
  }
  assert.equal(read(site, "index.html"), "mine");
});
