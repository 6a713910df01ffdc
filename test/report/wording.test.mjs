// A report's text holds for what really ran: the user's words, another objective, and each warning once.
import assert from "node:assert/strict";
import { join } from "node:path";
import { before, test } from "node:test";
import { plainFigure } from "../../dist/display/plain-figure.js";
import { readContents } from "../../dist/export/contents.js";
import { dropRepeatedWarnings } from "../../dist/notebook/repeated-warnings.js";
import { warningOutput } from "../../dist/display/parameters.js";
import { writeMethods } from "../../dist/report/methods.js";
import { newFile, newFolder, newNotebook, read, recordIn, wsp } from "../helpers/files.mjs";

const folder = newFolder();
const RATES = ["3/4", "1,2", "64", "a\\b_*"];
const contents = (name) => readContents(read(folder, `${name}.html`), name);
const mainOf = (name) =>
  /<main>[^]*<\/main>/.exec(read(folder, `${name}.html`))[0].replace(/<details[^]*?<\/details>/g, "");

before(async () => {
  const study = newNotebook("study", [
    `// parameters
    const trials = 5, codeRates = ["1/2"], overrides = {};`,
    `import * as wsp from "wsp-lab"; import * as ui from "wsp-lab/display";
    const rate = wsp.defineParameter("codeRate", { value: "3/4", meaning: "Code rate", choices: ${JSON.stringify(RATES)} });
    const params = wsp.parameters("lte", { trials, ownParameters: [rate], ...overrides });
    ui.showParameters("lte", params);
    const result = await wsp.sweep({ params, schemes: ["newton", "wsee"], grid: { codeRate: codeRates } });
    ui.showWarnings(result.warnings);
    ui.showWarnings(wsp.solve(wsp.drop(params, 0), params).warnings);
    const rows = result.table("pairs");
    const frame = { columns: Object.keys(rows[0]), values: rows.map(Object.values) };
    ui.showFigure({ data: ui.curves(frame, { x: "codeRate", y: "mean" }) }, frame);`,
  ]);
  const table = newFile("too good.csv", "snr_db,efficiency\n-10,1\n0,3\n10,12\n20,30\n");
  const settings = ["objective=sum-rate", `rateTableFile=${table}`, `codeRates=${RATES}`, "trials=5"];
  settings.push("secondaryCounts=3 4", "schemes=exhaustive newton");
  const flags = settings.flatMap((setting) => ["-p", setting]);
  const { status, stderr } = await wsp("report", study, "fig2", "fig3", "--out", folder, ...flags);
  assert.equal(status, 0, stderr);
});

test("the user's words stay whole in the record, the methods and on an axis", () => {
  assert.deepEqual(recordIn(folder, "study").parameters.codeRates, RATES);
  const { methods, figures } = contents("study");
  assert.ok(methods.includes("codeRate = 3/4, 1,2, 64 or a\\b_* (Code rate)"), methods);
  assert.match(methods, /followed the table too good\.csv/);
  assert.deepEqual([figures[0].plot.layout.xaxis.type, figures[0].plot.data[0].x], ["category", RATES]);
});

test("the methods name a notebook's files without their folders, and its words whole", () => {
  const record = {
    ...recordIn(folder, "fig2-snapshot"),
    parameters: { rates: ["1/2", "2/3"], isCoded: true, scheme: "parts/mine.ts", links: "data/a.csv" },
    inputs: [{ path: "data/a.csv", parameter: "links" }],
  };
  assert.match(
    writeMethods(record),
    /ran with rates = 1\/2, 2\/3; isCoded = true; scheme = mine\.ts; links = a\.csv\./,
  );
});

test("an axis of numbers, of dates or of a stated type stays as it is", () => {
  const typeOf = (x, xaxis) => plainFigure({ data: [{ x }], layout: { xaxis } }).layout.xaxis?.type;
  assert.equal(typeOf(["1", "2", "3/4"]), "category");
  for (const x of [["1", "2.5", "", "NaN"], [1, "n/a", 3], ["2025-01-01"]])
    assert.equal(typeOf(x), undefined);
  assert.equal(typeOf(["1,200"], { type: "log" }), "log");
});

test("under another objective, no text takes its allocation for the least WSP", () => {
  for (const name of ["study", "fig2-snapshot", "fig3-wsp"])
    assert.match(mainOf(name), /means best for the objective sum-rate/);
  assert.doesNotMatch(recordIn(folder, "fig2-snapshot").summary, /least/);
  assert.match(
    contents("fig2-snapshot").figures[1].caption,
    /objective is sum-rate, which these entries do not show/,
  );
  assert.match(
    recordIn(folder, "fig3-wsp").finding,
    /^Against the least possible WSP .*\*\*exhaustive\*\* \d/,
  );
  assert.match(
    contents("study").methods,
    /powers of newton were still chosen .* wsee kept its own objective/,
  );
});

test("a warning that the parameters, a sweep and a solve all bring is shown once", () => {
  for (const name of ["study", "fig2-snapshot", "fig3-wsp"]) {
    assert.equal(mainOf(name).match(/rates are above Shannon/g).length, 1, name);
    const outputs = JSON.parse(read(join(folder, `${name}.ipynb`))).cells.flatMap(
      (cell) => cell.outputs ?? [],
    );
    assert.equal(
      outputs.filter(({ data }) => /rates are above Shannon/.test(data?.["text/plain"])).length,
      1,
    );
  }
});

test("a hidden warning does not stand for a shown one, and a printed copy goes", () => {
  const shown = (text) => ({ output_type: "display_data", data: warningOutput(text) });
  const printed = (text) => ({ output_type: "stream", name: "stderr", text });
  const cells = [
    { metadata: { tags: ["remove-output"] }, outputs: [shown("A")] },
    { metadata: {}, outputs: [printed("Warning: A\nmine\nmine\nWarning: C\n"), shown("A"), shown("B")] },
    { metadata: {}, outputs: [shown("A"), printed("Warning: B\n")] },
  ];
  dropRepeatedWarnings(cells);
  assert.deepEqual(
    cells.map(({ outputs }) => outputs),
    [[shown("A")], [printed("mine\nmine\nWarning: C\n"), shown("A"), shown("B")], []],
  );
});
