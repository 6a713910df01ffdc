import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { before, test } from "node:test";
import { newFile, newFolder, newNotebook, read, ROOT, wsp, wspWith } from "../helpers/files.mjs";
import { RELEASE } from "../helpers/release.mjs";
import { verdictOn } from "../helpers/verify.mjs";

const out = newFolder();
let html;
let mean;

before(async () => {
  const values = {
    version: 1,
    preset: "lte",
    trials: 99,
    secondaryCounts: [3, 4],
    schemes: ["newton", "wsee"],
    noiseFigureDb: 5,
  };
  const { status, stderr } = await wsp(
    "report",
    "fig5",
    "--out",
    out,
    "-f",
    newFile("params.json", JSON.stringify(values)),
    "-p",
    "trials=15",
  );
  assert.equal(status, 0, stderr);
  html = read(out, "fig5-wsee.html");
  mean = read(out, "fig5-wsee.csv").split("\n")[1].split(",")[2];
});

test("a parameter file is applied, under -p", async () => {
  assert.match(read(out, "fig5-wsee.csv"), /^[^\n]*\nnewton,3,[^\n]*,15\n/);
  assert.match(html, /Preset <code>lte.*noiseFigureDb = 5/);
  for (const [content, message] of [
    ['{"trails": 5}', /trails = 5.*"trials"/],
    ['{"version": 2}', /version 2/],
    ["[1]", /one JSON object/],
    ["{", /not valid JSON/],
  ]) {
    assert.match((await wsp("report", "fig5", "-f", newFile("params.json", content))).stderr, message);
  }
});

test("an untouched report is identical, and nothing that came with it is run", async () => {
  const trap = 'require("fs").writeFileSync("ran", "")';
  const path = newFile("sent.html", html.replace("</main>", `<script>${trap}</script></main>`));
  newNotebook("fig5-wsee", [trap], dirname(path));
  const { status, stdout } = await wspWith({ cwd: dirname(path) }, "verify", path);
  assert.deepEqual([status, existsSync(join(dirname(path), "ran"))], [0, false]);
  assert.match(stdout, /^Identical: all 32 values/);
});

/** A table that follows the plot holds the same number. */
const meanInPlot = () => html.lastIndexOf(mean, html.indexOf(`data-value="${mean}`));

test("a changed number is found, in the data and in the plot", async () => {
  const inData = await wsp("verify", newFile("sent.html", html.replace(mean, "123")));
  assert.equal(inData.status, 1);
  assert.match(
    inData.stdout,
    new RegExp(`in 1 place[^]*row 1 \\(newton, 3\\), meanBitPerJ: the report has 123, the rerun ${mean}`),
  );
  const at = meanInPlot();
  const inPlot = newFile("sent.html", `${html.slice(0, at)}123${html.slice(at + mean.length)}`);
  assert.match(await verdictOn(inPlot), /plot fig5-wsee draws other points/);
});

test("other last digits are the same to rounding, in the data and in the plot, but a billionth is not", async () => {
  const times = (factor) => String(Number(mean) * factor);
  const nudged = html.replaceAll(mean, times(1 + 3e-14)).replace(/"node":"[^"]*"/, '"node":"1.0.0"');
  const { status, stdout } = await wsp("verify", newFile("sent.html", nudged));
  assert.equal(status, 0);
  assert.match(stdout, /^The same to rounding: 1 of the 32 values/);
  assert.match(
    stdout,
    /largest difference is in fig5-wsee.csv, row 1 \(newton, 3\), meanBitPerJ: .*by 3.0e-14 of it/,
  );
  assert.match(stdout, /The report had node "1.0.0"/);
  const at = meanInPlot();
  const inPlot = html.slice(0, at) + times(1 + 3e-14) + html.slice(at + mean.length);
  assert.match(
    await verdictOn(newFile("sent.html", inPlot)),
    /^The same to rounding: only plotted[^]*plot fig5-wsee, axis y/,
  );
  assert.match(await verdictOn(newFile("sent.html", html.replaceAll(mean, times(1 + 1e-9)))), /^Different/);
});

test("a stored report of format 1 still verifies", async () => {
  const notebook = newFile("fig5-wsee.ipynb", read(RELEASE, "notebooks", "fig5-wsee.ipynb"));
  const { stdout } = await wsp(
    "verify",
    join(ROOT, "test", "fixtures", "report-v1.html"),
    "--notebook",
    notebook,
  );
  assert.match(stdout, /^Identical/);
});

test("a record cannot name a path, or smuggle code in a parameter", async () => {
  const planted = newNotebook("planted", ["1"]).replace(".ipynb", "");
  for (const [from, to, message] of [
    ['"notebook":"fig5-wsee"', `"notebook":${JSON.stringify(planted)}`, /not a shipped one/],
    ['"parameters":{', '"parameters":{"x=1;process.exit(0);//":1,', /Unknown parameter/],
    ['"trials":15', '"trials":"process.exit(0)"', /trials = "process.exit\(0\)" is not allowed/],
    ['"version":1', '"version":2', /version 2/],
    ['id="wsp-report"', "", /holds no wsp-lab record/],
  ]) {
    const { status, stderr } = await wsp("verify", newFile("sent.html", html.replace(from, to)));
    assert.equal(status, 1);
    assert.match(stderr, message);
  }
});

test("where our notebook has changed since, verify says that first and how to check", async () => {
  const older = html.replace(/"codeSha256":"\w+"/, '"codeSha256":"0"');
  const { status, stdout, stderr } = await wsp("verify", newFile("sent.html", older.replace(mean, "123")));
  assert.equal(status, 1);
  for (const text of [stdout, stderr])
    assert.match(text, /^The notebook .*fig5-wsee.ipynb has changed since wsp-lab/);
  assert.match(stdout, /--notebook FILE/);
  assert.doesNotMatch(stdout, /row 1/);
  assert.match(await verdictOn(newFile("sent.html", older)), /^Identical/);
});
