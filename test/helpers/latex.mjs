// pdflatex, and Poppler to read what it and the browser made.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { skipUnless } from "./browser.mjs";
import { newFile, read, run } from "./files.mjs";

const works = (command, ...args) => spawnSync(command, args).status === 0;

export const noLatex = skipUnless(
  works("kpsewhich", "pgfplots.sty", "booktabs.sty", "IEEEtran.cls") && works("pdftotext", "-v"),
  "needs pdflatex with PGFPlots and IEEEtran, and Poppler: .ci/run names Debian's packages",
);

export async function output(command, ...args) {
  const { status, stdout, stderr } = await run(command, args, { cwd: undefined });
  assert.equal(status, 0, stderr);
  return stdout;
}

/** Compiles a two-column IEEE paper in `folder`, which must have no error and nothing too wide. Returns its PDF. */
export async function compile(folder, body, name = "paper", morePackages = [], kind = "conference") {
  const packages = ["graphicx", "booktabs", "pgfplots", ...morePackages];
  const preamble = String.raw`\documentclass[${kind}]{IEEEtran}\usepackage{${packages}}\parindent0pt`;
  newFile(`${name}.tex`, `${preamble}\n\\begin{document}\n${body}\n\\end{document}\n`, folder);
  const { status, stdout } = await run("pdflatex", ["-interaction=nonstopmode", "-halt-on-error", name], {
    cwd: folder,
  });
  assert.equal(status, 0, stdout.slice(-1500));
  assert.deepEqual(
    read(folder, `${name}.log`).match(
      /^(Overfull \\hbox|Missing character|Package pgfplots Warning: (?!running)).*/gm,
    ),
    null,
  );
  return join(folder, `${name}.pdf`);
}

/** The size of a PDF's first page, and its words with their boxes, in points. */
export async function wordsOf(pdf) {
  const html = await output("pdftotext", "-bbox", "-l", "1", pdf, "-");
  const [width, height] = /<page width="([\d.]+)" height="([\d.]+)"/.exec(html).slice(1).map(Number);
  const words = [...html.matchAll(/xMin="(\S+)" yMin="(\S+)" xMax="(\S+)" yMax="(\S+)">([^<]*)/g)].map(
    (match) => {
      const [left, top, right, bottom] = match.slice(1, 5).map(Number);
      return { text: match[5], left, top, right, bottom, x: (left + right) / 2, y: (top + bottom) / 2 };
    },
  );
  return { width, height, words, at: (text) => words.find((word) => word.text === text) };
}

/** The first page in grey: a function from a place in points to its shade, from 0 to 255. */
export async function greysOf(pdf) {
  await output("pdftoppm", "-gray", "-r", "144", "-singlefile", pdf, pdf);
  const bytes = readFileSync(`${pdf}.pgm`);
  const [head, width] = /^P5\s(\d+) \d+\s255\s/.exec(bytes.toString("latin1", 0, 30));
  return (x, y) => bytes[head.length + Math.round(2 * y) * width + Math.round(2 * x)];
}
