// Limited feedback, and the outage target.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { riceQuantile } from "../../dist/knowledge/rice.js";
import { EXAMPLE, wsp as command } from "../helpers/files.mjs";
import { close } from "../helpers/oracle.mjs";

const reported = (changes) => wsp.parameters("lte", { knowledge: "feedback", ...changes });

test("a report gives the edge below a wanted gain, and the edge above an interfering one", () => {
  const seen = (gainDb, feedbackBits, interferes) =>
    wsp.KNOWLEDGE.feedback.observe({ gainDb }, { params: reported({ feedbackBits }), interferes });
  const gainsDb = [-141, -140, -129.6, -129.5, -100, -77, -20];
  assert.deepEqual(
    gainsDb.map((gainDb) => seen(gainDb, 3, false)),
    [-Infinity, -140, -140, -129.5, -108.5, -77, -77],
  );
  assert.deepEqual(
    gainsDb.map((gainDb) => seen(gainDb, 3, true)),
    [-140, -129.5, -129.5, -119, -98, 0, 0],
  );
  assert.deepEqual(
    [-141, -50].map((gainDb) => seen(gainDb, 1, false)),
    [-Infinity, -140],
  );
  assert.throws(
    () => wsp.solve(wsp.drop(reported()), reported({ feedbackLowDb: -70 })),
    /-70 must be below feedbackHighDb/,
  );
  assert.throws(() => reported({ feedbackBits: 2.5 }), /feedbackBits = 2.5/);
});

test("reports miss no QoS, and cost their bits for every gain that the modes need", async () => {
  const modes = ["overlay", "underlay", "relay", "overlay,relay"];
  const result = await wsp.sweep({
    params: reported({ trials: 30, primaryCount: 4, secondaryCount: 3, feedbackBits: 5 }),
    schemes: ["exhaustive"],
    grid: { fadingAcrossBlocks: ["same", "independent"], modes },
  });
  assert.ok(result.table("pairs").every(({ mean }) => mean > 2));
  assert.ok(result.table("qosViolations").every(({ mean }) => mean === 0));
  const withPaths = [4 + 3 + 3 + 12, 4 + 12 + 12 + 12];
  assert.deepEqual(
    result.table("feedbackBitsPerFrame").map(({ mean }) => mean / 5),
    [4 + 3, ...Array(3).fill(withPaths[0]), 4 + 12, ...Array(3).fill(withPaths[1])],
  );
});

test("the cost of few bits agrees with an independent run", async () => {
  const values = [3, 4, 5, 6, 7];
  const result = await wsp.sweep({
    params: reported({ trials: 500 }),
    schemes: ["exhaustive"],
    over: "feedbackBits",
    values,
    equalTerms: true,
  });
  [2.96, 1.69, 1.28, 1.14, 1.06].forEach((ratio, i) => {
    const [own, best] = ["wspW", "optimumW"].map((metric) => result.samples(metric, "exhaustive", values[i]));
    close(wsp.median(own.map((wspW, trial) => wspW / best[trial])), ratio, 0.07);
  });
});

test("wsp solve plans on the reports, and says what they cost", async () => {
  const flags = ["-p", "knowledge=feedback", "-p", "feedbackBits=6", "-p", "feedbackLowDb=-160"];
  const [exact, json, text] = await Promise.all(
    [["--json"], ["--json", ...flags], flags].map((more) => command("solve", EXAMPLE, ...more)),
  );
  const allocation = JSON.parse(json.stdout);
  const bits = 6 * (2 * allocation.pairs.length + allocation.unmatched.length);
  assert.deepEqual([allocation.feedbackBitsPerFrame, allocation.qosViolations], [bits, 0]);
  assert.ok(allocation.wspW > JSON.parse(exact.stdout).wspW);
  assert.match(text.stdout, new RegExp(`cost ${bits} bits`));
});

test("a Rice quantile has its tail, by quadrature over the plane", () => {
  // The density of a + w is e^(−|h − a|²)/π. Simpson's rule runs along the radius, and the midpoint rule around.
  function mass(a, from, to) {
    const widest = Math.min(Math.PI, 12 / Math.max(a, 1e-9));
    let sum = 0;
    for (let i = 0; i <= 2000; i++) {
      const r = from + ((to - from) * i) / 2000;
      let ring = 0;
      for (let j = 0; j < 200; j++)
        ring += Math.exp(-((r - a) ** 2) - 4 * a * r * Math.sin((widest * (j + 0.5)) / 400) ** 2);
      sum += (i % 2000 === 0 ? 1 : i % 2 ? 4 : 2) * r * ring;
    }
    return ((sum * (to - from)) / 6000) * ((2 * widest) / 200 / Math.PI);
  }
  for (const a of [0, 0.3, 2, 7, 10, 300, 1e5])
    for (const chance of [1e-12, 1e-3, 0.1, 0.9]) {
      close(mass(a, Math.max(0, a - 9), riceQuantile(a, chance, false)), chance, 1e-4);
      close(mass(a, riceQuantile(a, chance, true), a + 9), chance, 1e-4);
    }
});

test("a link's outage is its target at every depth of fade, also with Doppler and Rician fading", () => {
  const fine = { estimationError: 0.05, primaryCount: 200, secondaryCount: 1 };
  for (const changes of [
    {},
    { dopplerHz: 20 },
    { losFading: "rician", lineOfSight: "always", ricianKDb: 3, dopplerHz: 20 },
  ]) {
    const estimated = wsp.parameters("lte", { ...fine, ...changes });
    const targeted = wsp.parameters("lte", { ...estimated, outageTarget: 0.05 });
    const bins = [[], [], []];
    for (let trial = 0; trial < 150; trial++) {
      const network = wsp.drop(estimated, trial);
      const [estimate, planned] = [estimated, targeted].map(
        (each) => wsp.estimateOf(network, each, trial).primaries,
      );
      network.primaries.forEach(({ gainDb, meanGainDb }, m) => {
        const fadeDb = estimate[m].gainDb - meanGainDb;
        bins[Number(fadeDb > -8) + Number(fadeDb > 0)].push(Number(gainDb < planned[m].gainDb));
      });
    }
    for (const bin of bins)
      assert.ok(Math.abs(wsp.mean(bin) - 0.05) < 3.5 * Math.sqrt((0.05 * 0.95) / bin.length));
  }
});

test("an outage target agrees with an independent run, on any thread and under deep fades", async () => {
  const run = (changes, threads) =>
    wsp.sweep({
      params: wsp.parameters("lte", { estimationError: 0.01, outageTarget: 0.01, trials: 1500, ...changes }),
      schemes: ["exhaustive"],
      threads,
    });
  const [one, two, deep] = [await run({}, 1), await run({}, 2), await run({ sampling: "deep-fades" }, 1)];
  assert.deepEqual(two.table(), one.table());
  close(one.table("wspW")[0].median, 0.165, 0.08);
  for (const result of [one, deep]) {
    close(result.table("pairs")[0].mean, 9.16, 0.015);
    const outage = result.estimate(
      (mean) => mean("qosViolations", "exhaustive") / (2 * mean("pairs", "exhaustive")),
    );
    assert.ok(outage.low < 0.0075 && outage.high > 0.0055 && outage.high < 0.01, JSON.stringify(outage));
  }
});

test("solve takes its gains for the estimate, and applies the target to those", async () => {
  const params = wsp.parameters("lte", { estimationError: 0.01, outageTarget: 0.01 });
  const network = wsp.drop(params);
  const estimate = wsp.estimateOf(network, { ...params, outageTarget: 0 });
  assert.equal(
    wsp.solve(estimate, params).wspW,
    wsp.solve(network, { ...params, knowledge: "estimated" }).wspW,
  );
  assert.throws(() => wsp.csiOutage(params), /not outageTarget = 0.01/);
  const { stderr } = await command("solve", EXAMPLE, "-p", "estimationError=0.01", "-p", "outageTarget=0.01");
  assert.match(stderr, /it needs meanGainDb/);
});

test("a parameter of a part that is not in use gets a warning", () => {
  const warningsOf = (changes) =>
    String(wsp.solve(wsp.drop(reported()), wsp.parameters("lte", changes)).warnings);
  assert.match(
    warningsOf({ feedbackBits: 6 }),
    /feedbackBits does nothing here: it needs knowledge = feedback/,
  );
  assert.match(
    warningsOf({ outageTarget: 0.1 }),
    /outageTarget does nothing here: it needs an estimationError/,
  );
  assert.throws(() => wsp.parameters("lte", { outageTaget: 0.1 }), /Did you mean "outageTarget"/);
});

test("a user's own outageTarget or feedbackBits keeps its default, and selects nothing of ours", async () => {
  const ownParameters = [
    wsp.defineParameter("outageTarget", { value: 0.2, meaning: "Mine", min: 0, max: 5 }),
    wsp.defineParameter("feedbackBits", { value: 60, meaning: "Mine", min: 0, max: 99 }),
  ];
  const base = wsp.parameters("lte", { estimationError: 0.01, trials: 20 });
  const own = wsp.parameters("lte", { ...base, ownParameters });
  assert.deepEqual([own.outageTarget, own.feedbackBits], [0.2, 60]);
  const tableOf = async (params) =>
    (await wsp.sweep({ params, schemes: ["exhaustive"], threads: 2 })).table();
  assert.deepEqual(await tableOf(own), await tableOf(base));
});
