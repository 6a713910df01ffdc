import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { WIDTHS_PT } from "../../dist/display/paper/page-size.js";
import { exportReport } from "../../dist/export/export.js";
import { FigureRenderer } from "../../dist/export/pictures.js";
import { figureHtml } from "../../dist/report/figure-html.js";
import { recordHtml } from "../../dist/report/record.js";
import { noChromium } from "../helpers/browser.mjs";
import { newFile, newFolder, read, run } from "../helpers/files.mjs";
import { compile, noLatex } from "../helpers/latex.mjs";

const plot = {
  data: [{ type: "scatter", name: "a curve", x: [1, 2, 3], y: [4, 1, 2] }],
  layout: { xaxis: { title: { text: "Links" } }, yaxis: { title: { text: "WSP (W)" } } },
};
const record = {
  ...{ version: 1, notebook: "study", title: "", summary: "", createdAt: "", codeSha256: "" },
  ...{ parameters: {}, models: [], versions: {}, data: [] },
};
/** Each width as TeX knows it, and in points. A browser would round the last two up and down. */
const WIDTHS = {
  "\\columnwidth": WIDTHS_PT.column,
  "\\textwidth": WIDTHS_PT.page,
  "88mm": (88 * 72) / 25.4,
  "120.1mm": (120.1 * 72) / 25.4,
};

test(
  "each format fills the width that was asked for, and is never wider",
  { skip: noChromium || noLatex },
  async () => {
    const folder = newFolder();
    const report = newFile(
      "study.html",
      `${recordHtml(record)}<main>${figureHtml(plot, "plot", "", "")}</main>`,
    );
    const boxes = [];
    const renderer = await FigureRenderer.open();
    try {
      for (const [i, [length, widthPt]] of Object.entries(WIDTHS).entries()) {
        for (const format of ["pdf", "png", "svg"])
          newFile(`${i}.${format}`, (await renderer.draw(plot, format, widthPt)).bytes, folder);
        await exportReport(report, { format: "pgfplots", widthPt, folder: join(folder, `tex${i}`) });
        // An SVG becomes a PDF of the size that it states.
        const svgPt = /^<svg[^>]* width="([\d.]+)pt"/.exec(read(folder, `${i}.svg`))[1];
        const contents = [
          `\\includegraphics{${i}.pdf}`,
          `\\includegraphics{${i}.png}`,
          `\\input{tex${i}/plot}`,
        ];
        for (const content of [...contents, `\\rule{${svgPt}bp}{1pt}`])
          boxes.push(String.raw`\sbox0{${content}}\typeout{spare \the\dimexpr${length}-\wd0\relax}`);

        const pdf = readFileSync(join(folder, `${i}.pdf`), "latin1");
        const offsets = [...pdf.matchAll(/^(\d{10}) \d{5} n/gm)].map(([, offset]) => Number(offset));
        offsets.forEach((offset, n) =>
          assert.ok(pdf.startsWith(`${n + 1} 0 obj`, offset), `object ${n + 1}`),
        );
        assert.equal((await run("pdfinfo", [join(folder, `${i}.pdf`)])).stderr, "");
      }
    } finally {
      await renderer.close();
    }
    const floats = String.raw`\begin{figure}\includegraphics{0.pdf}\end{figure}\begin{figure*}\includegraphics{1.pdf}\end{figure*}`;
    for (const kind of ["journal", "conference"]) {
      await compile(folder, `Text.${floats}${boxes.join("\n")}`, kind, [], kind);
      const sparesPt = [...read(folder, `${kind}.log`).matchAll(/^spare (\S+)pt/gm)].map(([, pt]) =>
        Number(pt),
      );
      assert.equal(sparesPt.length, 16);
      // A dot of the PNG is 0.12 pt, and TeX rounds a unit's factor.
      assert.ok(
        sparesPt.every((pt) => pt > -0.001 && pt < 0.15),
        `${kind}: ${sparesPt}`,
      );
    }
  },
);
