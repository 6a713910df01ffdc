import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import {
  bootstrap,
  drop,
  mean,
  newtonExact,
  parameters,
  pathLossDb,
  SCHEME_NAMES,
  solve,
  stream,
  sweep,
} from "wsp-lab";
import { anyParams, link, uniform } from "../helpers/arbitraries.mjs";
import { atLeast, close } from "../helpers/oracle.mjs";

const params = parameters("calibrated", { trials: 40, seed: 5 });
const rowsOf = (result, scheme, x) =>
  ["wspW", "wseeBitPerJ", "primarySe", "outageRate"].map((metric) => [
    result.samples(metric, scheme, x),
    atLeast(
      1,
      result.summary(metric).filter((row) => row.scheme === scheme && row.x === x),
    ),
  ]);

test("no result depends on the other schemes, the other N or the split of the trials", async () => {
  const all = await sweep({ params, schemes: SCHEME_NAMES, values: [5, 7, 15] });
  for (const scheme of SCHEME_NAMES) {
    const single = await sweep({ params, schemes: [scheme], values: [7], batchTrials: 7 });
    assert.deepEqual(rowsOf(single, scheme, 7), rowsOf(all, scheme, 7), scheme);
  }
  const reseeded = await sweep({ params: { ...params, seed: 6 }, schemes: ["newton"], values: [7] });
  assert.notDeepEqual(rowsOf(reseeded, "newton", 7), rowsOf(all, "newton", 7));
});

test("a trial of a sweep is solve() on that drop, and the two exact schemes agree in every metric", async () => {
  const result = await sweep({
    params,
    schemes: ["exhaustive", "newton-exact"],
    over: "secondaryQos",
    values: [3, 9],
  });
  atLeast(40, result.samples("wspW", "exhaustive", 9)).forEach((wspW, trial) => {
    const point = { ...params, secondaryQos: 9 };
    close(wspW, solve(drop(point, trial), point).wspW, 1e-13);
  });
  for (const metric of ["wspW", "wseeBitPerJ", "primarySe", "secondarySe"]) {
    assert.deepEqual(result.samples(metric, "exhaustive", 3), result.samples(metric, "newton-exact", 3));
  }
});

test("the fast path for uniform sides equals a matrix filled pair by pair", async () => {
  const size = fc.integer({ min: 1, max: 7 });
  const slow = { ...newtonExact, name: "slow" };
  const cases = fc.tuple(anyParams, link, link, size, size, uniform(-30, 70));
  let servedTrials = 0;
  for (const [grids, p, s, primaryCount, secondaryCount, gainOffsetDb] of fc.sample(cases, {
    seed: 1,
    numRuns: 400,
  })) {
    const sides = {
      primaryQos: p.qos,
      primaryWeight: p.weight,
      secondaryQos: s.qos,
      secondaryWeight: s.weight,
    };
    const point = { ...grids, ...sides, primaryCount, secondaryCount, gainOffsetDb, trials: 12 };
    const result = await sweep({ params: point, schemes: ["exhaustive", "newton-exact", slow] });
    const samples = (metric, scheme) => atLeast(12, result.samples(metric, scheme, secondaryCount));
    assert.deepEqual(samples("pairs", "exhaustive"), samples("pairs", "slow"));
    samples("wspW", "slow").forEach((wspW, trial) => close(samples("wspW", "exhaustive")[trial], wspW));
    assert.deepEqual(samples("primarySe", "exhaustive"), samples("primarySe", "newton-exact"));
    assert.ok(samples("qosViolations", "exhaustive").every((count) => count === 0));
    servedTrials += samples("wspW", "slow").filter((wspW) => wspW > 0).length;
  }
  assert.ok(servedTrials > 3000, String(servedTrials));
});

test("a sweep over N may cross from the dense matching to the flow", async () => {
  const large = { ...params, trials: 2, primaryCount: 500 };
  const result = await sweep({ params: large, schemes: ["exhaustive"], values: [20, 700, 300] });
  for (const secondaryCount of result.values) {
    const point = { ...large, secondaryCount };
    close(
      result.samples("wspW", "exhaustive", secondaryCount)[1],
      solve(drop(point, 1), point, newtonExact, { method: "dense" }).wspW,
    );
  }
});

test("the lte cell carries its QoS, over short secondary links", async () => {
  const lte = parameters("lte");
  const distancesM = Array.from({ length: 500 }, (_, trial) => drop(lte, trial).secondaries)
    .flat()
    .map((each) => each.distanceM);
  assert.ok(Math.max(...distancesM) <= 50);
  close(mean(distancesM), (2 / 3) * 50, 0.02);
  assert.ok((await sweep({ params: lte, schemes: ["exhaustive"] })).summary("wspW")[0].outageRate < 0.05);
});

test("trials without a pair count as outage, and never as zero power", async () => {
  const single = parameters("as-printed", {
    trials: 4500,
    primaryCount: 1,
    secondaryCount: 1,
    fixedDistanceM: 500,
  });
  const result = await sweep({
    params: single,
    schemes: ["newton-exact"],
    over: "secondaryQos",
    values: [8, 15],
  });
  const [some, none] = result.summary("wspW");
  const served = result.samples("wspW", "newton-exact", 8).filter((wspW) => wspW !== null);
  assert.ok(some.outageRate > 0.1 && some.outageRate < 0.9);
  assert.equal(some.trials, served.length);
  close(some.mean, mean(served));
  close(some.outageRate, 1 - served.length / 4500);
  assert.deepEqual(none, {
    scheme: "newton-exact",
    x: 15,
    mean: null,
    low: null,
    high: null,
    median: null,
    outageRate: 1,
    trials: 0,
  });
});

test("bootstrap intervals have the width of the normal approximation, from single trials and from blocks", async () => {
  const expectWidth = ({ low, high }, values) => {
    const centre = mean(values);
    close(high - low, 2 * 1.96 * Math.sqrt(mean(values.map((x) => (x - centre) ** 2)) / values.length), 0.12);
  };
  for (const trials of [1000, 9001]) {
    const result = await sweep({
      params: { ...params, trials, primaryCount: 2, secondaryCount: 2 },
      schemes: ["random"],
    });
    expectWidth(result.summary("primarySe")[0], result.samples("primarySe", "random", 2));
  }
  const values = Array.from({ length: 500 }, stream(1, 0, "test"));
  expectWidth(bootstrap(values, mean), values);
});

test("drops follow their distributions", () => {
  const drops = Array.from({ length: 4000 }, (_, trial) => drop(params, trial));
  const primaries = drops.flatMap((each) => each.primaries);
  close(mean(primaries.map((link) => link.distanceM)), (2 / 3) * 500, 0.01);
  close(
    mean(drops.flatMap((each) => each.secondaries).map((link) => link.distanceM)),
    (128 * 500) / (45 * Math.PI),
    0.01,
  );
  for (const { transmitter: a, receiver: b, distanceM } of drops[0].secondaries)
    close(Math.hypot(a.xM - b.xM, a.yM - b.yM), distanceM);
  const fading = primaries.map((link) => 10 ** ((link.gainDb + pathLossDb(link.distanceM, params)) / 10));
  close(mean(fading), 1, 0.02);
  close(mean(fading.map((x) => +(x < 0.1))), 1 - Math.exp(-0.1), 0.05);
  // Neighbouring trials, and the two sides of a trial, are uncorrelated: 4 standard errors is 0.063.
  const x = (link) => link.transmitter.xM / 250;
  assert.ok(
    Math.abs(mean(drops.slice(1).map((each, t) => x(each.primaries[0]) * x(drops[t].primaries[0])))) < 0.063,
  );
  assert.ok(Math.abs(mean(drops.map((each) => x(each.primaries[0]) * x(each.secondaries[0])))) < 0.063);
});

test("a drop is made of the numbers of its seedrandom stream", () => {
  const random = stream(5, 77, "primary");
  for (const primary of drop({ ...params, primaryCount: 2001 }, 77).primaries) {
    assert.equal(primary.distanceM, 500 * Math.sqrt(random()));
    close(10 ** ((primary.gainDb - primary.meanGainDb) / 10), -Math.log(random()));
  }
});

test("a sweep refuses what it cannot run, and stops on a signal", async () => {
  await assert.rejects(sweep({ params, schemes: ["newtn"] }), /"newtn".*"newton"/);
  await assert.rejects(sweep({ params, schemes: ["newton", "newton"] }), /Two schemes/);
  await assert.rejects(sweep({ params, schemes: ["newton"], values: [0] }), /secondaryCount = 0/);
  await assert.rejects(sweep({ params, schemes: ["newton"], over: "trials" }), /Cannot sweep over "trials"/);
  const stop = new AbortController();
  const options = { params: { ...params, trials: 1e6 }, schemes: ["newton"], signal: stop.signal };
  await assert.rejects(sweep({ ...options, onProgress: () => stop.abort(new Error("enough")) }), /enough/);
});
