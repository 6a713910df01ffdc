// Each fast way through a trial gives the bits of the general one.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import * as wsp from "wsp-lab";
import { anyRate, property } from "../helpers/arbitraries.mjs";
import { close } from "../helpers/oracle.mjs";

const anyOf = (...values) => fc.constantFrom(...values);

const anySetting = fc.record({
  primaryCount: anyOf(1, 4, 7),
  primaryQos: anyOf(0.3, 1, 4),
  secondaryWeight: anyOf(1, 0.3, 1e-9),
  fadeMarginDb: anyOf(0, 3),
  snrGapDb: anyOf(0, 2),
  amplifierEfficiency: anyOf(1, 0.35),
  handsetNoiseFigureDb: anyOf(0, 2),
  gainOffsetDb: anyOf(0, 40),
  sampling: anyOf("plain", "deep-fades"),
  seed: fc.nat(1e6),
});

test("a sweep that reads no pair has the totals of one that does", async () => {
  for (const [setting, rates] of fc.sample(fc.tuple(anySetting, anyRate), { seed: 3, numRuns: 60 })) {
    const options = {
      params: wsp.parameters("lte", { ...setting, ...rates, trials: 20 }),
      schemes: ["exhaustive"],
      values: [1, 4, 9],
    };
    const rows = [[], []];
    await wsp.sweep({
      ...options,
      onTrials: (some) => rows[0].push(...some.map((row) => ({ ...row, read: 1 }))),
    });
    await wsp.sweep({ ...options, metrics: { read: () => 1 }, onTrials: (some) => rows[1].push(...some) });
    assert.equal(rows[0].length, 60);
    assert.deepEqual(rows[0], rows[1]);
  }
});

test("a mode's rows of costs are those of its pairs, and in underlay to the last bit", () => {
  const pairByPair = wsp.defineScheme({
    name: "exhaustive",
    modeRules: { "*": (pair, context) => wsp.optimalChoice(pair, context) },
  });
  const anyModes = anyOf("underlay", "underlay,overlay", "relay", "noma", "noma,relay");
  const more = fc.record({
    modes: anyModes,
    circuitPowerW: anyOf(0, 0.01),
    sleepPowerW: anyOf(0, 0.001),
    fadingAcrossBlocks: anyOf("same", "independent"),
  });
  property(150, anySetting, anyRate, more, (...settings) => {
    const params = wsp.parameters("lte", Object.assign({}, ...settings));
    const network = wsp.mixedDrop(params);
    const [rows, pairs] = [wsp.exhaustive, pairByPair].map((scheme) =>
      wsp.pairTable(network, params, scheme),
    );
    for (let m = 0; m < rows.primaryCount; m++)
      for (let n = 0; n < rows.secondaryCount; n++)
        if (params.modes.includes("underlay") || pairs.cost(m, n) === Infinity)
          assert.equal(rows.cost(m, n), pairs.cost(m, n));
        else close(rows.cost(m, n), pairs.cost(m, n));
  });
});

test("a user's row shortcut is used and checked, and a spread of our mode does not bring ours", () => {
  const params = wsp.parameters("lte", { modes: "underlay", powerStepDb: 3 });
  const network = wsp.drop(params);
  const solveIn = (changes) =>
    wsp.solve(network, { ...params, modes: { ...wsp.MODES.underlay, name: "mine", ...changes } });
  const ours = wsp.MODES.underlay.rowShortcuts.wsp;
  let rowCount = 0;
  const scaled = (factor) => ({
    rowShortcuts: {
      wsp:
        (...given) =>
        (row, costs) => {
          rowCount++;
          ours(...given)(row, costs);
          costs.forEach((cost, m) => (costs[m] = factor * cost));
        },
    },
  });
  assert.equal(solveIn(scaled(1)).wspW, wsp.solve(network, params).wspW);
  assert.equal(rowCount, 10);
  const { firstDifference } = wsp.checkMode({ ...wsp.MODES.underlay, name: "mine", ...scaled(1.01) }, params);
  assert.match(firstDifference.message, /rowShortcuts.wsp gives the cost/);
  assert.throws(
    () => solveIn({ rowShortcuts: { wsp: () => () => {} } }),
    /rowShortcuts.wsp: it left costs\[0\] = NaN/,
  );
  assert.equal(solveIn({ shortcuts: { wsp: () => null } }).pairs.length, 0);
});
