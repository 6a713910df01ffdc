import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { before, test } from "node:test";
import { parse } from "csv-parse/sync";
import ts from "typescript";
import { parameters, SCHEME_NAMES, sweep } from "wsp-lab";
import { formatNumber } from "wsp-lab/display";
import { WIDTHS_PT } from "../../dist/display/paper/page-size.js";
import { exportReport } from "../../dist/export/export.js";
import { launch, noChromium, openOffline } from "../helpers/browser.mjs";
import { blocksIn } from "../helpers/docs.mjs";
import { newFile, newFolder, newNotebook, read, ROOT, run, wsp } from "../helpers/files.mjs";
import { jupyter, noPython } from "../helpers/jupyter.mjs";
import { compile, noLatex } from "../helpers/latex.mjs";
import { atLeast, close, rateAt } from "../helpers/oracle.mjs";
import { verdictOn } from "../helpers/verify.mjs";

const NAMES = readdirSync(join(ROOT, "notebooks"))
  .filter((file) => file.endsWith(".ipynb"))
  .map((file) => file.replace(".ipynb", ""));
const out = newFolder();
const table = (folder, name) => atLeast(1, parse(read(folder, `${name}.csv`), { columns: true, bom: true }));
/** An empty cell gives NaN, which fails every comparison. As 0 it would pass many. */
const numberIn = (cell) => Number.parseFloat(cell);

before(async () => {
  const { status, stderr } = await wsp(
    "report",
    "--out",
    out,
    "-p",
    "trials=12",
    "-p",
    "seed=7",
    "-p",
    "linkCounts=30,300",
    "-p",
    "trainingSteps=20",
    "-p",
    "frames=40",
    "-p",
    "secondaryRangesM=10,50,200",
    "-p",
    "batteryFrames=100",
  );
  assert.equal(status, 0, stderr);
});

test("notebooks are committed without outputs, with one parameters cell", () => {
  for (const name of NAMES) {
    const { cells, metadata } = JSON.parse(read(ROOT, "notebooks", `${name}.ipynb`));
    assert.equal(metadata.kernelspec.name, "tslab");
    assert.equal(cells.filter((cell) => cell.metadata.tags?.includes("parameters")).length, 1, name);
    assert.ok(
      cells.every((cell) => !cell.outputs?.length && !cell.execution_count),
      name,
    );
  }
});

test("no notebook prints a banner, a needless warning or a number that is none", () => {
  for (const name of NAMES) {
    const outputs = JSON.parse(read(out, `${name}.ipynb`)).cells.flatMap((cell) => cell.outputs ?? []);
    for (const output of atLeast(2, outputs)) {
      // Twelve trials are too few for a tail, also four times over, and random serves fewer pairs.
      const text = String(output.text ?? output.data["text/plain"]);
      if (
        /^Warning: (The tail of \w+ is too heavy for (12|48) trials|A few trials carry the mean of the curve|The means are not on equal terms)/.test(
          text,
        )
      )
        continue;
      assert.equal(output.output_type, "display_data", `${name}: ${text}`);
      assert.doesNotMatch(text, /NaN|undefined|^Warning/, name);
    }
  }
});

test("a figure's CSV holds the library's numbers to the last bit", async () => {
  const params = parameters("calibrated", { trials: 12, seed: 7, sampling: "adaptive" });
  const result = await sweep({
    params,
    schemes: SCHEME_NAMES.toSpliced(4, 0, "drl-plain"),
    values: [5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
  });
  assert.deepEqual(
    table(out, "fig3-wsp").map((row) => [
      row.scheme,
      +row.secondaryCount,
      +row.meanW,
      +row.lowW,
      +row.medianW,
    ]),
    result.summary("wspW").map((row) => [row.scheme, row.x, row.mean, row.low, row.median]),
  );
});

test("each study marks itself as going beyond the paper, and its conclusion holds its own numbers", () => {
  const text = (name) =>
    read(out, `${name}.html`)
      .split("<main>")[1]
      .split("</main>")[0]
      .replace(/<details[^]*?<\/details>/g, "");
  for (const name of "convergence lifetime imperfect-csi circuit-power learning underlay real-radios sharing-modes limited-feedback".split(
    " ",
  ))
    assert.match(text(name), /goes beyond the paper/);
  const finals = table(out, "learning")
    .filter((row) => row.step === "20")
    .map((row) => `${formatNumber(+row.gapPercent, 2)}%`);
  assert.ok(finals.length === 3 && text("learning").includes(`gaps to the optimum are ${finals.join(", ")}`));
  const [ratio] = table(out, "circuit-power-summary").map((row) => row["WSP: wsee over the optimum"]);
  assert.ok(text("circuit-power").includes(`spends ${ratio} times`));
});

test("no interval leaves the values that its quantity can take", () => {
  // A point with no feasible pair has no gap.
  const withGap = (name) =>
    atLeast(
      10,
      table(out, name).filter(({ gapPercent }) => gapPercent !== ""),
    );
  for (const row of [...withGap("learning"), ...withGap("learning-gap")])
    assert.ok(numberIn(row.lowPercent) > -1e-9, row.lowPercent);
  for (const row of table(out, "lifetime").filter(({ policy }) => policy !== "upper bound")) {
    const [lowAlive, highAlive, highJain] = [row.lowAliveRate, row.highAliveRate, row.highJain].map(numberIn);
    assert.ok(lowAlive >= 0 && highAlive <= 1 && highJain <= 1, JSON.stringify(row));
  }
});

test("your-problem sweeps three files over their own parameters, and agrees with its brute force", () => {
  for (const file of atLeast(3, readdirSync(join(ROOT, "notebooks", "your-problem")))) {
    const source = read(ROOT, "notebooks", "your-problem", file);
    assert.deepEqual(source.match(/^import .*/gm), ['import * as wsp from "wsp-lab";']);
  }
  for (const [name, parameter] of [
    ["", "residualShare"],
    ["-objective", "pricePerW"],
    ["-knowledge", "reportErrorDb"],
  ])
    assert.equal(new Set(table(out, `your-problem${name}`).map((row) => row[parameter])).size, 4);
  for (const row of atLeast(20, table(out, "your-problem-check")))
    close(numberIn(row.exhaustive), numberIn(row.bruteForce));
});

test("notebooks that show the WSP of wsee sample adaptively, and then need no warning of its tail", async () => {
  for (const name of ["fig5-wsee", "claims", "circuit-power", "real-radios"])
    assert.match(read(out, `${name}.html`), /Changed here: [^<]*sampling = adaptive/, name);
  // The sweep of circuit-power without circuit power, which has the heaviest tail, at the notebook's own trials and seed.
  const source = read(ROOT, "notebooks", "circuit-power.ipynb");
  const [trials, seed] = [/const trials = (\d+)/, /const seed = (\d+)/].map((line) =>
    Number(line.exec(source)[1]),
  );
  const tailWarnings = async (sampling) => {
    const params = parameters("calibrated", { trials, seed, sampling });
    const schemes = ["newton-exact", "wsee", "full-power"];
    const { warnings } = await sweep({ params, schemes, values: [5, 10, 15] });
    return warnings.filter((warning) => warning.includes("tail"));
  };
  assert.match(String(await tailWarnings("deep-fades")), /for wsee/);
  assert.deepEqual(await tailWarnings("adaptive"), []);
});

test("verify leaves timings aside", async () => {
  assert.match(await verdictOn(join(out, "scaling.html")), /^Identical: all 12 values.* 4 timings/);
});

test("claims that fail are shown as failing", () => {
  const verdicts = (start) =>
    table(out, "claims")
      .filter((row) => row.claim.startsWith(start))
      .map((row) => row.verdict);
  assert.deepEqual(verdicts("Fig. 3: the Newton scheme is optimal"), ["does not hold", "does not hold"]);
  // Twelve trials cannot show that 95% of all are feasible.
  assert.deepEqual(verdicts("Fig. 6: a pair of 500 m links"), ["does not hold", "undecided"]);
  assert.deepEqual(verdicts("Fig. 4: random has the highest SE"), ["does not hold", "holds"]);
});

test("the count of claims leaves out those that cannot be evidence", () => {
  const rows = table(out, "claims").filter((row) => row.preset === "calibrated");
  const counted = rows.filter((row) => !row.notCounted);
  const holding = counted.filter((row) => row.verdict === "holds").length;
  assert.equal(rows.length - counted.length, 3);
  assert.match(
    read(out, "claims.html"),
    new RegExp(`out of the ${counted.length} that count: .* and ${holding} under`),
  );
});

test("the tables of Figures 1 and 2 add up", () => {
  const served = (name) =>
    atLeast(
      4,
      table(out, name).filter(({ partner }) => partner),
    );
  for (const row of [...served("fig1-system-model"), ...served("fig2-snapshot")]) {
    close(numberIn(row.snrDb), numberIn(row.powerDbm) + numberIn(row.gainDb) + numberIn(row.offsetDb) + 174);
    close(numberIn(row.se), row.share * Math.log2(1 + 10 ** (row.snrDb / 10)));
  }
});

test("as printed, Figure 6 has gaps where nothing is feasible, and the index keeps earlier reports", async () => {
  const folder = newFolder();
  assert.equal((await wsp("report", "fig1", "--out", folder, "-p", "gainOffsetDb=-100")).status, 0);
  const { status, stderr } = await wsp(
    "report",
    "fig6",
    "--out",
    folder,
    "--preset",
    "as-printed",
    "-p",
    "trials=12",
  );
  assert.equal(status, 0, stderr);
  const hardest = table(folder, "fig6-qos").find(
    (row) => row.scheme === "newton" && row.secondaryQos === "15",
  );
  assert.deepEqual([hardest.meanSe, hardest.trials], ["", "0"]);
  assert.match(read(folder, "index.html"), /fig1-system-model.html[^]*fig6-qos.html/);
});

test("the index groups the reports, and gives each a thumbnail and a finding", () => {
  const groups = read(out, "index.html").split("<h2>").slice(1, -1); // The table of the claims comes last.
  assert.deepEqual(
    groups.map((html) => html.split("</h2>")[0]),
    ["The paper", "Beyond the paper", "Templates"],
  );
  const groupOf = (name) => groups.findIndex((html) => html.includes(`href="${name}.html"`));
  assert.deepEqual(["fig3-wsp", "claims", "sharing-modes", "your-scheme"].map(groupOf), [0, 0, 1, 2]);
  assert.equal(groups.join("").match(/<img /g).length, NAMES.length);
  assert.match(groups[0], /newton<\/strong> [\d.]+% more/);
});

test("the paper's 400 times survives neither physical preset", () => {
  const survivors = table(out, "real-radios-verdicts").filter((row) => row.claim.includes("400 times"));
  assert.deepEqual(
    survivors.slice(1).map((row) => row.verdict),
    ["does not hold", "does not hold"],
  );
});

test("no policy outlives the bound, and the better mode never costs more than either", () => {
  const rows = table(out, "lifetime");
  const bound = new Map(
    rows.filter((row) => row.policy === "upper bound").map((row) => [row.frame, numberIn(row.wholeRate)]),
  );
  assert.ok(rows.every((row) => numberIn(row.wholeRate) <= bound.get(row.frame)) && bound.get("40") < 1);
  const cells = table(out, "underlay");
  assert.ok(
    cells.length > 1 &&
      cells.every((row) => numberIn(row.bestDb) <= Math.min(0, numberIn(row.powerDb)) + 1e-9),
  );
});

const PHONE = { width: 375, height: 700 };
const widthOf = (page) => page.evaluate(() => document.documentElement.scrollWidth);

test(
  "every report opens offline, on a phone too, with its traces and no error",
  { skip: noChromium },
  async (t) => {
    const browser = await launch();
    t.after(() => browser.close());
    const { page, problems, open } = await openOffline(browser, join(out, "index.html"), { viewport: PHONE });
    assert.equal(await widthOf(page), PHONE.width);
    for (const name of NAMES) {
      await open(join(out, `${name}.html`), "", PHONE);
      await page.waitForFunction(() =>
        [...document.querySelectorAll(".plot")].every((plot) => plot.querySelector(".main-svg")),
      );
      assert.equal(await widthOf(page), PHONE.width, name);
      const plots = await page.$$eval(".plot", (all) =>
        all.map((plot) => ({
          names: plot.data.map((trace) => trace.name),
          drawn: plot.querySelectorAll(".trace, .hm").length,
          axes: plot.querySelectorAll(".xtitle, .ytitle").length,
        })),
      );
      assert.ok(plots.length > 0 || name === "explorer", name);
      for (const { names, drawn, axes } of plots)
        assert.deepEqual([drawn > 0, drawn, axes], [true, names.length, 2], name);
      if (/^fig[3-7]/.test(name))
        for (const scheme of SCHEME_NAMES) assert.ok(plots[0].names.includes(scheme), name);
      assert.equal(await page.locator(".katex-error").count(), 0, name);
      assert.ok(name === "explorer" || (await page.locator(".finding").isVisible()), name);

      assert.ok(statSync(join(out, `${name}.html`)).size < 2.5e6, name);
      assert.match(await page.locator("footer").innerText(), /seed\s+7[^]*tslab 1\.0\.22/, name);
      await page.getByRole("button", { name: "Show all code" }).click();
      assert.ok(await page.locator(".hljs-keyword").last().isVisible());
      await page.setViewportSize({ width: 1280, height: 720 });
      const leadTop = await page.$eval(
        ".lead :is(.plot, .wsp-explorer, .wsp-table)",
        (lead) => lead.getBoundingClientRect().top + window.scrollY,
      );
      assert.ok(leadTop < 500, name);
      assert.deepEqual(problems, [], name);
    }
    await open(join(out, "index.html"));
    const links = await page.$$eval("a", (all) => all.map((link) => link.getAttribute("href")));
    assert.deepEqual(
      NAMES.filter((name) => !links.includes(`${name}.html`)),
      [],
    );
    await page.waitForFunction(
      (count) => [...document.images].filter((image) => image.naturalWidth > 0).length === count,
      NAMES.length,
    );
    assert.ok((await page.locator("td.wsp-no").count()) > 0);
    assert.deepEqual(
      links.filter((link) => !readdirSync(out).includes(link)),
      [],
    );
    assert.deepEqual(problems, []);
  },
);

test("a user's ids stay text in the plots, tables and front page", { skip: noChromium }, async (t) => {
  const ids = ["<b>a</b>", "</script><img src=x>", "$x$ &amp;", "=1+1"];
  const rows = ids.map((id, i) => `${id},${i % 2 ? "SL" : "PL"},-100`);
  const folder = newFolder();
  const file = newFile("links.csv", `id,role,gain_db\n${rows.join("\n")}`);
  assert.equal((await wsp("report", "your-network", "--out", folder, "-p", `linkFile=${file}`)).status, 0);
  const browser = await launch();
  t.after(() => browser.close());
  const { page, problems, open } = await openOffline(browser, join(folder, "your-network.html"));
  await page.locator(".plot .ytick").last().waitFor();
  for (const where of [page.locator(".plot").last().locator(".ytick"), page.locator("td")]) {
    const texts = await where.allTextContents();
    assert.deepEqual(
      ids.filter((id) => !texts.includes(id)),
      [],
    );
  }
  await open(join(folder, "index.html"));
  assert.deepEqual(problems, []);
});

const guideBlocks = (language) => blocksIn("docs/guide.md", language);

test("the code of the guide runs", async () => {
  const [blocks, [file]] = [guideBlocks("ts"), guideBlocks("typescript")];
  const imports = JSON.parse(read(ROOT, "notebooks", "fig3-wsp.ipynb"))
    .cells.find((cell) => cell.cell_type === "code")
    .source.join("");
  const [home, folder] = [newFolder(), newFolder()];
  newFile("mine.ts", file, home);
  const typed = 'import fromFile from "./mine";\nconsole.log(fromFile.name);';
  const { status, stderr } = await wsp(
    "report",
    newNotebook("guide", [imports, ...blocks, typed], home),
    "--out",
    folder,
  );
  assert.equal(status, 0, stderr);
  const rows = (name, isRight) => table(folder, `guide-${name}`).filter(isRight).length;
  assert.equal(
    rows("radius", (row) => row.scheme === "proportional" && row.mean > 0),
    3,
  );
  assert.equal(
    rows("fairness", (row) => row.mean > 0.1 && row.mean < 1),
    3,
  );
  assert.equal(
    rows("cdf", (row) => row.share === "1"),
    3,
  );
  assert.equal(
    rows("street", (row) => row.scheme === "weakest-first" && row.medianPercent > 0),
    1,
  );
  assert.equal(
    rows("grid", (row) => row.unmatchedPrimary === "alone"),
    16,
  );
  assert.equal(
    rows("precise", (row) => row.lowPercent > 0),
    2,
  );
  assert.equal(
    rows("own", (row) => row.mean >= 1),
    6,
  );
  assert.equal(table(home, "trials").length, 50 * 2 * 8);
  assert.doesNotMatch(read(folder, "guide.html"), /trials\.csv \(SHA/);
});

test("every figure takes a scheme's file and a physical preset, and says what cannot be met there", async () => {
  const [file, folder] = [
    newFile("mine.ts", guideBlocks("typescript")[0].replace('"mine"', '"my_<b>own"')),
    newFolder(),
  ];
  const figures = NAMES.filter((name) => /^(fig|your-[sn]|imperfect)/.test(name));
  for (const [preset, chosen, map, pair] of [
    ["urban-macro", /^(fig[136]|your-s|imperfect)/, "fig1-system-model", "fig6-qos"],
    ["indoor", /^(fig[2457]|your-n)/, "fig2-snapshot", "fig7-time"],
  ]) {
    const settings = [
      `schemes=exhaustive,newton,wsee,random,${file}`,
      `scheme=${file}`,
      "trials=6",
      "secondaryCounts=4,6",
      "secondaryQosValues=2,6",
    ].flatMap((each) => ["-p", each]);
    const names = figures.filter((name) => chosen.test(name));
    const { status, stderr } = await wsp(
      "report",
      ...names,
      "--preset",
      preset,
      "--out",
      folder,
      ...settings,
    );
    assert.equal(status, 0, stderr);
    assert.match(read(folder, `${pair}.html`), /\+ 6 bps\/Hz is above the peak rate/);
    for (const row of atLeast(
      2,
      table(folder, map).filter(({ partner }) => partner),
    ))
      close(numberIn(row.se), row.share * rateAt(10 ** (row.snrDb / 10), parameters(preset)));
  }
  for (const name of figures.filter((each) => /^fig[3-7]/.test(each))) {
    const outputs = JSON.parse(read(folder, `${name}.ipynb`))
      .cells.flatMap((cell) => cell.outputs ?? [])
      .flatMap(({ data }) => data ?? []);
    const plots = outputs.flatMap((data) => data["application/vnd.plotly.v1+json"] ?? []);
    assert.ok(
      atLeast(1, plots).every(({ data }) => data.some((trace) => trace.name === "my_&lt;b&gt;own")),
      name,
    );
    const conclusion = read(folder, `${name}.html`).split("<summary>What it shows")[1].split("</details>")[1];
    assert.match(conclusion, /my_(&lt;|&#60;)b/, name);
    if (name !== "fig7-time") assert.equal(table(folder, `${name}-own-worstPairW`).length, 10);
  }
  const split = table(folder, "fig1-system-model").map((row) => Math.round(3 * row.share * 1e9) / 1e9);
  assert.deepEqual(split, [1, 1, 2, 2]); // The rule's θ = 1/3.
  assert.ok(table(folder, "your-scheme").some((row) => row.scheme === "my_<b>own"));
});

test("a figure saves as SVG, PNG and CSV", { skip: noChromium }, async (t) => {
  const browser = await launch();
  t.after(() => browser.close());
  const { page } = await openOffline(browser, join(out, "fig3-wsp.html"));
  const save = async (format) => {
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByText(format, { exact: true }).first().click(),
    ]);
    assert.equal(download.suggestedFilename(), `fig3-wsp.${format.toLowerCase()}`);
    return read(await download.path());
  };
  assert.match(await save("SVG"), /^<svg[^]*Mean WSP/);
  assert.equal((await save("PNG")).slice(1, 4), "PNG");
  assert.equal(await save("CSV"), read(out, "fig3-wsp.csv"));
});

test("every figure and table compiles in a two-column IEEE paper", { skip: noLatex }, async () => {
  const folder = newFolder();
  const inputs = [];
  for (const name of NAMES) {
    const { items } = await exportReport(join(out, `${name}.html`), {
      format: "pgfplots",
      widthPt: WIDTHS_PT.column,
      folder,
    });
    for (const { name: stem, failure } of items) {
      assert.equal(failure, undefined, stem);
      const isTable = read(folder, `${stem}.tex`).includes("toprule");
      inputs.push(isTable ? `\\twocolumn[\\input{${stem}}]` : `\\input{${stem}}\\par`);
    }
  }
  const csvs = readdirSync(out).filter((file) => file.endsWith(".csv"));
  assert.deepEqual(
    atLeast(NAMES.length, csvs).filter((file) => !readdirSync(folder).includes(file.replace(".csv", ".tex"))),
    [],
  );
  await Promise.all(
    [0, 1].map((half) => compile(folder, inputs.filter((_, i) => i % 2 === half).join("\n"), `half${half}`)),
  );
});

test("the executed notebooks are valid nbformat, as the shipped ones are", { skip: noPython }, async () => {
  const files = [out, join(ROOT, "notebooks")].flatMap((folder) =>
    NAMES.map((name) => join(folder, `${name}.ipynb`)),
  );
  const script =
    "import sys, json, nbformat\nfor f in sys.argv[1:]: nbformat.validate(json.load(open(f, encoding='utf8')))";
  const { status, stderr } = await run(join(dirname(jupyter()), "python"), [
    "-W",
    "error",
    "-c",
    script,
    ...files,
  ]);
  assert.equal(status, 0, stderr);
});

test("notebooks avoid what a plain tslab kernel cannot run", () => {
  // It cannot see a variable of an earlier cell in a shorthand property such as { trials }.
  for (const name of NAMES) {
    for (const cell of JSON.parse(read(ROOT, "notebooks", `${name}.ipynb`)).cells.filter(
      (each) => each.cell_type === "code",
    )) {
      const file = ts.createSourceFile("cell.ts", cell.source.join(""), ts.ScriptTarget.Latest, true);
      const options = { noLib: true, noResolve: true, types: [] };
      const checker = ts
        .createProgram(["cell.ts"], options, { ...ts.createCompilerHost(options), getSourceFile: () => file })
        .getTypeChecker();
      const visit = (node) => {
        if (ts.isShorthandPropertyAssignment(node)) {
          assert.ok(
            checker.getShorthandAssignmentValueSymbol(node)?.declarations,
            `${name}: write ${node.name.text}: ${node.name.text}`,
          );
        }
        ts.forEachChild(node, visit);
      };
      visit(file);
    }
  }
});
