import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "csv-parse/sync";
import * as wsp from "wsp-lab";
import { newFolder, read } from "../helpers/files.mjs";
import { assertWithinErrors } from "../helpers/intervals.mjs";
import { atLeast, close } from "../helpers/oracle.mjs";

/** The optimum's mean WSP under `calibrated`, to ±0.3%, from an independent NumPy run. */
const TRUE_W = { 5: 9.7e-7, 10: 5.32e-6, 15: 3.95e-6 };
const deep = (overrides, preset = "calibrated") =>
  wsp.parameters(preset, { sampling: "deep-fades", ...overrides });
const optimum = (params, options) => wsp.sweep({ params, schemes: ["exhaustive"], ...options });
const fadingOf = (link) => wsp.dbToLinear(link.gainDb - link.meanGainDb);

test("deep-fades covers the true mean of a heavy tail, and plain does not and says so", async () => {
  const counts = {};
  for (const sampling of ["plain", "deep-fades"]) {
    counts[sampling] = { held: 0, warned: 0 };
    for (let seed = 1; seed <= 80; seed++) {
      const result = await optimum(deep({ seed, sampling }));
      const [{ low, high }] = result.summary("wspW");
      counts[sampling].held += low <= TRUE_W[10] && TRUE_W[10] <= high;
      counts[sampling].warned += result.warnings.some((warning) =>
        /tail of wspW.*"deep-fades"/.test(warning),
      );
    }
  }
  // A true 95% gives fewer than 70 of 80 once in 500 times.
  assert.ok(counts["deep-fades"].held >= 70 && counts.plain.held < 56, JSON.stringify(counts));
  assert.deepEqual([counts["deep-fades"].warned, counts.plain.warned], [0, 80]);
});

test("plain sampling does not warn where p_max cuts the tail", async () => {
  for (const preset of ["as-printed", "lte"])
    assert.deepEqual((await optimum(wsp.parameters(preset), { values: [5, 10, 15] })).warnings, []);
});

test("Figure 3 is within three standard errors for the seeds 1 to 6, and decides the 400 times", async () => {
  for (let seed = 1; seed <= 6; seed++) {
    const values = [5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    const result = await optimum(deep({ seed }), { schemes: ["exhaustive", "wsee"], values });
    for (const [n, truth] of Object.entries(TRUE_W))
      assertWithinErrors(
        result.estimate((mean) => mean("wspW", "exhaustive", +n)),
        truth,
        { errors: 3 },
      );
    assert.ok(result.estimate((mean) => mean("wspW", "wsee") / mean("wspW", "exhaustive")).low > 400);
  }
});

test("the weights give back Rayleigh fading and log-normal shadowing in means, shares, medians and CDFs", async () => {
  const result = await optimum(deep({ primaryCount: 2, secondaryCount: 3, shadowingDb: 8, trials: 20_000 }), {
    metrics: {
      fading: (_, { secondaries }) => fadingOf(secondaries[2]),
      // Plain sampling would see none of these.
      isDeep: (_, { primaries }) => fadingOf(primaries[0]) < 1e-6,
      shadow: (_, { primaries: [link] }, params) =>
        wsp.dbToLinear(-link.meanGainDb - wsp.pathLossDb(link.distanceM, params)),
    },
  });
  const [fading, isDeep, shadow] = result.table("fading", "isDeep", "shadow");
  assertWithinErrors(fading, 1);
  close(fading.median, Math.LN2, 0.05);
  assertWithinErrors(isDeep, 1e-6);
  assertWithinErrors(shadow, Math.exp((0.8 * Math.LN10) ** 2 / 2));
  // Strong links are seldom forced, so their deep fades would be noisy. These are all equally long.
  const distributions = [{ fading: (_, { primaries }) => primaries.map(fadingOf) }];
  const steps = (
    await optimum(deep({ primaryCount: 2, secondaryCount: 1, fixedDistanceM: 500, trials: 20_000 }), {
      distributions,
    })
  ).cdf("fading");
  for (const { value, share } of atLeast(
    100,
    steps.filter((step) => step.value > 1e-6),
  ))
    close(share, -Math.expm1(-value), 0.1);
  assert.deepEqual([steps[0].value < 1e-7, steps.at(-1).share], [true, 1]);
});

test("under imperfect CSI it is the estimate that fades, and the outage is still the closed form", async () => {
  const changes = {
    estimationError: 0.2,
    dopplerHz: 10,
    fadeMarginDb: 3,
    minPowerDbm: -150,
    maxPowerDbm: 100,
  };
  const params = deep({
    ...changes,
    primaryCount: 1,
    secondaryCount: 1,
    powerStepDb: 0.03,
    thetaStep: 0.5,
    trials: 8000,
  });
  const result = await optimum(params, { metrics: { fading: (_, { primaries }) => fadingOf(primaries[0]) } });
  assertWithinErrors(
    result.estimate((mean) => mean("qosViolations", "exhaustive") / 2),
    wsp.csiOutage(params),
  );
  assertWithinErrors(result.table("fading")[0], 1);
  // Powers follow the estimate, which is a Rayleigh channel of the power 1 − σ².
  const [estimated] = (
    await optimum(deep({ estimationError: 0.5, gainOffsetDb: 42.5 + wsp.linearToDb(2), trials: 2000 }))
  ).summary("wspW");
  assertWithinErrors(estimated, TRUE_W[10]);
});

test("paired estimates and gaps agree with plain sampling where that is sound", async () => {
  const [plain, weighted] = await Promise.all(
    ["plain", "deep-fades"].map((sampling) =>
      optimum(deep({ sampling, trials: 4000 }, "lte"), {
        schemes: ["exhaustive", "greedy"],
        equalTerms: true,
      }),
    ),
  );
  const gap = (row, value) => ({ value: row[value], low: row.lowPercent, high: row.highPercent });
  assertWithinErrors(
    gap(weighted.gaps("exhaustive")[1], "medianPercent"),
    plain.gaps("exhaustive")[1].medianPercent,
    { errors: 5 },
  );
  assertWithinErrors(
    gap(weighted.againstOptimum()[1], "excessPercent"),
    plain.againstOptimum()[1].excessPercent,
    { errors: 5 },
  );
  assertWithinErrors(weighted.summary("outageRate")[0], plain.summary("outageRate")[0].mean, { errors: 5 });
});

test("schemes and N share their drops, whatever the other values, the batches and the threads", async () => {
  const params = deep({ trials: 300, shadowingDb: 4 });
  const schemes = ["exhaustive", "newton"];
  const gains = (_, { primaries, secondaries }) =>
    [...primaries, ...secondaries.slice(0, 3)].reduce((sum, link) => sum + link.gainDb, 0);
  const seen = await wsp.sweep({ params, schemes, values: [3, 12], metrics: { gains } });
  const valuesAt = (scheme, n) => seen.weightedSamples("gains", scheme, n).map(({ value }) => value);
  assert.deepEqual(valuesAt("newton", 3), valuesAt("exhaustive", 12));

  const options = { params, schemes, distributions: ["powerDbm"], equalTerms: true };
  const alone = await wsp.sweep({ ...options, values: [3] });
  for (const other of [{ threads: 2 }, { batchTrials: 7 }]) {
    const result = await wsp.sweep({ ...options, ...other, values: [12, 3] });
    const atThree = (rows) => rows.filter((row) => row.secondaryCount === 3);
    assert.deepEqual(
      [atThree(result.table()), atThree(result.cdf("powerDbm"))],
      [alone.table(), alone.cdf("powerDbm")],
    );
  }
  assert.deepEqual(wsp.drop(params, 5), wsp.drop({ ...params, sampling: "plain" }, 5));
});

test("exported trials carry their weights, and values without them come with a warning", async (t) => {
  const trialsFile = join(newFolder(), "trials.csv");
  const result = await optimum(deep({ trials: 200 }), {
    grid: { sampling: ["plain", "deep-fades"] },
    trialsFile,
  });
  const rows = parse(read(trialsFile), { columns: true });
  for (const { sampling, mean } of atLeast(2, result.table("wspW"))) {
    const own = rows.filter((row) => row.sampling === sampling);
    const total = (term) => own.reduce((sum, row) => sum + row.sampleWeight * term(row), 0);
    close(total((row) => row.wspW) / total(() => 1), mean);
    assert.deepEqual(
      result.weightedSamples("wspW", "exhaustive", sampling),
      own.map((row) => ({ value: +row.wspW, weight: +row.sampleWeight })),
    );
    assert.equal(
      own.every((row) => row.sampleWeight === "1"),
      sampling === "plain",
    );
  }
  const warn = t.mock.method(console, "warn", () => {});
  for (const sampling of ["plain", "deep-fades", "deep-fades"])
    result.samples("wspW", "exhaustive", sampling);
  assert.deepEqual(
    warn.mock.calls.map(({ arguments: [text] }) => /weightedSamples/.test(text)),
    [true],
  );
});

test("a generator must promise Rayleigh fading, and keep its promise", async () => {
  const params = deep({ trials: 2000 });
  const generator =
    (fading, change = (link) => link) =>
    (point, trial) => {
      const { primaries, secondaries } = wsp.drop(point, trial);
      return { primaries: primaries.map(change), secondaries: secondaries.map(change), fading };
    };
  assertWithinErrors(
    (await optimum(params, { networks: generator("rayleigh", Object.freeze) })).summary("wspW")[0],
    TRUE_W[10],
  );
  for (const [networks, cause] of [
    [generator(), /must know its distribution.*fading: "rayleigh"/],
    [generator("rayleigh", ({ gainDb, qos, weight }) => ({ gainDb, qos, weight })), /needs meanGainDb/],
    [generator("rayleigh", (link) => ({ ...link, gainDb: link.meanGainDb })), /is not: its CDF/],
    [generator("rayleigh", (link) => ({ ...link, gainDb: link.gainDb + 1 })), /is not: its CDF/],
  ])
    await assert.rejects(optimum(params, { networks }), cause);
});

test("a sweep stops at the wanted precision, at the same trial however it is run", async () => {
  const params = deep({ precisionShare: 0.03, trials: 10_000_000 });
  const progress = [];
  const result = await optimum(params, { values: [5, 10], onProgress: (...step) => progress.push(step) });
  const widths = result
    .summary("wspW")
    .map(({ mean, low, high }) => Math.max(high - mean, mean - low) / mean);
  assert.ok(Math.max(...widths) <= 0.03 && Math.max(...widths) > 0.024, String(widths));
  assert.deepEqual([progress.at(-1), result.warnings], [[result.trials, result.trials], []]);
  assert.ok(result.trials > 4000, "its blocks were joined");
  for (const other of [{ threads: 2 }, { batchTrials: 777 }])
    assert.deepEqual((await optimum(params, { values: [5, 10], ...other })).table(), result.table());
  const fixed = await optimum({ ...params, precisionShare: 0, trials: result.trials }, { values: [5, 10] });
  atLeast(2, fixed.table()).forEach((row, i) => close(result.table()[i].mean, row.mean, 1e-12));
});

test("a precision that is not reached, or that a heavy tail only feigns, runs to the cap and says so", async () => {
  const capped = await optimum(deep({ precisionShare: 0.01, trials: 700 }));
  assert.match(
    capped.warnings.join(),
    /cap of trials = 700, short of ±1%.*exhaustive at secondaryCount = 10.*about \d{5} trials/,
  );
  const plain = await optimum(wsp.parameters("calibrated", { precisionShare: 0.3, trials: 3000 }));
  assert.deepEqual([plain.trials, /deep-fades/.test(plain.warnings)], [3000, true]);
  const params = wsp.parameters("lte", { precisionShare: 0.05, trials: 100_000 });
  const [outage] = (await optimum(params, { precisionOf: ["outageRate"] })).summary("outageRate");
  assert.ok(outage.trials > 2000 && outage.high <= 1.05 * outage.mean);
  await assert.rejects(optimum(params, { precisionOf: ["outage"] }), /Did you mean "outageRate"/);
  assert.throws(() => deep({ precisionShare: 2 }), /precisionShare = 2 .* from 0 to 0.5/);
});
