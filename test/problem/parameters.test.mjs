// Parameters and parts of the user's own, wherever ours work.
import assert from "node:assert/strict";
import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "csv-parse/sync";
import * as wsp from "wsp-lab";
import { newFile, newFolder, newNotebook, read, recordIn, ROOT, wspWith } from "../helpers/files.mjs";
import { close } from "../helpers/oracle.mjs";
import { BruteForce, exampleFile, guarded, guardShare, leastRate, sumRate } from "../helpers/problems.mjs";

const small = { primaryCount: 2, secondaryCount: 3, thetaStep: 0.2, powerStepDb: 7, trials: 12 };
const files = {
  modes: ["overlay", exampleFile("superposition")],
  objective: exampleFile("priced-rate"),
  knowledge: exampleFile("noisy-reports"),
};

const SPLIT_SCHEME = `import * as wsp from "wsp-lab";
const splitShare = wsp.defineParameter("splitShare", { value: 0.5, meaning: "The fixed split", min: 0.1, max: 0.9 });
export default wsp.defineScheme({
  name: "split",
  ownParameters: [splitShare],
  rule: (primary, secondary, { params }) => wsp.lowestPowers(primary, secondary, splitShare.valueIn(params), params),
});`;

test("parts from files give the same bits on two threads, over a parameter of each", async () => {
  const params = wsp.parameters("lte", { ...small, ...files });
  const grid = { residualShare: [0, 0.5], pricePerW: [5, 50], reportErrorDb: [0, 3] };
  const [one, two] = await Promise.all(
    [1, 2].map((threads) =>
      wsp.sweep({ params, schemes: ["exhaustive", "stable", "random"], grid, equalTerms: true, threads }),
    ),
  );
  assert.deepEqual(two.table(), one.table());
  assert.doesNotMatch(two.warnings.join(), /threads/);
  const at = { residualShare: 0, pricePerW: 50, reportErrorDb: 0 };
  two.samples("objectiveValue", "exhaustive", at).forEach((value, trial) => {
    const bruteForce = new BruteForce(wsp.drop(params, trial), { ...params, ...at });
    close(value, bruteForce.bestValues(["overlay", "superposition"]).values.at(-1));
  });
});

test("a part's code runs on the workers, and an edit of its file counts at once", async () => {
  const source = (offsetDb) => `import { isMainThread } from "node:worker_threads";
    export default { name: "where", observe: ({ gainDb }) => gainDb - (isMainThread ? 0 : ${offsetDb}) };`;
  const folder = newFolder();
  const base = wsp.parameters("lte", small);
  for (const offsetDb of [3, 6]) {
    const params = wsp.parameters("lte", {
      ...small,
      knowledge: newFile("where.ts", source(offsetDb), folder),
    });
    const onWorkers = await wsp.sweep({ params, schemes: ["exhaustive"], threads: 2 });
    const withMargin = await wsp.sweep({
      params: { ...base, fadeMarginDb: offsetDb },
      schemes: ["exhaustive"],
    });
    assert.deepEqual(onWorkers.table("wspW"), withMargin.table("wspW"));
  }
});

test("a grid takes parts as names, files and objects, and says what does nothing or cannot leave the thread", async () => {
  const params = wsp.parameters("lte", small);
  const grid = {
    modes: ["overlay", [guarded, "underlay"]],
    objective: [sumRate, leastRate, files.objective, "wsp"],
    guardShare: [0, 0.1],
  };
  const result = await wsp.sweep({ params, schemes: ["exhaustive"], grid, equalTerms: true, threads: 2 });
  assert.deepEqual(result.points[13], {
    modes: "guarded,underlay",
    objective: "priced-rate",
    guardShare: 0.1,
  });
  assert.ok(result.againstOptimum().every(({ excessPercent }) => excessPercent === 0));
  const ofWsp = { modes: "overlay", objective: "wsp", guardShare: 0 };
  assert.deepEqual(
    result.samples("objectiveValue", "exhaustive", ofWsp),
    result.samples("wspW", "exhaustive", ofWsp),
  );
  assert.match(
    result.warnings.join(),
    /threads = 2 cannot be used: objective = throughput and .*modes = guarded/,
  );

  const unused = { ...wsp.parameters("lte", { ...small, modes: guarded }), modes: "overlay" };
  const options = { params: unused, schemes: ["exhaustive"], values: [0, 0.1] };
  assert.match(
    (await wsp.sweep({ ...options, over: guardShare })).warnings.join(),
    /guardShare does nothing here: it needs modes = guarded/,
  );
  await assert.rejects(wsp.sweep({ ...options, over: "guardShre" }), /Did you mean "guardShare"/);
  const twins = { modes: [guarded, ["overlay", { ...guarded }]] };
  await assert.rejects(
    wsp.sweep({ params, schemes: ["exhaustive"], grid: twins }),
    /two different parts with the name "guarded"/,
  );
});

test("a scheme brings its own parameter, also to the workers", async () => {
  const file = newFile("split.ts", SPLIT_SCHEME);
  const metricsFile = newFile(
    "metrics.ts",
    "export const metrics = { theta: ({ pairs }) => pairs[0]?.theta ?? null };",
  );
  const params = wsp.parameters("lte", small);
  const result = await wsp.sweep({
    params,
    schemes: [file],
    metricsFile,
    over: "splitShare",
    values: [0.25, 0.75],
    threads: 2,
  });
  assert.deepEqual(
    result.summary("theta").map((row) => [row.x, row.mean]),
    [
      [0.25, 0.25],
      [0.75, 0.75],
    ],
  );
  assert.equal(wsp.solve(wsp.drop(params), params, await wsp.loadScheme(file)).pairs[0].theta, 0.5);
});

test("a metric may keep a name that has become a parameter's", async () => {
  const options = {
    params: wsp.parameters("lte", small),
    schemes: ["exhaustive"],
    metrics: { objective: () => 2, objectiveValue: () => 3 },
  };
  assert.deepEqual((await wsp.sweep(options)).ownMetrics, ["objective", "objectiveValue"]);
  await assert.rejects(
    wsp.sweep({ ...options, grid: { objective: ["wsp"] } }),
    /"objective" has a name that is ours/,
  );
});

/** A user's folder with the three example parts and a scheme. Its comma is part of every path. */
function newProject() {
  const folder = join(newFolder(), "Smith, J");
  mkdirSync(folder);
  for (const name of ["superposition", "priced-rate", "noisy-reports"])
    copyFileSync(exampleFile(name), join(folder, `${name}.ts`));
  newFile("split.ts", SPLIT_SCHEME, folder);
  const settings = (values) => Object.entries(values).flatMap(([name, value]) => ["-p", `${name}=${value}`]);
  return { folder, command: (args, values = {}) => wspWith({ cwd: folder }, ...args, ...settings(values)) };
}

const localFiles = {
  modes: "./superposition.ts,overlay",
  objective: "./priced-rate.ts",
  knowledge: "./noisy-reports.ts",
};

test("wsp solve takes parts and their parameters from -p and from a parameter file, on a link file with positions", async () => {
  const { folder, command } = newProject();
  const rows = [
    "far,primary,240,0,0,0",
    "near,primary,0,60,0,0",
    "between,secondary,120,5,130,20",
    "aside,secondary,-50,90,-60,80",
  ];
  const links = newFile("links.csv", `id,role,tx_x_m,tx_y_m,rx_x_m,rx_y_m\n${rows.join("\n")}`, folder);
  const values = {
    ...localFiles,
    residualShare: 0,
    pricePerW: 3000,
    reportErrorDb: 0,
    powerStepDb: 3,
    thetaStep: 0.1,
  };
  const solved = await command(["solve", links, "--preset", "lte", "--json", "--out", "out.csv"], values);
  assert.equal(solved.status, 0, solved.stderr);
  const json = JSON.parse(solved.stdout);
  assert.deepEqual(
    [json.params.modes, json.params.pricePerW, json.objective],
    ["superposition,overlay", 3000, "priced-rate"],
  );
  assert.deepEqual(
    json.parts.map(({ file }) => file),
    ["superposition.ts", undefined, "priced-rate.ts", "noisy-reports.ts"],
  );

  const gainDb = ([x1, y1], [x2, y2]) => -34.53 - 38 * Math.log10(Math.hypot(x1 - x2, y1 - y2));
  const ends = rows
    .map((row) => row.split(",").slice(2).map(Number))
    .map(([a, b, c, d]) => ({ tx: [a, b], rx: [c, d] }));
  const primaries = ends.slice(0, 2).map(({ tx, rx }) => ({ gainDb: gainDb(tx, rx), qos: 1, weight: 1 }));
  const secondaries = ends.slice(2).map(({ tx, rx }) => {
    const each = (from, to) => ends.slice(0, 2).map((primary) => gainDb(primary[from], to));
    const byPrimary = {
      toPrimaryDb: each("rx", tx),
      fromPrimaryDb: each("tx", rx),
      betweenTransmittersDb: each("tx", tx),
    };
    return { gainDb: gainDb(tx, rx), qos: 2, weight: 1, byPrimary };
  });
  close(
    json.objectiveValue,
    new BruteForce({ primaries, secondaries }, json.params).bestValues(["overlay", "superposition"])
      .values[2],
  );
  const relayed = json.pairs.find(({ mode }) => mode === "superposition");
  const row = parse(read(folder, "out.csv"), { columns: true }).find(({ id }) => id === relayed.secondary);
  assert.deepEqual([row.mode, +row.alpha], ["superposition", relayed.alpha]);

  const parameterFile = newFile("params.json", JSON.stringify({ preset: "lte", ...values }), folder);
  const fromFile = await wspWith({}, "solve", links, "-f", parameterFile);
  assert.match(
    fromFile.stdout,
    new RegExp(`alpha[^]*Objective priced-rate: ${Number(json.objectiveValue.toPrecision(5))} bps/Hz`),
  );
  const [overwriting, split, slip, listed] = await Promise.all([
    command(["solve", links, "--out", "priced-rate.ts"], localFiles),
    command(["solve", links, "--scheme", "./split.ts", "--json"], { splitShare: 0.7 }),
    command(["solve", links, "--scheme", "./split.ts"], { splitShar: 0.7 }),
    command(["parameters"], localFiles),
  ]);
  assert.ok(overwriting.status !== 0 && read(folder, "priced-rate.ts").includes("defineObjective"));
  assert.equal(JSON.parse(split.stdout).pairs[0].theta, 0.7);
  assert.match(slip.stderr, /Did you mean "splitShare"/);
  assert.match(listed.stdout, /reportErrorDb +1 +Standard deviation.* from 0 to 20 dB/);
});

const IMPORTS = JSON.parse(read(ROOT, "notebooks", "fig3-wsp.ipynb"))
  .cells.find((cell) => cell.cell_type === "code")
  .source.join("");

test("files of parts enter a report's record, its methods and verify, and nothing that a report names is run", async () => {
  const { folder, command } = newProject();
  const values = {
    ...localFiles,
    residualShare: 0.2,
    schemes: "exhaustive,greedy",
    secondaryCounts: "2,3",
    sampling: "plain",
    primaryCount: 2,
    powerStepDb: 7,
    thetaStep: 0.2,
    trials: 5,
  };
  assert.match(
    (await command(["report", "fig3"], { ...values, residualShar: 1 })).stderr,
    /Did you mean "residualShare"/,
  );
  assert.match(
    (await command(["report", "fig3"], { ...values, residualShare: 2 })).stderr,
    /residualShare = 2 is not allowed/,
  );
  const made = await command(["report", "fig3", "--preset", "lte"], values);
  assert.equal(made.status, 0, made.stderr);
  assert.doesNotMatch(made.stderr, /Warning|Note/);

  const [record, html] = [
    recordIn(join(folder, "reports"), "fig3-wsp"),
    read(folder, "reports", "fig3-wsp.html"),
  ];
  assert.deepEqual([record.swept.values.residualShare, record.models[0].params.pricePerW], [[0.2], 20]);
  assert.deepEqual(record.inputs.map(({ parameter }) => parameter).sort(), [
    "knowledge",
    "modes",
    "objective",
  ]);
  assert.ok(record.inputs.every(({ source }) => source.includes("defineParameter")));
  for (const text of [
    "superposition (defined in superposition.ts) or overlay",
    "less a price on the power",
    "residualShare = 0.2 (Share of",
    "Loss in mean priced-rate",
  ])
    assert.ok(html.includes(text), text);

  const report = join("reports", "fig3-wsp.html");
  assert.match(
    (await command(["verify", report])).stderr,
    /nothing that a report names is run.*-p "modes=.\/superposition.ts,overlay"/,
  );
  const inOneText = html.replace(/"modes":\[("[^"]*)","overlay"\]/, '"modes":$1,overlay"');
  assert.notEqual(inOneText, html);
  const { objective, knowledge } = localFiles;
  assert.match(
    (await command(["verify", newFile("other.html", inOneText, folder)], { objective, knowledge })).stderr,
    /nothing that a report names is run/,
  );
  assert.match((await command(["verify", report], localFiles)).stdout, /^Identical/);
  newFile("priced-rate.ts", `${read(folder, "priced-rate.ts")}// Edited\n`, folder);
  assert.match((await command(["verify", report], localFiles)).stdout, /priced-rate\.ts has changed/);
});

test("-p sets the parameter of a scheme's file, and one that a cell defines", async () => {
  const { folder, command } = newProject();
  const notebook = newNotebook(
    "own",
    [
      IMPORTS,
      '// parameters\nconst schemes = ["newton"];\nconst overrides: wsp.Overrides = {};',
      `const stepDb = wsp.defineParameter("stepDb", { value: 1, meaning: "Step", min: 0.1, max: 10, unit: "dB" });
    const floored = wsp.defineKnowledge({ name: "floored", parameters: [stepDb],
      observe: ({ gainDb }, { params }) => stepDb.valueIn(params) * Math.floor(gainDb / stepDb.valueIn(params)) });
    const params = wsp.parameters("lte", { knowledge: floored, stepDb: 2, trials: 3, ...overrides });
    ui.showParameters("lte", params);
    const result = await wsp.sweep({ params: params, schemes: schemes, over: stepDb, values: [stepDb.valueIn(params)] });
    ui.showTable(new DataFrame(result.summary("wspW")), { name: "means" });`,
    ],
    folder,
  );
  const made = await command(["report", notebook], { schemes: "./split.ts", splitShare: 0.3, stepDb: 4 });
  assert.equal(made.status, 0, made.stderr);
  const { values } = recordIn(join(folder, "reports"), "own").swept;
  assert.deepEqual([values.splitShare, values.stepDb, values.knowledge], [[0.3], [4], ["floored"]]);
  const verified = await command(["verify", join("reports", "own.html"), "--notebook", notebook], {
    schemes: "./split.ts",
  });
  assert.match(verified.stdout, /^Identical/, verified.stderr);
});
