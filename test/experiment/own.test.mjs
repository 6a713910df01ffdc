// A user's own metrics, distributions, networks and grids in a sweep.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "csv-parse/sync";
import * as wsp from "wsp-lab";
import { newFile, newFolder, read } from "../helpers/files.mjs";
import { close } from "../helpers/oracle.mjs";

const params = wsp.parameters("lte", { trials: 40, primaryCount: 4, secondaryCount: 3 });
const trials = (count = params.trials) => Array.from({ length: count }, (_, trial) => trial);

test("an own metric gets the statistics of ours, on the true channel, and with null for no value", async () => {
  const metrics = {
    total: ({ pairs }) => (pairs.length > 0 ? pairs.reduce((sum, pair) => sum + pair.wspW, 0) : null),
    missed: ({ pairs }) => pairs.reduce((sum, pair) => sum + pair.qosViolations, 0),
    lengthM: (_, { secondaries }) => secondaries.at(-1).distanceM,
    isWeak: ({ unmatched }) => unmatched.some(({ cause }) => cause === "too-weak"),
  };
  for (const estimationError of [0, 0.1]) {
    const hard = { ...params, trials: 2500, primaryCount: 1, primaryQos: 6, estimationError };
    const result = await wsp.sweep({ params: hard, schemes: ["newton"], values: [1, 3], metrics });
    assert.deepEqual(result.summary("total"), result.summary("wspW"));
    // Of a count that is never seen, only ours is known to reach 2 in a trial.
    const limit = estimationError > 0 ? 1 : 2;
    assert.deepEqual(
      result.summary("missed").map((row) => ({ ...row, high: limit * row.high })),
      result.summary("qosViolations"),
    );
    assert.ok(result.summary("total")[0].trials < 2400 && result.summary("isWeak")[0].mean > 0.04);
    assert.equal(result.summary("missed")[0].mean > 0, estimationError > 0);
    assert.equal(result.samples("lengthM", "newton", 3)[7], wsp.drop(hard, 7).secondaries[2].distanceM);
    assert.equal(result.samples("lengthM", "newton", 1)[8], wsp.drop(hard, 8).secondaries[0].distanceM);
  }
});

test("an own matching decides on the estimate, as ours does", async () => {
  const schemes = [
    "exhaustive",
    wsp.defineScheme({
      name: "own",
      rule: wsp.exhaustive,
      matchPairs: (table) => wsp.optimalMatching({ ...table }),
    }),
  ];
  const result = await wsp.sweep({ params: { ...params, estimationError: 0.1 }, schemes });
  assert.deepEqual(result.samples("qosViolations", "own"), result.samples("qosViolations", "exhaustive"));
  assert.ok(result.summary("qosViolations")[1].mean > 0.5);
});

test("a CDF is exact at each of its steps, of which there are at most 1024", async () => {
  const many = { ...params, trials: 1500, unmatchedPrimary: "alone" };
  const names = ["powerDbm", "marginDb", "primary.se", "secondary.share"];
  const options = {
    params: many,
    schemes: ["exhaustive"],
    distributions: [...names, { gainDb: (_, { primaries }) => primaries.map((link) => link.gainDb) }],
  };
  const result = await wsp.sweep(options);
  const rows = trials(1500).flatMap((trial) => {
    const network = wsp.drop(many, trial);
    return wsp.linkResults(network, wsp.solve(network, many, wsp.exhaustive), many);
  });
  for (const name of [...names, "gainDb"]) {
    const [field, role] = (name === "gainDb" ? "primary.gainDb" : name).split(".").reverse();
    const values = rows
      .filter((row) => row[field] !== null && (!role || row.role === role))
      .map((row) => row[field]);
    const steps = result.cdf(name);
    assert.ok(steps.length <= 1024 && steps.length >= Math.min(512, new Set(values).size), name);
    for (const { value, share } of steps)
      assert.equal(share, values.filter((each) => each <= value + 1e-11).length / values.length, name);
    assert.equal(steps.at(-1).share, 1);
  }
  assert.deepEqual((await wsp.sweep({ ...options, batchTrials: 7 })).cdf("marginDb"), result.cdf("marginDb"));
});

test("a generator's networks are solved, with imperfect CSI, and outage counts their own links", async () => {
  const blurred = { ...params, estimationError: 0.05 };
  const swept = async (options) =>
    (await wsp.sweep({ params: blurred, schemes: ["newton", "random"], values: [2, 3], ...options })).table();
  assert.deepEqual(await swept({ networks: (point, trial) => wsp.drop(point, trial) }), await swept({}));

  const networks = (point, trial, random) =>
    wsp.mixedDrop({ ...point, primaryQos: 4, secondaryCount: 1 + Math.floor(6 * random()) }, trial);
  const result = await wsp.sweep({ params, schemes: ["newton"], networks });
  for (const trial of trials()) {
    const network = networks(params, trial, wsp.stream(params.seed, trial, "networks"));
    const served =
      wsp.solve(network, params, wsp.newton).pairs.length / Math.min(4, network.secondaries.length);
    close(1 - result.samples("outageRate", "newton")[trial], served);
  }
});

test("a grid is the sweeps at its points, over numbers, words and presets", async () => {
  const grid = {
    preset: ["lte", "calibrated"],
    secondaryCount: [5, 2],
    unmatchedPrimary: ["silent", "alone"],
  };
  const own = { trials: 20, primaryCount: 4, secondaryQos: 3 };
  const result = await wsp.sweep({
    params: wsp.parameters("lte", own),
    schemes: ["exhaustive", "random"],
    grid,
  });
  assert.equal(result.table().length, 7 * 2 * 8);
  for (const { scheme, preset, secondaryCount, unmatchedPrimary, metric, ...statistics } of result.table(
    "wspW",
  )) {
    const single = await wsp.sweep({
      params: wsp.parameters(preset, { ...own, secondaryCount, unmatchedPrimary }),
      schemes: [scheme],
    });
    assert.deepEqual({ scheme, x: secondaryCount, ...statistics }, single.summary(metric)[0]);
  }
  const means = result
    .table("wspW")
    .filter((row) => row.scheme === "exhaustive" && row.preset === "lte")
    .map((row) => row.mean);
  close(result.estimate((mean) => mean("wspW", "exhaustive", { preset: "lte" })).value, wsp.mean(means));
  assert.throws(() => result.samples("wspW", "random", { preset: "lte" }), /needs one point/);
  assert.throws(() => result.samples("wspW", "random", 5), /varies preset and secondaryCount/);
});

test("a gap counts only the trials with equally many pairs", async () => {
  const result = await wsp.sweep({
    params: { ...params, trials: 300, secondaryCount: 4, primaryQos: 3 },
    schemes: ["exhaustive", "equal-split"],
  });
  const [wspW, pairs] = ["wspW", "pairs"].map((metric) =>
    result.schemes.map((scheme) => result.samples(metric, scheme)),
  );
  const equal = trials(300).filter((t) => pairs[0][t] > 0 && pairs[0][t] === pairs[1][t]);
  const [, gap] = result.gaps("exhaustive");
  assert.deepEqual([gap.trials, gap.outageRate], [equal.length, result.summary("wspW")[1].outageRate]);
  assert.ok(equal.length < 250 && gap.lowPercent > 0);
  close(gap.medianPercent, 100 * wsp.median(equal.map((t) => wspW[1][t] / wspW[0][t] - 1)));
});

test("raw trials go to a file whole, and replace nothing else", async () => {
  const folder = newFolder();
  const trialsFile = join(folder, "trials.csv");
  const options = {
    params,
    schemes: ["newton", "wsee"],
    grid: { gainOffsetDb: [0, -200] },
    metrics: { first: ({ pairs }) => pairs[0]?.theta ?? null },
    trialsFile,
  };
  await wsp.sweep({ ...options, params: { ...params, seed: 9 } });
  const result = await wsp.sweep(options);
  const text = read(trialsFile);
  const rows = parse(text, { columns: true });
  assert.deepEqual(
    rows.map((row) => +row.trial),
    trials().flatMap((trial) => Array(4).fill(trial)),
  );
  for (const row of rows) {
    for (const metric of ["wspW", "outageRate", "first"])
      assert.equal(
        row[metric],
        String(result.samples(metric, row.scheme, +row.gainOffsetDb)[row.trial] ?? ""),
      );
  }
  await assert.rejects(
    wsp.sweep({ ...options, onProgress: (done) => assert.ok(done < 10, "stopped") }),
    /stopped/,
  );
  assert.deepEqual([readdirSync(folder), read(trialsFile)], [["trials.csv"], text]);
  await assert.rejects(
    wsp.sweep({ ...options, trialsFile: newFile("links.csv", "role,gain_db") }),
    /holds no trials/,
  );
});

test("mistakes in these options are named", async () => {
  const bare = () => ({ primaries: [{ gainDb: -90, qos: 1, weight: 1 }], secondaries: [] });
  const swept = (options) => wsp.sweep({ params, schemes: ["newton"], ...options });
  for (const [options, message] of [
    [{ metrics: { wspW: () => 1 } }, /"wspW" has a name that is ours/],
    [{ metrics: [() => 1] }, /must be an object of functions/],
    [{ metrics: { a: () => {} } }, /"a" returned undefined/],
    [{ metrics: { a: () => [1] } }, /Lists go in distributions/],
    [{ metrics: { a: ({ pairs }) => pairs[9].theta } }, /Metric "a": Cannot read/],
    [{ distributions: ["powerDb"] }, /"powerDb".*"powerDbm"/],
    [{ distributions: [{ a: () => [NaN] }] }, /Distribution "a": it returned NaN/],
    [
      { networks: () => ({ primaries: [{ gainDb: -90 }], secondaries: [] }) },
      /networks, in trial 0: .*qos = undefined/,
    ],
    [{ networks: bare, params: { ...params, dopplerHz: 5 } }, /needs meanGainDb/],
    [{ networks: bare, pathLossDb: () => 90 }, /would do nothing/],
    [{ grid: { secondaryQs: [1] } }, /"secondaryQs".*"secondaryQos"/],
    [{ grid: { unmatchedPrimary: ["loud"] } }, /silent or alone/],
    [{ grid: { seed: [1] }, values: [2] }, /either grid/],
    [{ over: "unmatchedPrimary", values: ["alone"] }, /Give grid/],
  ])
    await assert.rejects(swept(options), message);
  assert.match((await swept({ metrics: { a: () => NaN } })).warnings[0], /"a" was NaN/);
  assert.match(
    (await swept({ networks: bare, values: [2, 3] })).warnings.at(-1),
    /Does it read params.secondaryCount/,
  );
  const plain = await swept({});
  assert.throws(() => plain.cdf("powerDbm"), /Ask for it/);
});
