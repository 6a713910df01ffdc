import assert from "node:assert/strict";
import { once } from "node:events";
import { appendFileSync, cpSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { before, test } from "node:test";
import { gunzipSync, inflateSync } from "node:zlib";
import { exportReport } from "../../dist/export/export.js";
import { browserPlaces } from "../../dist/export/find-browser.js";
import { figureHtml } from "../../dist/report/figure-html.js";
import { noChromium } from "../helpers/browser.mjs";
import { newFile, newFolder, newNotebook, read, snapshot, wsp, wspWith } from "../helpers/files.mjs";
import { compile, greysOf, noLatex, output, wordsOf } from "../helpers/latex.mjs";
import { atLeast } from "../helpers/oracle.mjs";
import { RELEASE } from "../helpers/release.mjs";

const ODD = String.raw`50% a_b & #1 {x} $5 ~^ \input{none} <b> "q" -- é ß θ≥ 10⁻⁷`;
const both = { skip: noChromium || noLatex };
const made = newFolder();
const study = join(made, "my study.html");

before(async () => {
  const notebook = newNotebook("my study", [
    String.raw`import * as ui from "wsp-lab/display";
    const odd = ${JSON.stringify(ODD)};
    const frame = { columns: ["scheme", "x", "y"], values: [[odd, 1, 1 / 3], [odd, 2, 2e-7], ["wsee", 1, 3], ["wsee", 2, 1]] };
    const data = ui.curves(frame, { x: "x", y: "y", labels: { wsee: "$\\hat\\theta_{\\max}$" } });
    const long = "A title that is far longer than the axis that it stands beside, and must wrap (bps/Hz)";
    ui.showFigure({ data, layout: { title: long, xaxis: { title: "$p_s^2$" }, yaxis: { title: long, type: "log" } } }, frame, { caption: odd + "\n\\stop" });
    ui.showTable({ columns: [odd, "meanW"], values: [[odd, 2e-7], ["[a]", -1], ["*b\nc", null], ["基站", 1]] }, { name: "texts" });`,
  ]);
  const { status, stderr } = await wsp("report", notebook, "--out", made);
  assert.equal(status, 0, stderr);
});

/** The study's report, with these figures in place of its own. */
function reportWith(figures, more = "") {
  const html = Object.entries(figures).map(([name, figure]) => figureHtml(figure, name, "", ""));
  const record = read(study).match(/<script type="application\/json" id="wsp-report">[^<]*/)[0];
  const bare = JSON.stringify({ ...JSON.parse(record.replace(/^[^>]*>/, "")), data: [] }).replaceAll(
    "<",
    "\\u003c",
  );
  return newFile(
    "made.html",
    `${record.replace(/>[^]*/, ">")}${bare}</script><main>${html.join("")}${more}</main>`,
  );
}

async function exported(report, ...flags) {
  const folder = newFolder();
  const result = await wsp("export", report, "--out", join(folder, "figs"), ...flags);
  return { ...result, folder, path: (file) => join(folder, "figs", file) };
}

// Each export of the study takes a browser, so the tests share them.
let pdfExport, pngExport;
const asPdf = () => (pdfExport ??= exported(study));
const asPng = () => (pngExport ??= exported(study, "--format", "png", "--width", "127"));

/** For each figure, its PDF and the one through PGFPlots. */
async function bothWays(figures) {
  const report = reportWith(figures);
  const folder = newFolder();
  for (const format of ["pdf", "pgfplots"]) {
    const { items } = await exportReport(report, { format, widthPt: 251.05, folder: join(folder, "figs") });
    for (const { failure } of items) assert.equal(failure, undefined);
  }
  const pdfs = {};
  for (const name of Object.keys(figures))
    pdfs[name] = [join(folder, "figs", `${name}.pdf`), await compile(folder, `\\input{figs/${name}}`, name)];
  return pdfs;
}

test(
  "the default is a vector PDF of a column, with embedded 8 pt text that stays on the page",
  both,
  async () => {
    const { status, stderr, path } = await asPdf();
    assert.equal(status, 0, stderr);
    assert.deepEqual(readdirSync(path("")), ["my study-text.tex", "my study-texts.tex", "my study.pdf"]);
    const pdf = path("my study.pdf");
    const { width, height, words } = await wordsOf(pdf);
    assert.equal(width, 251.05);
    assert.deepEqual(
      words.filter((word) => word.left < 0 || word.top < 0 || word.right > width || word.bottom > height),
      [],
    );
    assert.equal(words.filter(({ text }) => text === "(bps/Hz)").length, 2);
    const fonts = await output("pdffonts", pdf);
    assert.match(fonts, / yes +\w+ +\w+ +\d/);
    assert.doesNotMatch(fonts, /Type 3| no +\w+ +\w+ +\d/);
    assert.equal((await output("pdfimages", "-list", pdf)).trim().split("\n").length, 2);
    const sizes = (await output("pdftohtml", "-xml", "-stdout", "-zoom", "3", pdf)).matchAll(
      /<fontspec [^>]*size="(\d+)"/g,
    );
    assert.deepEqual([...new Set([...sizes].map(([, size]) => Number(size)))].sort(), [17, 24]); // Scripts have 5.6 pt.
  },
);

test("SVG and PNG have the width that was asked for", { skip: noChromium }, async () => {
  const svg = await exported(study, "--format", "svg", "--width", "page");
  assert.match(read(svg.path("my study.svg")), /^<svg[^>]* width="514.07pt"/);
  const png = readFileSync((await asPng()).path("my study.png"));
  const [width, height] = [16, 20].map((at) => png.readUInt32BE(at));
  assert.deepEqual([width, png.readUInt32BE(png.indexOf("pHYs") + 4)], [3000, Math.round(600 / 0.0254)]);
  const chunks = [];
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at))
    if (png.toString("latin1", at + 4, at + 8) === "IDAT")
      chunks.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  assert.equal((inflateSync(Buffer.concat(chunks)).length / height - 1) % width, 0);
});

test("users' text stays text in LaTeX, and the data keep every digit", { skip: noLatex }, async () => {
  const { status, stderr, folder, path } = await exported(study, "--format", "pgfplots");
  assert.equal(status, 0, stderr);
  assert.match(read(path("my study.tex")), /^% Needs \\usepackage\{pgfplots\}/m);
  assert.match(read(path("my study-texts.tex")), /^% Needs \\usepackage\{booktabs\}/m);
  assert.match(stderr, /no glyph for 基 站/);
  const data = readdirSync(path("")).find((file) => file.endsWith(".dat"));
  assert.match(read(path(data)), /^1 0.3333333333333333 1 3\n2 2e-7 2 1$/m);
  const pdf = await compile(folder, "\\input{figs/my study}\n\n\\input{figs/my study-texts}");
  const text = (await output("pdftotext", "-raw", pdf, "-")).replace(/\s/g, "");
  for (const part of ["50%a", "&#1{x}$5", "\\input{none}", "<b>", "--"])
    assert.equal(text.split(part).length, 4, part);
  assert.match(text, /\[a\].*\*b.*\[U\+57FA\]/);
});

test("a point lies at its ticks, on logarithmic, reversed, second and side-by-side axes", both, async () => {
  const at = (x, y, text, axes) => ({
    x: [x],
    y: [y],
    text: [text],
    mode: "text",
    showlegend: false,
    ...axes,
  });
  const figure = {
    data: [
      at(100, 7, "A"),
      at(100, 0.4, "B", { yaxis: "y2" }),
      at("two", 7, "C", { xaxis: "x2" }),
      at("one", 3, "D", { xaxis: "x2" }),
    ],
    layout: {
      xaxis: { type: "log", range: [0.5, 4], domain: [0, 0.4] },
      xaxis2: { domain: [0.6, 1] },
      yaxis: { range: [9, 2], dtick: 1 },
      yaxis2: { overlaying: "y", anchor: "x", side: "right", range: [0, 1], tickformat: ".0%" },
    },
  };
  for (const pdf of (await bothWays({ figure })).figure) {
    const { at: word } = await wordsOf(pdf);
    for (const [point, xTick, yTick] of [
      ["A", "100", "7"],
      ["B", "100", "40%"],
      ["C", "two", "7"],
      ["D", "one", "3"],
    ])
      assert.ok(
        Math.hypot(word(point).x - word(xTick).x, word(point).y - word(yTick).y) < 2,
        `${point} in ${pdf}`,
      );
    assert.ok(word("3").y < word("7").y && word("two").x < word("one").x);
  }
});

test(
  "stacked bars and a heat map with a hole are where their numbers say, and read in grey",
  both,
  async () => {
    const bar = (y, color) => ({ type: "bar", x: ["up", "down"], y, marker: { color }, showlegend: false });
    const bars = {
      data: [bar([20, -20], "#d55e00"), bar([20, 20], "#009e73")], // Two colours of one grey.
      layout: { barmode: "relative", yaxis: { dtick: 10, range: [-35, 55], showgrid: false } },
    };
    const map = {
      type: "heatmap",
      x: ["a", "b", "c"],
      y: ["low", "high"],
      z: [
        [1, 2, 3],
        [4, null, 6],
      ],
      colorscale: "RdBu",
    };
    const pdfs = await bothWays({ bars, map: { data: [map] } });
    for (const pdf of pdfs.bars) {
      const [{ at }, grey] = [await wordsOf(pdf), await greysOf(pdf)];
      const [first, second, above] = ["10", "30", "50"].map((tick) => grey(at("up").x, at(tick).y));
      assert.ok(Math.abs(first - second) > 60 && Math.max(first, second) < 245 && above === 255, pdf);
      assert.deepEqual([grey(at("down").x, at("10").y), grey(at("down").x, at("30").y)], [second, 255]);
    }
    for (const pdf of pdfs.map) {
      const [{ at }, grey] = [await wordsOf(pdf), await greysOf(pdf)];
      const cells = map.y.flatMap((y) => map.x.map((x) => grey(at(x).x + 5, at(y).y + 5)));
      assert.equal(cells.splice(4, 1)[0], 255);
      assert.ok(
        cells.every((shade, i) => i === 0 || shade > cells[i - 1] + 20),
        `${cells} in ${pdf}`,
      );
      assert.equal((await output("pdfimages", "-list", pdf)).trim().split("\n").length, 2);
    }
  },
);

test(
  "bands, steps, error bars, shapes and notes compile, up to the limit on points",
  { skip: noLatex },
  async () => {
    const x = [1, 2, 3];
    const many = Array.from({ length: 8900 }, (_, i) => i);
    const figures = {
      kinds: {
        data: [
          { x, y: [1, 2, null], line: { shape: "hv" }, fill: "tozeroy" },
          { x, y: [2, 3, 4], fill: "tonexty", error_y: { array: [1, 1, 9], arrayminus: [0, 5, 1] } },
          { x, y: [1, 1, 1], type: "bar", error_y: { array: x }, text: x, textposition: "outside" },
        ],
        layout: {
          yaxis: { type: "log" },
          shapes: [{ type: "line", xref: "paper", x0: 0, x1: 1, y0: 2, y1: 2, line: { dash: "dot" } }],
          annotations: [
            { x: 2, y: 0.5, text: "a<br>b" },
            { xref: "paper", yref: "paper", x: 1, y: 1, text: "c", showarrow: false },
          ],
        },
      },
      many: { data: [{ x: many, y: many.map(Math.sqrt), line: { shape: "hv" } }] },
    };
    const { status, stderr, folder } = await exported(reportWith(figures), "--format", "pgfplots");
    assert.equal(status, 0, stderr);
    await compile(folder, "\\input{figs/kinds}\n\n\\input{figs/many}");
  },
);

test("PGFPlots needs no browser, and names each figure that it cannot express", async () => {
  const line = { x: [1, 2], y: [1, 2] };
  const report = reportWith({
    fine: { data: [line] },
    pie: { data: [{ type: "pie", values: [1] }] },
    stack: { data: [{ ...line, stackgroup: "a" }] },
    sizes: { data: [{ ...line, marker: { size: "1pt]\\stop" } }] },
    narrow: { data: [{ x: [1, 2], y: [1.00001, 1.00002] }] },
    dates: { data: [{ x: ["2025-01-01", "2025-02-01"], y: [1, 2] }] },
    broken: { data: [{ x: 5, line: "a" }], layout: { annotations: 1 } },
  });
  const [folder, env] = [newFolder(), { ...process.env, WSP_CHROMIUM: "absent" }];
  const { status, stderr } = await wspWith(
    { env },
    "export",
    report,
    "--format",
    "pgfplots",
    "--out",
    folder,
  );
  assert.deepEqual([status, readdirSync(folder)], [1, ["fine.dat", "fine.tex", "my study-text.tex"]]);
  assert.match(
    stderr,
    /✗ pie .*"pie".*\n✗ stack .*stackgroup.*\n✗ sizes .*marker.size.*\n✗ narrow .*digits.*\n✗ dates .*dates.*\n✗ broken .*damaged/,
  );
  assert.match((await wspWith({ env }, "export", report)).stderr, /Install Chrome, Chromium or Edge/);
});

test("no code of the report runs, and nothing is fetched", { skip: noChromium }, async (t) => {
  const requests = [];
  const server = createServer((request, response) => (requests.push(request.url), response.end())).listen(
    0,
    "127.0.0.1",
  );
  await once(server, "listening");
  t.after(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}/`;
  const figure = {
    data: [
      { y: [1, 2], name: `<img src="${url}">` },
      { type: "image", source: url },
    ],
    layout: { images: [{ source: url }] },
  };
  const { stderr } = await exported(
    reportWith({ f: figure }, `<script>fetch("${url}")</script><img src="${url}">`),
  );
  assert.match(stderr, /picture that it links to is left out/);
  assert.deepEqual(requests, []);
});

test("the figures of every report of 0.1.0 export, named like their CSV files", both, async () => {
  const folder = newFolder();
  for (const file of atLeast(16, readdirSync(join(RELEASE, "reports")))) {
    const html = gunzipSync(readFileSync(join(RELEASE, "reports", file))).toString();
    const formats = /^fig[23]/.test(file) ? ["pdf", "pgfplots"] : ["pgfplots"];
    for (const format of formats) {
      const { items } = await exportReport(newFile("old.html", html), { format, widthPt: 251.05, folder });
      assert.deepEqual(
        items.filter(({ failure }) => failure),
        [],
      );
    }
    for (const [, name] of atLeast(file.startsWith("explorer") ? 0 : 1, [
      ...html.matchAll(/<figure data-name="([^"]*)"/g),
    ]))
      assert.match(read(folder, `${name}.tex`), /addplot/);
  }
  await compile(
    folder,
    "\\input{fig2-snapshot}\n\n\\input{fig6-qos}\n\n\\includegraphics[width=\\columnwidth]{fig3-wsp-gap.pdf}",
  );
});

test(
  "an export replaces its own files, and none that someone wrote or changed",
  { skip: noChromium },
  async () => {
    const report = reportWith({ "my study": { data: [{ y: [1, 2] }] } });
    for (const [format, file, earlier] of [
      ["pgfplots", "my study.tex", await exported(study, "--format", "pgfplots")],
      ["png", "my study.png", await asPng()],
      ["pdf", "my study.pdf", await asPdf()],
    ]) {
      const folder = newFolder();
      const again = (...flags) => wsp("export", report, "--format", format, "--out", folder, ...flags);
      cpSync(earlier.path(""), folder, { recursive: true });
      if (format === "pgfplots") newFile(file, read(folder, file).replaceAll("\n", "\r\n"), folder);
      const replaced = read(folder, file);
      assert.equal((await again("--width", "100")).status, 0, format);
      assert.notEqual(read(folder, file), replaced, format);
      appendFileSync(join(folder, file), "% mine");
      const kept = snapshot(folder);
      assert.match((await again()).stderr, /was changed after wsp export wrote it/);
      assert.deepEqual(snapshot(folder), kept);
    }
    const folder = newFolder();
    newFile("my study.tex", "my paper", folder);
    assert.match(
      (await wsp("export", report, "--format", "pgfplots", "--out", folder)).stderr,
      /not written by wsp export/,
    );
    assert.deepEqual(snapshot(folder), { "my study.tex": "my paper" });
  },
);

test("a mistake is named, and nothing is written", async () => {
  const cut = newFile("cut.html", read(study).split("<figure")[0]);
  for (const [args, cause] of [
    [[study, "--format", "pgfplot"], /Did you mean "pgfplots"/],
    [[study, "--width", "3.5in"], /"3.5in" must be column, page, or millimetres/],
    [[study, "--width", "3.5"], /--width = 3.5 .*40/],
    [[newFile("other.html", "<p>")], /holds no wsp-lab record/],
    [[cut], /cut short/],
    [[reportWith({ "../up": { data: [] } })], /"..\/up", which is no name for a file/],
  ]) {
    const { status, stderr, folder } = await exported(...args);
    assert.match(stderr, cause);
    assert.deepEqual([status, readdirSync(folder)], [1, []]);
  }
});

test("browsers are looked for where Windows and macOS install them", () => {
  const has = (places, end) =>
    assert.ok(
      places.some((path) => path.replaceAll("\\", "/").endsWith(end)),
      end,
    );
  const windows = browserPlaces("win32", { "PROGRAMFILES(X86)": "P86", LOCALAPPDATA: "Local" }, "Home");
  has(windows, "P86/Microsoft/Edge/Application/msedge.exe");
  has(windows, "Local/Google/Chrome/Application/chrome.exe");
  has(
    browserPlaces("darwin", {}, "Home"),
    "Home/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  );
});
