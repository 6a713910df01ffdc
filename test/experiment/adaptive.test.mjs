import assert from "node:assert/strict";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { assertWithinErrors } from "../helpers/intervals.mjs";

const adaptive = (changes, preset = "calibrated") =>
  wsp.parameters(preset, { sampling: "adaptive", ...changes });
const fadingOf = (link) => wsp.dbToLinear(link.gainDb - link.meanGainDb);
const width = ({ low, high }) => high - low;

/** The mean WSP under `calibrated` by N: the optimum's from an independent NumPy run, and that of `wsee` from 3 million trials of `deep-fades`. */
const TRUE_W = {
  exhaustive: { 5: 9.7e-7, 10: 5.32e-6, 15: 3.95e-6 },
  wsee: { 5: 7.64e-5, 10: 8.67e-3, 15: 6.13e-4 },
};

test("it finds the mean of wsee that deep fades alone miss, and their warning names it", async () => {
  const options = { schemes: ["exhaustive", "wsee"], values: [5, 10, 15] };
  const missed = await wsp.sweep({ ...options, params: adaptive({ sampling: "deep-fades" }) });
  assert.ok(missed.summary("wspW")[3].mean < TRUE_W.wsee[5] / 2);
  assert.match(missed.warnings.join(), /wsee at secondaryCount = 5.*sampling to "adaptive"/);

  for (const seed of [1, 2]) {
    const result = await wsp.sweep({ ...options, params: adaptive({ seed }) });
    const rows = result.summary("wspW");
    assert.equal(rows.length, 6);
    for (const row of rows) assertWithinErrors(row, TRUE_W[row.scheme][row.x], { maxWidth: 1 });
  }
});

// It spends a thousand times more if the second strongest of four primaries is weak, which no single fade brings about.
const [WEAK_DB, FIXED] = [-148, { primaryCount: 4, secondaryCount: 2, fixedDistanceM: 500 }];
const wasteful = {
  name: "wasteful",
  solvePair: (primary) => {
    const powerDbm = primary.gainDb < WEAK_DB ? 20 : -10;
    return { theta: 0.5, primaryPowerDbm: powerDbm, secondaryPowerDbm: powerDbm };
  },
};

test("it learns the rare event of a user's scheme, whose mean has a closed form", async () => {
  const params = adaptive(FIXED);
  const weak = -Math.expm1(-wsp.dbToLinear(WEAK_DB + wsp.pathLossDb(500, params)));
  // The matching avoids weak primaries, so it takes one if three are weak, and two if all four are.
  const weakPairs = 4 * weak ** 3 * (1 - weak) + 2 * weak ** 4;
  const trueW = weakPairs * 0.1 + (2 - weakPairs) * 1e-4;
  const [learned] = (await wsp.sweep({ params, schemes: [wasteful] })).summary("wspW");
  assertWithinErrors(learned, trueW);
  const plainWidthW = 3.92 * 0.1 * Math.sqrt(weakPairs / params.trials);
  assert.ok(width(learned) < plainWidthW / 3, `${width(learned)} against ${plainWidthW}`);
});

test("the weights give back the fading and the places in means, medians and CDFs, and average 1", async () => {
  const result = await wsp.sweep({
    params: adaptive({ primaryCount: 4, trials: 6000 }),
    schemes: ["wsee"],
    values: [2, 6],
    metrics: {
      fading: (_, { secondaries }) => fadingOf(secondaries[1]),
      area: (_, { primaries }) => (primaries[0].distanceM / 500) ** 2,
    },
    distributions: [{ areas: (_, { primaries }) => primaries.map((link) => (link.distanceM / 500) ** 2) }],
  });
  for (const n of [2, 6]) {
    const [fading, area] = result.table("fading", "area").filter((row) => row.secondaryCount === n);
    assertWithinErrors(fading, 1);
    assertWithinErrors(area, 0.5);
    assert.ok(Math.abs(fading.median - Math.LN2) < 0.08, String(fading.median));
    const samples = result.weightedSamples("area", "wsee", n);
    assert.ok(Math.abs(wsp.mean(samples.map(({ weight }) => weight)) - 1) < 0.2);
    assert.ok(
      wsp.mean(samples.map(({ value }) => value)) > 0.52,
      "without the weights, links are further out",
    );
  }
  const steps = result.cdf("areas");
  assert.ok(steps.length > 1000);
  for (const { value, share } of steps) assert.ok(Math.abs(share - value) < 0.02, `${share} at ${value}`);
});

test("schemes and N share their drops, whatever the batches and the threads, and no pilot trial is measured", async () => {
  const params = adaptive({ trials: 120, primaryCount: 4 });
  const options = { params, schemes: ["newton", "wsee"], values: [2, 6] };
  let calls = 0;
  const gains = (_, { primaries, secondaries }) => (calls++, primaries[0].gainDb + secondaries[1].gainDb);
  const seen = await wsp.sweep({ ...options, metrics: { gains } });
  const gainsAt = (scheme, n) => seen.weightedSamples("gains", scheme, n).map(({ value }) => value);
  assert.deepEqual(gainsAt("newton", 2), gainsAt("wsee", 6));
  assert.equal(calls, 120 * 4);
  for (const other of [{ threads: 2, equalTerms: true }, { batchTrials: 7 }])
    assert.deepEqual((await wsp.sweep({ ...options, ...other })).table("wspW"), seen.table("wspW"));
});

test("in a grid, the other samplings keep their numbers", async () => {
  const options = { params: adaptive({ trials: 60, primaryCount: 3, secondaryCount: 2 }), schemes: ["wsee"] };
  const meansOf = async (sampling) =>
    (await wsp.sweep({ ...options, grid: { sampling } })).table("wspW").map(({ mean }) => mean);
  const names = ["plain", "adaptive", "deep-fades"];
  assert.deepEqual(await meansOf(names), (await Promise.all(names.map((name) => meansOf([name])))).flat());
});

test("it agrees with plain sampling under the other options, where that is sound", async () => {
  const ownNetworks = (params, trial) => ({ ...wsp.drop(params, trial), fading: "rayleigh" });
  for (const [preset, changes, networks] of [
    ["urban-macro", { estimationError: 0.05, unmatchedPrimary: "alone" }],
    ["lte", { sharing: "best", fadingAcrossBlocks: "independent" }],
    ["lte", {}, ownNetworks],
  ]) {
    const params = adaptive({ ...changes, primaryCount: 3, secondaryCount: 2, trials: 700 }, preset);
    const run = async (more) =>
      (await wsp.sweep({ params: { ...params, ...more }, schemes: ["exhaustive"], networks })).summary(
        "wspW",
      )[0];
    assertWithinErrors(await run({}), (await run({ sampling: "plain", trials: 12_000 })).mean);
  }
});

test("it ends where no link sends, or one trial is asked for", async () => {
  const hopeless = await wsp.sweep({
    params: adaptive({ gainOffsetDb: -150, trials: 30 }),
    schemes: ["newton"],
  });
  assert.deepEqual([hopeless.summary("wspW")[0].mean, hopeless.summary("outageRate")[0].mean], [null, 1]);
  const single = await wsp.sweep({ params: adaptive({ trials: 1 }), schemes: ["newton"] });
  assert.ok(single.summary("wspW")[0].mean > 0);
});

test("a signal stops the pilot run", async () => {
  const stop = new AbortController();
  const progress = [];
  const onProgress = (done) => (progress.push(done), stop.abort(new Error("Enough.")));
  await assert.rejects(
    wsp.sweep({ params: adaptive(), schemes: ["newton"], signal: stop.signal, onProgress }),
    /Enough/,
  );
  assert.deepEqual(progress, [0]);
});
