// Tables, captions and the methods paragraph, as a paper gets them.
import assert from "node:assert/strict";
import { join } from "node:path";
import { before, test } from "node:test";
import { newFolder, newNotebook, read, wsp } from "../helpers/files.mjs";
import { compile, noLatex, output } from "../helpers/latex.mjs";

const folder = newFolder();

before(async () => {
  const notebook = newNotebook("study", [
    `import * as wsp from "wsp-lab";
    import * as ui from "wsp-lab/display";
    const params = wsp.parameters("lte", { trials: 5 });
    ui.showParameters("lte", params);
    await wsp.sweep({ params, schemes: ["exhaustive"], over: "maxPowerDbm", values: [5, 14, 23] });
    ui.showTable(
      {
        columns: ["scheme", "trials", "mean", "low", "high"],
        values: [["a", 200, 27, 25.91234, 28.2], ["b", 200, 3.73, 3.5, 3.96], ["c", 200, 3.47512, 3.3012, 3.6543]],
      },
      { name: "intervals", caption: "Means of 50%. The CSV file has more." },
    );
    const ratios = ["4.98×10⁵ (4.66×10⁵ to 5.32×10⁵)", "19002 (18953 to 19048)", "10.6 (10.3 to 11) †", "1.005 (1.004 to 1.016)"];
    ui.showTable({ columns: ["ratio"], values: ratios.map((text) => [text]) }, { name: "ratios" });
    ui.showTable({ columns: ["id", "meanW", "pairs"], values: [["007", 0.0099012, 3], ["1.50", 0.168612, 12], ["x", null, 4]] }, { name: "plain", digits: 3 });`,
  ]);
  for (const args of [
    ["report", notebook, "--out", folder],
    ["export", join(folder, "study.html"), "--format=pgfplots", "--out", folder],
  ]) {
    const { status, stderr } = await wsp(...args);
    assert.equal(status, 0, stderr);
  }
});

/** The lines of a page that holds `body`. */
async function typeset(body) {
  const pdf = await compile(folder, String.raw`\input{study-text}${body}`);
  const text = await output("pdftotext", "-layout", pdf, "-");
  return text
    .split("\n")
    .map((line) => line.trim().replace(/\s+/g, " "))
    .filter(Boolean);
}

test(
  "a column has one precision and holds its interval, and a constant goes into the caption",
  { skip: noLatex },
  async () => {
    const lines = await typeset(String.raw`\input{study-intervals}\par\wspcaption{study-intervals}`);
    assert.deepEqual(lines.slice(0, 4), [
      "scheme mean",
      "a 27.00 [25.91, 28.20]",
      "b 3.73 [3.50, 3.96]",
      "c 3.48 [3.30, 3.65]",
    ]);
    assert.equal(
      lines.slice(4).join(" "),
      "Means of 50%. Brackets hold intervals. In every row, trials = 200.",
    );
  },
);

test("ids and counts stay as they are, and a rounded zero is a digit", { skip: noLatex }, async () => {
  assert.deepEqual((await typeset(String.raw`\input{study-plain}`)).slice(1), [
    "007 0.00990 3",
    "1.50 0.16861 12",
    "x – 4",
  ]);
});

test("no digit is made up where the report showed few", () => {
  const cells = read(folder, "study-ratios.tex").replace(/\\ensuremath|\\textsuperscript|[{}]/g, "");
  for (const text of ["4.98 [4.66, 5.32]\\times105", "19002 [18953, 19048]", "10.6 [10.3, 11.0] \\dag"])
    assert.ok(cells.includes(text), cells);
});

test("the methods name a swept limit of the power on its own", { skip: noLatex }, async () => {
  const text = (await typeset(String.raw`\wspmethods{study}`)).join(" ");
  assert.match(text, /−40 dBm, and the highest 5, 14 or 23 dBm/);
  assert.match(read(folder, "study-text.tex"), /23~dBm/);
});
