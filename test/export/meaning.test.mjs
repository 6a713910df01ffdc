// A picture means what its figure says, or a note tells what it does not show.
import assert from "node:assert/strict";
import { join } from "node:path";
import { before, test } from "node:test";
import { curves } from "wsp-lab/display";
import { plainFigure } from "../../dist/display/plain-figure.js";
import { exportReport } from "../../dist/export/export.js";
import { TexWriter } from "../../dist/export/tex-text.js";
import { readFigures } from "../../dist/report/figure-html.js";
import { launch, noChromium, openOffline } from "../helpers/browser.mjs";
import { newFolder, newNotebook, read, ROOT, wsp } from "../helpers/files.mjs";
import { compile, greysOf, noLatex, output, wordsOf } from "../helpers/latex.mjs";

const both = { skip: noChromium || noLatex };
const folder = newFolder();
const report = join(folder, "cases.html");

const logAxes = {
  xaxis: { showgrid: false },
  yaxis: { type: "log", showgrid: false, tickvals: [0.002, 0.005, 0.02, 0.1] },
};
const neverSeen = {
  columns: ["scheme", "x", "mean", "low", "high"],
  values: [
    ["A", 0, 0.1, 0.08, 0.12],
    ["A", 10, 0.01, 0.007, 0.014],
    ["A", 20, 0, 0, 0.003],
    ["A", 30, 0, -0.001, 0.003],
  ],
};
const errors = { array: [0.02, 0.004, 0.003], thickness: 4 };
const FIGURES = {
  never: curves(neverSeen, { x: "x", y: "mean", low: "low", high: "high" }),
  errors: [{ name: "E", x: [0, 10, 20], y: [0.1, 0.01, 0], error_y: errors }],
  bars: [
    {
      type: "bar",
      name: "B",
      x: [0, 10, 20, 30],
      y: [0.1, 0.01, 0, -1],
      error_y: errors,
      text: ["a", "b", "c", "d"],
      textposition: "outside",
    },
  ],
  steps: [
    { name: "S", x: [0, 10, 20, 30], y: [0.1, 0.02, 0, 0], mode: "lines", line: { shape: "hv", width: 4 } },
  ],
};

before(async () => {
  const cases = ["log-band", "maths-labels", "ten-curves"].map((name) => {
    const { cells } = JSON.parse(read(ROOT, "test", "fixtures", "cases", `${name}.ipynb`));
    return cells.filter((cell) => cell.cell_type === "code").map((cell) => cell.source);
  });
  const more = Object.entries(FIGURES).map(
    ([name, data]) =>
      `ui.showFigure(${JSON.stringify({ data, layout: logAxes })}, frame, { name: "${name}" });`,
  );
  // The tests find a point by its ticks.
  const withTicks = (cell) => cell.replace('{ yaxis: { type: "log" } }', JSON.stringify(logAxes));
  const notebook = newNotebook("cases", [
    cases[0][0],
    ...cases.map(([, cell]) => withTicks(cell)),
    more.join("\n"),
  ]);
  const { status, stderr } = await wsp("report", notebook, "--out", folder);
  assert.equal(status, 0, stderr);
});

const exports = {};
/** The notes of each figure in a format, whose files are then in `folder`. */
async function notesIn(format) {
  const { items } = await (exports[format] ??= exportReport(report, { format, widthPt: 251.05, folder }));
  for (const { failure } of items) assert.equal(failure, undefined);
  return Object.fromEntries(items.map(({ name, notes }) => [name.replace("cases-", ""), notes.join(" ")]));
}

/** For the PDF and for PGFPlots: whether there is ink at a point of the data, as placed by the ticks. */
async function inkTests(name, [lowTick, highTick] = ["0.002", "0.1"]) {
  await Promise.all(["pdf", "pgfplots"].map(notesIn));
  const pdfs = [join(folder, `cases-${name}.pdf`), await compile(folder, `\\input{cases-${name}}`, name)];
  return Promise.all(
    pdfs.map(async (pdf) => {
      const [{ at }, grey] = [await wordsOf(pdf), await greysOf(pdf)];
      const between = (from, to, fraction) => from + fraction * (to - from);
      return (x, y) => {
        const xPt = between(at("10").x, at("20").x, x / 10 - 1);
        const yPt = between(
          at(lowTick).y,
          at(highTick).y,
          Math.log(y / lowTick) / Math.log(highTick / lowTick),
        );
        return [-0.5, 0, 0.5].some((offsetPt) => grey(xPt + offsetPt, yPt + 2 * offsetPt) < 250);
      };
    }),
  );
}

const LOG_NOTES = {
  outage: /cannot show 0 or less\. Cut off at the axis's edge: the band of "A"\.$/,
  never: /Left out: 2 points of "A"\. Cut off at the axis's edge: the band of "A"\.$/,
  errors: /Left out: 1 point of "E"\. Cut off at the axis's edge: the error bars of "E"\.$/,
  bars: /Left out: 2 bars of "B"\. Cut off at the axis's edge: the error bars of "B"\./,
  steps: /Cut off at the axis's edge: the line of "S"\.$/,
};

test(
  "a band that reaches 0 on a logarithmic axis keeps its lower end at the point before",
  both,
  async () => {
    for (const hasInk of await inkTests("outage"))
      assert.deepEqual(
        [hasInk(10.2, 0.0078), hasInk(10.2, 0.0045), hasInk(11, 0.0004)],
        [true, false, false],
      );
  },
);

test(
  "an event never seen shows its upper end, as a band or an error bar, and no line falls",
  both,
  async () => {
    for (const hasInk of await inkTests("never"))
      assert.deepEqual([hasInk(24, 0.0022), hasInk(24, 0.004), hasInk(10.1, 0.003)], [true, false, false]);
    for (const name of ["errors", "bars"])
      for (const hasInk of await inkTests(name))
        assert.deepEqual(
          [hasInk(20, 0.0026), hasInk(20, 0.004), hasInk(15, 0.0026)],
          [true, false, false],
          name,
        );
  },
);

test("steps hold their last positive value up to the 0", both, async () => {
  for (const hasInk of await inkTests("steps", ["0.02", "0.1"]))
    assert.deepEqual([hasInk(17, 0.02), hasInk(25, 0.02)], [true, false]);
});

test("each format says what its logarithmic axis cannot show", { skip: noChromium }, async () => {
  for (const format of ["pdf", "pgfplots"]) {
    const notes = await notesIn(format);
    for (const [name, note] of Object.entries(LOG_NOTES)) assert.match(notes[name], note);
    assert.equal(notes.ten, "");
  }
});

test("a report keeps the figure's own points, and Jupyter gets those to draw", () => {
  const { plot } = readFigures(read(report)).find(({ name }) => name === "cases-never");
  assert.deepEqual(
    plot.data.map(({ y }) => y),
    [
      [0.08, 0.007, 0, -0.001, 0.003, 0.003, 0.014, 0.12],
      [0.1, 0.01, 0, 0],
    ],
  );
  const { data } = JSON.parse(read(folder, "cases.ipynb")).cells.at(-1).outputs[0];
  const [band, line] = data["application/vnd.plotly.v1+json"].data;
  assert.deepEqual([Math.min(...band.y) > 0, line.y], [true, [0.1, 0.01, null, null]]);
  assert.match(data["text/html"], /Note: A logarithmic axis/);
});

test(
  "the page draws the band, three kinds of R and ten styles, with its notes",
  { skip: noChromium },
  async (t) => {
    const browser = await launch();
    t.after(() => browser.close());
    const { page, problems } = await openOffline(browser, report);
    const figure = (name) => page.locator(`figure[data-name="cases-${name}"]`);
    await figure("steps").locator(".js-line").first().waitFor({ state: "attached" });
    const isInBand = await figure("outage")
      .locator(".plot")
      .evaluate((plot) => {
        const { xaxis, yaxis } = plot._fullLayout;
        const band = plot.querySelector(".js-fill");
        return [0.0072, 0.006, 0.0004].map((y) =>
          band.isPointInFill(new DOMPoint(xaxis.c2p(10.1), yaxis.c2p(y))),
        );
      });
    assert.deepEqual(isInBand, [true, false, false]);
    for (const [name, note] of Object.entries(LOG_NOTES))
      assert.match(await figure(name).locator(".wsp-note").innerText(), note);

    assert.deepEqual(await figure("maths").locator(".legendtext").allTextContents(), ["ℛ", "R", "ℝ"]);
    assert.equal(
      (await figure("maths").locator(".xtitle").textContent()).replaceAll("\u200b", ""),
      "P/(N0B)",
    );
    assert.match(
      await figure("maths").locator(".wsp-note").innerText(),
      /^Note: \$\\frac\{P\}\{N_0 B\}\$ is written on one/,
    );

    const styles = await figure("ten")
      .locator(".scatterlayer .js-line")
      .evaluateAll((lines) => lines.map(({ style }) => `${style.stroke} ${style.strokeDasharray}`));
    assert.deepEqual(
      [new Set(styles).size, await figure("ten").locator(".wsp-note").count(), problems],
      [10, 0, []],
    );
  },
);

test("ten curves have ten dashes on paper", { skip: noChromium }, async () => {
  await Promise.all(["svg", "pgfplots"].map(notesIn));
  const dashesIn = (file, lines, dash) =>
    new Set(
      read(folder, file)
        .match(lines)
        .map((line) => dash.exec(line)?.[0]),
    );
  assert.equal(dashesIn("cases-ten.svg", /<path class="js-line"[^>]*>/g, /stroke-dasharray:[^;]*/).size, 10);
  assert.equal(dashesIn("cases-ten.tex", /\\addplot.*/g, /dash pattern=[^,]*/).size, 10);
});

test("PGFPlots has the maths as typed, and a PDF says what it rearranged", both, async () => {
  assert.match(
    (await notesIn("pdf")).maths,
    /^\$\\frac\{P\}\{N_0 B\}\$ is written on one line, as P\/\(N_\{0\}B\)\.$/,
  );
  assert.match((await notesIn("pgfplots")).maths, /^Its maths needs \\usepackage\{amssymb\}/);
  const tex = read(folder, "cases-maths.tex");
  assert.match(tex, /^% Needs \\usepackage\{pgfplots,amssymb\}/m);
  for (const typed of String.raw`\mathcal{R};R;\mathbb{R};\frac{P}{N_0 B};\sum_{k=1}^{K} R_k`.split(";"))
    assert.ok(tex.includes(`{$${typed}$}`), typed);
  const withPackage = await compile(folder, "\\input{cases-maths}", "with", ["amssymb"]);
  assert.match(await output("pdffonts", withPackage), /CMSY[^]*MSBM|MSBM[^]*CMSY/);
  const without = await compile(folder, "\\input{cases-maths}", "without");
  assert.match(await output("pdftotext", without, "-"), /\\mathbb\{R\}/);
});

/** A label as it goes into a .tex file. */
function inLatex(label) {
  const writer = new TexWriter();
  const [{ name }] = plainFigure({ data: [{ name: label }] }).data;
  return { tex: writer.label(name), notes: writer.notes.join(" ") };
}

test("the maths of the field compiles as typed", { skip: noLatex }, async () => {
  const formulas = String.raw`\log_2\left(1+\frac{p|h|^2}{N_0}\right)
    \mathbb{E}[\|\mathbf{h}\|^2] \triangleq \bar\gamma
    \overline{\mathrm{SNR}} \geq 10\,\text{dB}, 5\%
    \mathcal{CN}(0,\sigma^2) \sqrt[3]{x} \binom{n}{k} f''(x)
    \operatorname{tr}(\boldsymbol{\Sigma}) \underset{\theta}{\arg\max}
    \begin{cases} 1 & x<0 \\ 0 & x \ge 0 \end{cases}`.split(/\n */);
  const labels = formulas.map((formula) => inLatex(`$${formula}$`).tex);
  formulas.forEach((formula, i) => assert.ok(labels[i].includes(`{$${formula}$}`), labels[i]));
  const adapted = inLatex("$θ_λ≤x_\\neq$").tex;
  assert.equal(adapted, "{$ \\theta _{\\lambda} \\leq x_{\\neq}$}");
  const body = [...labels, adapted].join("\n\n");
  await Promise.all([compile(folder, body, "field", ["amsmath", "amssymb"]), compile(folder, body, "bare")]);
});

test("any other command stays text, with a note, also in a report that was edited", () => {
  for (const formula of String.raw`\input{none} \def\a{b}\a \text{^^5cstop} \mathbb{1} \mathcal{r} \text{a<b} \frac{a}
    x_1%y \href{a}{b} \begin{array}{c}a\end{array} \color{red}x x_1}\stop{`.split(/\s+/)) {
    const edited = `<span data-tex="${formula.replace(/[<%]/g, (sign) => `%${sign.charCodeAt(0).toString(16)};`)}" data-form="exact">x</span>`;
    for (const { tex, notes } of [inLatex(`$${formula}$`), inLatex(edited)]) {
      assert.equal(tex, new TexWriter().text(`$${formula}$`));
      assert.equal(notes, `$${formula}$ is not maths that LaTeX can be given, and is printed as its source.`);
    }
  }
});
