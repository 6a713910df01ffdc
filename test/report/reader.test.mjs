// A report as the person who receives it sees it.
import assert from "node:assert/strict";
import { join } from "node:path";
import { before, test } from "node:test";
import { launch, noChromium, openOffline } from "../helpers/browser.mjs";
import { newFile, newFolder, newNotebook, read, ROOT, wsp } from "../helpers/files.mjs";
import { compile, noLatex, output } from "../helpers/latex.mjs";

const out = newFolder();
const textOf = (name, kind) =>
  new RegExp(`class="${kind}">([^<]*)`)
    .exec(read(out, `${name}.html`))[1]
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

before(async () => {
  const folder = newFolder();
  const imports = 'import * as wsp from "wsp-lab";\nimport * as ui from "wsp-lab/display";';
  const plot = (name) =>
    `ui.showFigure({ data: [{ y: [0.02, 0.4] }], layout: { yaxis: { type: "log", dtick: 1 } } }, frame, { name: "${name}" });`;
  const frame = 'const frame = { columns: ["n"], values: Array.from({ length: 9000 }, (_, n) => [n]) };';
  const terms = Array.from({ length: 40 }, (_, i) => `x_{${i}}`).join("+");
  const notebooks = [
    newNotebook(
      "plain",
      [
        { markdown: `# Title\n\nThe question?\n\n$$${terms}+\\text{LastTerm}$$` },
        "// parameters\nconst trials = 9000;",
        `${imports}\n${frame}
      const params = wsp.parameters("lte", { trials, precisionShare: 0.3, sampling: "deep-fades", shadowingDb: 4, sleepPowerW: 0.001 });
      ui.showParameters("lte", params);
      const result = await wsp.sweep({ params, schemes: ["greedy"], over: "cellRadiusM", values: [100, 150] });
      ui.showWarnings(["Take care."]);`,
        plot("first") + plot("second"),
        `ui.showText("An aside."); ui.showText(\`It took \${result.trials} trials.\`); ui.showText("The table:");
      ui.showTable({ columns: [...Array(30).keys()].map((i) => "Heading" + i), values: [[...Array(30).keys()]] });
      for (let i = 0; i < 40; i++) console.log("Line" + i);`,
      ],
      folder,
    ),
    newNotebook(
      "tagged",
      [
        { markdown: "# Title\n\nWe define:\n\n$$a$$" },
        { markdown: "It works.", tags: ["finding"] },
        `${imports}\n${frame}\n${plot("first")}`,
        { code: `${plot("second")} ui.showText("An aside.");`, tags: ["main-figure"] },
      ],
      folder,
    ),
  ];
  const { status, stderr } = await wsp("report", ...notebooks, "--out", out);
  assert.equal(status, 0, stderr);
});

test("the finding, the figure and its warnings come first, and nothing comes twice", () => {
  const order = (name) =>
    read(out, `${name}.html`)
      .split(/<\/?main>/)[1]
      .replace(/<details[^]*?<\/details>/g, "")
      .match(
        /Title<|The question|We define|It took|It works|(?<=data-name="\w+-)\w+|Take care|Preset|How it was|An aside|The table/g,
      )
      .join(", ");
  assert.equal(
    order("plain"),
    "Title<, The question, It took, first, Take care, Preset, How it was, second, An aside, The table",
  );
  assert.equal(order("tagged"), "Title<, It works, second, How it was, We define, first, An aside");
});

test("the methods say what the sweeps ran, not what the notebook asked for", () => {
  const [, trials] = /It took (\d+) trials/.exec(read(out, "plain.html"));
  const methods = textOf("plain", "methods");
  assert.ok(trials < 9000);
  for (const part of [
    `greedy ran in sweeps of ${trials} `,
    "radius 100 or 150 m",
    "shadowing of 4 dB",
    "deep fades",
    "sleepPowerW = 0.001 W",
  ])
    assert.ok(methods.includes(part), `${part}: ${methods}`);
  assert.doesNotMatch(textOf("tagged", "methods"), /links|trials/);
});

test(
  "the BibTeX and the methods go into a paper as they are, and CITATION.cff agrees",
  { skip: noLatex },
  async () => {
    const folder = newFolder();
    newFile("refs.bib", textOf("plain", "bibtex"), folder);
    const body = `${textOf("plain", "methods")}\\cite{yu2025spectrum,wsplab}\\bibliographystyle{IEEEtran}\\bibliography{refs}`;
    await compile(folder, body);
    await output("sh", "-c", 'cd "$0" && bibtex paper', folder);
    const text = (await output("pdftotext", await compile(folder, body), "-")).replace(/\s+/g, " ");
    const { version } = JSON.parse(read(ROOT, "package.json"));
    assert.match(
      text,
      new RegExp(`95 per cent bootstrap.*Y. Yu, X. Tang, and G. Xie.*4290.*version ${version}`),
    );
    assert.match(
      read(ROOT, "CITATION.cff"),
      new RegExp(`\nversion: ${version}\n[^]*doi: 10.3390/app15084290`),
    );
  },
);

test(
  "its buttons work, a short logarithmic axis has ticks, and printing clips nothing",
  { skip: noChromium || noLatex },
  async (t) => {
    const browser = await launch();
    t.after(() => browser.close());
    const { page, problems } = await openOffline(browser, join(out, "plain.html"));
    assert.ok((await page.locator(".lead .ytick").count()) >= 3);
    const save = async (label) => {
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        page.getByText(label, { exact: true }).first().click(),
      ]);
      return [download.suggestedFilename(), read(await download.path())];
    };
    assert.deepEqual(await save("CSV"), ["plain-first.csv", read(out, "plain-first.csv")]);
    assert.match((await save("Column SVG")).join(), /^plain-first-column.svg,<svg[^>]* width="251.05pt"/);
    assert.match((await save("Column PNG")).join(), /^plain-first-column.png,.PNG/);

    const path = join(newFolder(), "printed.pdf");
    await page.pdf({ path, format: "A4" });
    assert.match((await output("pdftotext", "-raw", path, "-")).replace(/\s/g, ""), /LastTerm.*Heading29/);
    assert.match(await output("pdftotext", path, "-"), /Line39/);

    const parameters = page.locator("details.parameters pre");
    assert.equal(await parameters.isVisible(), false);
    await page.getByRole("link", { name: "Parameters" }).click();
    assert.deepEqual([await parameters.isVisible(), problems], [true, []]);
  },
);
