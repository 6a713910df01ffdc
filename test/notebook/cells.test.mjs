// What cells do in our kernel. One kernel serves most of these.
import assert from "node:assert/strict";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { Kernel } from "../../dist/notebook/kernel.js";
import { newFile, newFolder, newNotebook, read, recordIn, wsp } from "../helpers/files.mjs";

const folder = join(newFolder(), "Work (1) 100%");
const { signal } = new AbortController();
let kernel;

async function cell(code, label) {
  const outputs = [];
  const { cause } = await kernel.execute(
    code,
    ({ content }) => outputs.push(content.text ?? content.data?.["text/html"]),
    signal,
    { label },
  );
  return { cause, shown: outputs.join("") };
}

before(async () => {
  const only = join(folder, "node_modules", "only-esm");
  mkdirSync(only, { recursive: true });
  const exports = { ".": { types: "./main.d.ts", import: "./main.js" } };
  newFile("package.json", JSON.stringify({ name: "only-esm", type: "module", exports }), only);
  newFile("main.js", "export const answer = await Promise.resolve(42);", only);
  newFile("main.d.ts", "export const answer: number;", only);
  newFile(
    "helper.ts",
    'interface A {\n  a: 1;\n}\nexport function fail(): never {\n  throw new RangeError("deep");\n}\nexport const load = () => import("only-esm");',
    folder,
  );
  kernel = await Kernel.start(folder, signal);
  const { cause } = await cell('import * as wsp from "wsp-lab";\nimport { DataFrame } from "danfojs-node";');
  assert.equal(cause, undefined);
});
after(() => kernel.stop());

test("await import() loads a package that is ESM only, with its types, and still a local TypeScript file", async () => {
  assert.match((await cell('(await import("only-esm")).answer')).shown, /42/);
  assert.match((await cell('(await (await import("./helper")).load()).answer')).shown, /42/);
  assert.match(
    (await cell('const text: string = (await import("only-esm")).answer')).cause,
    /not assignable/,
  );
  assert.match((await cell('import { answer } from "only-esm";\nanswer')).cause, /with await import/);
});

test("a file that was not there at first can be imported later", async () => {
  assert.match((await cell('import { late } from "./late";\nlate')).cause, /Cannot find module/);
  newFile("late.ts", "export const late = 17;", folder);
  assert.match((await cell('import { late } from "./late";\nlate')).shown, /17/);
});

test("an error names its line, its file and its scheme", async () => {
  assert.equal(
    (await cell('import { fail } from "./helper";\n\nfail();')).cause,
    "RangeError: deep (line 5 of helper.ts, from line 3)",
  );
  await cell(
    'type T = 1;\nconst mine: wsp.Scheme = {\n  name: "mine",\n  solvePair: (p) => (p as any).no.such,\n};',
    "cell 4",
  );
  const { cause } = await cell(
    'const params = wsp.parameters();\nawait wsp.sweep({ params, schemes: ["newton", mine] });',
    "cell 5",
  );
  assert.match(cause, /^TypeError: Scheme "mine": Cannot read .* \(line 4 of cell 4, from line 2\)$/);
});

test("an error in a JavaScript file keeps its line, whatever the folder is called", async () => {
  newFile("common.cjs", '\nexports.fail = () => { throw new Error("deep"); };', folder);
  newFile("modern.mjs", '\n\nawait 0; throw new Error("deep");', folder);
  assert.match(
    (await cell('require("./common.cjs").fail()')).cause,
    /\(line 2 of common.cjs, from line 1\)$/,
  );
  const url = JSON.stringify(pathToFileURL(join(folder, "modern.mjs")));
  assert.match((await cell(`await import(String(${url}))`)).cause, /\(line 3 of modern.mjs/);
});

test("a write to stdout or stderr calls back, and may end inside a character", async () => {
  const { shown } = await cell(`const bytes = Buffer.from("θ");
    await new Promise((done) => process.stdout.write(bytes.subarray(0, 1), done));
    await new Promise((done) => process.stdout.write(bytes.subarray(1), done));
    void (await new Promise((done) => process.stderr.write("21", "hex", done)));`);
  assert.equal(shown, "θ!");
});

test("a bare frame shows as a table, and printing keeps every exponent", async () => {
  await cell(
    "const frame = new DataFrame([{ x: 1, w: 1.2345678901234567e-7 }, { w: -9.876543210987654e-120, x: 2 }]);",
  );
  assert.match((await cell("frame.head()")).shown, /<table>[^]*>2<\/td><td[^>]*>−9.87654×10⁻¹²⁰/);
  assert.match((await cell('frame["w"]')).shown, /<table>[^]*1.23457×10⁻⁷/);
  for (const code of ["frame.print()", "console.log(frame)", "frame.append(frame, [2, 3]).print()"])
    assert.match((await cell(code)).shown, /1\.23456789e-7[^]*-9\.87654321e-120/, code);
});

async function report(cells) {
  const out = newFolder();
  return { out, ...(await wsp("report", newNotebook("study", cells), "--out", out, "--timeout", "60")) };
}

test("a rejection that nothing awaits, or a late exception, fails the notebook", async () => {
  for (const [cells, message] of [
    [
      [
        'import * as wsp from "wsp-lab";\nvoid wsp.sweep({ params: wsp.parameters(), schemes: ["newtn"] });',
        "1",
      ],
      /no await: .*"newtn"/,
    ],
    [
      ['await new Promise(() => setTimeout(() => { throw new Error("never done"); }));'],
      /cell 1 .*never done/,
    ],
    [
      ['\nsetTimeout(() => { throw new Error("too late"); }, 1500);'],
      /left running failed: .*too late \(line 2 of cell 1\)/,
    ],
  ]) {
    const { status, stdout, stderr } = await report(cells);
    assert.deepEqual([status, stdout], [1, ""]);
    assert.match(stderr, message);
  }
});

test("one budget holds for each cell, and hides neither a result nor a cause", async () => {
  const flood =
    'for (let i = 0; i < 2000; i++) { console.log("x".repeat(1000)); console.error("y".repeat(1000)); }';
  const { status, stderr, out } = await report([
    'import * as ui from "wsp-lab/display";\nconsole.log("x".repeat(2e7));',
    `${flood} for (let i = 0; i < 50; i++) ui.showText("z ".repeat(5e4)); ui.showTable({ columns: ["a"], values: [[7]] }, { name: "" });`,
    { code: `${flood} throw new Error(["THE", "CAUSE"].join(" "));`, tags: ["raises-exception"] },
    'void setTimeout(() => console.log(["at", "last"].join(" ")), 300);',
  ]);
  assert.equal(status, 0, stderr);
  const html = read(out, "study.html");
  assert.ok(html.length < 4.1e6, `${html.length}`);
  assert.equal(html.match(/Further output is left out/g).length, 3);
  assert.match(html, /THE CAUSE[^]*at last/);
  assert.equal(read(out, "study.csv"), "a\n7\n");
  assert.match((await report([`${flood} throw new Error("THE CAUSE");`])).stderr, /failed: Error: THE CAUSE/);
});

test("tags skip a cell, expect its error, or hide it", async () => {
  const show = (word) =>
    `ui.showTable({ columns: ["${word}".toUpperCase()], values: [[1]] }, { name: "${word}" });`;
  const { status, stderr, out } = await report([
    { markdown: "# Secret title", tags: ["remove-cell"] },
    'import * as ui from "wsp-lab/display";',
    { code: show("skipped"), tags: ["skip-execution"] },
    { code: `const kept = 1; ${show("hidden")}`, tags: ["remove-cell"] },
    { code: 'throw new Error("as " + "expected")', tags: ["raises-exception"] },
    { code: `void kept; ${show("sourceless")}`, tags: ["remove-input"] },
    { code: show("silent"), tags: ["remove-output"] },
  ]);
  assert.equal(status, 0, stderr);
  const html = read(out, "study.html");
  assert.deepEqual(Object.keys(recordIn(out, "study").files), ["study-sourceless.csv"]);
  assert.doesNotMatch(html, /Secret|SKIPPED|HIDDEN|SILENT|kept/);
  assert.match(html, /\(not run\)[^]*Error: as expected[^]*SOURCELESS[^]*silent/);
  assert.equal(html.match(/as expected/g).length, 1);
  assert.deepEqual(JSON.parse(read(out, "study.ipynb")).cells[4].outputs, [
    {
      output_type: "error",
      ename: "Error",
      evalue: "as expected",
      traceback: ["Error: as expected (line 1)"],
    },
  ]);
});

test("danfo's methods that need mathjs or TensorFlow.js work", async () => {
  const { shown, cause } = await cell(`import { Series, tensorflow } from "danfojs-node";
    const series = new Series([1, 2, 9]);
    console.log(series.median(), new DataFrame(tensorflow.tensor2d([[1, 2]])).mul(2).values);`);
  assert.equal(cause, undefined);
  assert.match(shown, /2 \[ \[ 2, 4 \] \]/);
});

test("a cell's types are checked against ours, danfo's and Node's", async () => {
  for (const code of ["wsp.drop(1)", "new DataFrame([]).shape.toFixed()", "process.cwd().toFixed()"])
    assert.match((await cell(code)).cause, /not assignable|does not exist/, code);
});

test("a package that is installed while an imported file changes does not end the kernel", async () => {
  newFile("watched.ts", "export const version = 1;", folder);
  mkdirSync(join(folder, "node_modules", "@types"), { recursive: true });
  const watching = await Kernel.start(folder, signal);
  const run = async (code) => (await watching.execute(code, () => {}, signal, {})).cause;
  try {
    assert.equal(await run('import { version } from "./watched";\nversion'), undefined);
    newFile("watched.ts", "export const version = 2;", folder);
    mkdirSync(join(folder, "node_modules", "@types", "new-package"));
    assert.equal(await run("await new Promise((resolve) => setTimeout(resolve, 1500))"), undefined);
    assert.equal(await run("1 + 1"), undefined);
  } finally {
    await watching.stop();
  }
});
