import assert from "node:assert/strict";
import { test } from "node:test";
import { capacity, dbmToW, gridsOf, parameters, pathLossDb, requiredSnrDb, solve } from "wsp-lab";
import { RESERVED, Workspace } from "../../dist/wasm/workspace.js";
import { close } from "../helpers/oracle.mjs";

test("Table 4 gives 99 × 64 × 64 points, and 19.9 bps/Hz at 500 m", () => {
  const params = parameters("as-printed");
  const { thetas, powersDbm, noiseDbm } = gridsOf(params);
  assert.equal(thetas.length * powersDbm.length ** 2, 405_504);
  assert.deepEqual([thetas[6], thetas.at(-1), powersDbm[0], powersDbm.at(-1)], [0.07, 0.99, -40, 23]);
  close(capacity(23 - pathLossDb(500, params) - noiseDbm), 19.9, 0.001);
});

test("the noise follows the bandwidth and the noise figure", () => {
  close(gridsOf(parameters("as-printed", { bandwidthHz: 180e3, noiseFigureDb: 7 })).noiseDbm, -114.447, 1e-5);
});

test("unit conversions hold at the extremes", () => {
  close(dbmToW(23), 0.19952623149688797);
  for (const se of [1e-6, 1, 53, 54, 900]) close(capacity(requiredSnrDb(se)), se);
});

test("the fast capacity and the SIMD logarithm equal Math's to the last digits", () => {
  for (let snrDb = -50; snrDb < 250; snrDb += 0.0137)
    close(capacity(snrDb), Math.log1p(10 ** (snrDb / 10)) / Math.LN2, 5e-15);
  const values = Array.from({ length: 20_000 }, (_, i) =>
    i % 2 ? 1 + (i - 9999) / 12_000 : Math.exp((i - 9999) / 300),
  );
  const workspace = new Workspace();
  workspace.reserve(RESERVED + values.length);
  workspace.doubles.set(values, RESERVED);
  workspace.kernels.logs(8 * RESERVED, values.length, 1);
  values.forEach((x, i) => close(workspace.doubles[RESERVED + i], Math.log(x), 1e-15));
});

test("a bad parameter is refused with its name, its value and the way out", () => {
  for (const [overrides, message] of [
    [{ trails: 5 }, /trails = 5.*"trials"/],
    [{ trials: 0.5 }, /trials = 0.5.*whole number from 1/],
    [{ primaryQos: NaN }, /primaryQos = NaN/],
    [{ seed: "7" }, /seed = "7"/],
    [{ thetaStep: 1 }, /thetaStep = 1.*0.001 to 0.5/],
    [{ minPowerDbm: 30 }, /minPowerDbm = 30.*maxPowerDbm = 23/],
    [{ powerStepDb: 0.001 }, /powerStepDb = 0.001.*10000 power levels/],
    [{ constructor: 1 }, /Unknown parameter constructor/],
  ]) {
    assert.throws(() => parameters("calibrated", overrides), { name: "InputError", message });
  }
  assert.throws(() => parameters("calibrate"), /"calibrate".*"calibrated"/);
});

test("parameters made by hand and networks are checked too", () => {
  const link = { id: "a", gainDb: -100, qos: 5, weight: 1 };
  assert.throws(
    () => solve({ primaries: [], secondaries: [] }, { ...parameters(), bandwidthHz: 0 }),
    /bandwidthHz = 0/,
  );
  assert.throws(() => solve({ primaries: [{ ...link, weight: 0 }], secondaries: [] }), /"a": weight = 0/);
  assert.throws(() => solve({ primaries: [link], secondaries: [link] }), /Two links have the id "a"/);
});
