import assert from "node:assert/strict";
import { test } from "node:test";
import { curves } from "wsp-lab/display";
import { forPrint } from "../../dist/display/paper/style.js";
import { plainFigure } from "../../dist/display/plain-figure.js";
import { forScreen } from "../../dist/display/screen.js";

const onLogAxis = (data, layout) => forScreen({ data, layout: { yaxis: { type: "log" }, ...layout } });
const listOf = (length, item) => Array.from({ length }, (_, i) => item(i));

function shown(tex) {
  const { figure, notes } = forScreen(plainFigure({ data: [{ name: `$${tex}$` }] }));
  return [figure.data[0].name.replace(/<\/?(span|i)\b[^>]*>/g, ""), notes.length];
}

test("maths keeps its alphabets, brackets and accents, and any other change has a note", () => {
  for (const [tex, label, noteCount = 0] of [
    ["\\mathcal{CN}\\mathfrak{Ra}\\mathbb{E1}\\mathsf{T}", "𝒞𝒩ℜ𝔞𝔼𝟙𝖳"],
    ["\\mathbf{h}^H", "<b>h</b><sup>H</sup>"],
    ["\\overline{xy}\\hat{p_k}", "x\u0305y\u0305p\u0302<sub>k</sub>"],
    ["p_{\\max}^2", "p<sub>max</sub><sup>2</sup>"],
    ["\\frac{\\max}{2}", "max/2", 1],
    ["\\log x\\!y", "log\u2009xy"],
    ["\\frac{a}{bc}", "a/(bc)", 1],
    ["\\frac{1}{2}x", "(1/2)x", 1],
    ["\\frac{\\mathrm{SNR}}{N_0}", "SNR/N<sub>0</sub>", 1],
    ["\\frac{\\frac{a}{b}}{2x}", "((a/b))/(2x)", 1],
    ["\\sqrt{a+b}", "√(a+b)", 1],
    ["\\overset{a}{x}", "x<sup>a</sup>", 1],
  ])
    assert.deepEqual(shown(tex), [label, noteCount], tex);
  for (const tex of String.raw`\binom{n}{k} \widehat{xy} \phantom{x}y \cancel{x} \begin{matrix}a\\b\end{matrix} \unknown`.split(
    " ",
  ))
    assert.deepEqual(shown(tex), [`&#36;${tex}&#36;`, 1]);
});

test("a category with maths keeps its name, and is shown by an alias", () => {
  const { data, layout } = plainFigure({ data: [{ type: "bar", x: ["$\\alpha$", "$5"], y: [1, 2] }] });
  assert.deepEqual([data[0].x, Object.keys(layout.xaxis.labelalias)], [["$\\alpha$", "$5"], ["$\\alpha$"]]);
  assert.match(layout.xaxis.labelalias["$\\alpha$"], /<i>α<\/i>/);
});

test("a figure with nothing to say is drawn as it is", () => {
  const cdf = curves(
    {
      columns: ["scheme", "x"],
      values: [
        ["a", 0.5],
        ["a", 1],
      ],
    },
    { x: "x", y: "x", steps: true },
  );
  const stacked = [
    [2, 3],
    [0, -1],
  ].map((y) => ({ type: "bar", y }));
  for (const data of [cdf, stacked, [{ x: [0, -1], y: [1, null] }]]) {
    const { figure, notes } = onLogAxis(data, { barmode: "stack" });
    assert.deepEqual([figure.data, notes], [data, []]);
  }
});

test("no line bridges a 0, and a point between two stays visible", () => {
  const data = [{ x: [0, 1, 2, 3], y: [0, 0.5, -1, 0], mode: "lines", connectgaps: true }];
  const given = structuredClone(data);
  const [{ y, mode, connectgaps }] = onLogAxis(data).figure.data;
  assert.deepEqual([y, mode, connectgaps, data], [[null, 0.5, null, null], "lines+markers", false, given]);
  assert.match(forScreen({ data, layout: { xaxis: { type: "log" } } }).notes[0], /Left out: 1 point of/);
});

test("a band leaves its axis, which ends below all else, and a moved point has no marker and no false value", () => {
  const data = [{ y: [0.05, 0] }, { y: [0.2, 0.003], fill: "tonexty" }];
  const target = { type: "line", xref: "paper", x0: 0, x1: 1, y0: 1e-5, y1: 1e-5 };
  const { figure } = onLogAxis(data, { shapes: [target] });
  const [{ y, selectedpoints, hovertemplate }] = figure.data;
  const edge = 10 ** figure.layout.yaxis.autorangeoptions.minallowed;
  assert.ok(y[1] > 0 && y[1] < edge && edge > 1e-6 && edge <= 0.5e-5, `${y[1]} and ${edge}`);
  assert.deepEqual([selectedpoints, hovertemplate], [[0], ["", "(%{x}, 0)"]]);
  assert.ok(onLogAxis(data, { yaxis: { type: "log", range: [-9, 0] } }).figure.data[0].y[1] < 1e-9);
});

test("curves and bars have styles of their own, or a note says where those run out", () => {
  const named = (count, more) => listOf(count, (i) => ({ name: `N = ${i}`, y: [1, 2], ...more }));
  const frame = { columns: ["scheme", "x"], values: listOf(48, (i) => [i, 1]) };
  const lines = named(48, { mode: "lines" });
  for (const data of [lines, curves(frame, { x: "x", y: "x", markers: false }), named(32, { type: "bar" })]) {
    const { figure, notes } = forScreen({ data });
    const looks = figure.data.map(
      ({ line, marker }, i) => `${line?.color ?? marker?.color ?? i % 8} ${line?.dash ?? "solid"}`,
    );
    assert.deepEqual([new Set(looks).size, notes], [data.length, []]);
  }
  assert.match(forScreen({ data: named(49, { mode: "lines" }) }).notes[0], /"N = 48" looks like "N = 0"/);

  const { plot, notes } = forPrint({ data: named(60) });
  const greyLooks = plot.data.map(
    ({ line, marker }) => `${line.dash ?? "solid"} ${marker.symbol ?? "circle"}`,
  );
  assert.deepEqual([new Set(greyLooks).size, notes], [60, []]);
  assert.match(forPrint({ data: lines }).notes.join(), /too many curves to tell them all apart/);
});

test("two calls of curves that give one style to two names get a note", () => {
  const data = ["theory", "simulation"].flatMap((name) =>
    curves({ columns: ["scheme", "x"], values: [[name, 1]] }, { x: "x", y: "x" }),
  );
  for (const { notes } of [forScreen({ data }), forPrint({ data })])
    assert.deepEqual(notes, ['Some entries of the legend have one style: "simulation" looks like "theory".']);
});
