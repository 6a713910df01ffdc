import assert from "node:assert/strict";
import { test } from "node:test";
import {
  csiOutage,
  drop,
  estimateOf,
  frames,
  jakesCorrelation,
  mean,
  parameters,
  readLinks,
  solve,
  sweep,
} from "wsp-lab";
import { newFile } from "../helpers/files.mjs";
import { atLeast, close } from "../helpers/oracle.mjs";

const params = parameters("calibrated");
const range = (length) => Array.from({ length }, (_, i) => i);
const fadingOf = (link, placed) => 10 ** ((link.gainDb - placed.meanGainDb) / 10);

function correlation(pairs) {
  const [x, y] = [0, 1].map((i) => mean(pairs.map((pair) => pair[i])));
  const moment = (f) => mean(pairs.map(([a, b]) => f(a - x, b - y)));
  return moment((a, b) => a * b) / Math.sqrt(moment((a) => a * a) * moment((_, b) => b * b));
}

test("frames stay Rayleigh, and their powers k frames apart have the correlation ρ^2k", () => {
  for (const frameCorrelation of [0, 0.9]) {
    const powers = range(2000).flatMap((trial) => {
      const [first, second, , fourth] = frames({ ...params, frameCorrelation }, trial);
      return first.primaries.map((placed, m) =>
        [first, second, fourth].map((frame) => fadingOf(frame.primaries[m], placed)),
      );
    });
    close(mean(powers.map((power) => power[2])), 1, 0.03);
    close(mean(powers.map((power) => +(power[2] < 0.5))), 1 - Math.exp(-0.5), 0.03);
    assert.ok(Math.abs(correlation(powers) - frameCorrelation ** 2) < 0.025);
    assert.ok(Math.abs(correlation(powers.map(([a, , c]) => [a, c])) - frameCorrelation ** 6) < 0.025);
  }
  assert.deepEqual(frames(params, 3).next().value, drop(params, 3));
});

test("Jakes' correlation is J0", () => {
  for (const [x, j0] of [
    [0, 1],
    [1, 0.7651976866],
    [5, -0.1775967713],
    [100, 0.0199858503],
  ]) {
    close(jakesCorrelation({ ...params, csiDelayS: 1, dopplerHz: x / (2 * Math.PI) }), j0, 1e-8);
  }
});

test("the outage of a sweep equals the closed form, and an estimate has the power 1 − σ²", async () => {
  const ideal = {
    primaryCount: 1,
    secondaryCount: 1,
    minPowerDbm: -150,
    maxPowerDbm: 100,
    powerStepDb: 0.03,
    trials: 10_000,
  };
  for (const csi of [
    { estimationError: 0.3 },
    { estimationError: 0.05, fadeMarginDb: 3 },
    { dopplerHz: 20, fadeMarginDb: 6 },
    { estimationError: 0.1, dopplerHz: 110, fadeMarginDb: 10 },
  ]) {
    const point = { ...params, ...ideal, ...csi };
    const outage =
      (await sweep({ params: point, schemes: ["newton-exact"] })).summary("qosViolations")[0].mean / 2;
    const expected = csiOutage(point);
    assert.ok(
      Math.abs(outage - expected) < 4 * Math.sqrt((expected * (1 - expected)) / 20_000),
      `${outage} against ${expected}`,
    );
  }
  close(csiOutage({ ...params, dopplerHz: 2.4048255577 / (2 * Math.PI * 0.005), fadeMarginDb: 10 }), 1 / 11); // Independent powers.
  const powers = range(2000).flatMap((trial) => {
    const truth = drop(params, trial);
    return estimateOf(truth, { ...params, estimationError: 0.3 }, trial).primaries.map((link, m) =>
      fadingOf(link, truth.primaries[m]),
    );
  });
  close(mean(powers), 0.7, 0.03);
});

test("shadowing is log-normal, and leaves positions and fading as they were", () => {
  const shadowsDb = range(2000).flatMap((trial) => {
    const [plain, shadowed] = [0, 8].map(
      (shadowingDb) => drop({ ...params, shadowingDb }, trial).secondaries,
    );
    assert.deepEqual(shadowed[0].transmitter, plain[0].transmitter);
    close(fadingOf(shadowed[0], shadowed[0]), fadingOf(plain[0], plain[0]));
    return shadowed.map((link, n) => link.gainDb - plain[n].gainDb);
  });
  assert.ok(Math.abs(mean(shadowsDb)) < 0.25);
  close(Math.sqrt(mean(shadowsDb.map((x) => x * x))), 8, 0.02);
  close(mean(shadowsDb.map((x) => +(x > 8))), 0.1587, 0.06);
});

test("a user's path loss reaches drops, sweeps and link files", async () => {
  const pathLossDb = (distanceM, role) => (role === "primary" ? 40 : 50) + 30 * Math.log10(distanceM);
  const { primaries, secondaries } = drop(params, 0, { pathLossDb });
  close(primaries[0].meanGainDb, -pathLossDb(primaries[0].distanceM, "primary"));
  close(secondaries[0].meanGainDb, -pathLossDb(secondaries[0].distanceM, "secondary"));
  const result = await sweep({
    params: { ...params, trials: 3 },
    schemes: ["exhaustive"],
    pathLossDb,
    threads: 2,
  });
  close(result.samples("wspW", "exhaustive", 10)[2], solve(drop(params, 2, { pathLossDb }), params).wspW);
  close(
    readLinks(newFile("links.csv", "role,distance_m\nSL,100"), params, { pathLossDb }).secondaries[0].gainDb,
    -110,
  );
  assert.throws(
    () => drop(params, 0, { pathLossDb: () => -80 }),
    /pathLossDb returned -80 for a primary link/,
  );
});

test("a sweep counts primaries that send alone as solve() does", async () => {
  const point = parameters("as-printed", {
    unmatchedPrimary: "alone",
    trials: 20,
    secondaryCount: 3,
    secondaryQos: 19,
  });
  const result = await sweep({ params: point, schemes: ["exhaustive", "wsee"] });
  atLeast(20, result.samples("wspW", "exhaustive", 3)).forEach((wspW, trial) =>
    close(wspW, solve(drop(point, trial), point).wspW),
  );
});

test("a linear path loss is refused, and a loss that starts near 0 dB is not", async () => {
  const params = parameters("lte", { trials: 2, fixedDistanceM: 105 });
  const swept = (pathLossDb) => sweep({ params, schemes: ["newton"], pathLossDb });
  await assert.rejects(
    swept((distanceM) => 10 ** -3.453 * distanceM ** -3.8),
    /linear gain, not a loss in dB/,
  );
  await assert.rejects(
    swept((distanceM) => distanceM ** 3.8),
    /for a linear loss/,
  );
  assert.deepEqual((await swept((distanceM) => 20 * Math.log10(distanceM / 100))).warnings, []);
});

test("a sweep warns when all links are clamped to the least distance", async () => {
  const { warnings } = await sweep({
    params: parameters("lte", { trials: 1, secondaryRangeM: 0.05 }),
    schemes: ["newton"],
  });
  assert.match(warnings.join(), /secondaryRangeM = 0.05 is below minDistanceM.*in km/);
});
