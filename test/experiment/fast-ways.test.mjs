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
    primaryCount: anyOf(1, 4, 7, 35),
    powerStepDb: anyOf(1, 0.013, 7, 70),
    thetaStep: anyOf(0.01, 0.002, 0.07, 0.5),
  });
  property(300, anySetting, anyRate, more, (...settings) => {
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
  const modes = { ...wsp.MODES.underlay, name: "mine", ...scaled(1) };
  assert.equal(wsp.solve(network, { ...params, modes }).wspW, wsp.solve(network, params).wspW);
  // The first solve has also compared the rows with the candidates, which is done once.
  rowCount = 0;
  wsp.solve(network, { ...params, modes, seed: 2 });
  assert.equal(rowCount, 10);
  const { firstDifference } = wsp.checkMode({ ...wsp.MODES.underlay, name: "mine", ...scaled(1.01) }, params);
  assert.match(firstDifference.message, /rowShortcuts.wsp gives the cost/);
  assert.throws(
    () => solveIn({ rowShortcuts: { wsp: () => () => {} } }),
    /rowShortcuts.wsp: it left costs\[0\] = NaN/,
  );
  let askedCount = 0;
  const counting = (pair, radio) => (askedCount++, wsp.MODES.underlay.shortcuts.wsp(pair, radio));
  solveIn({ shortcuts: { wsp: counting } });
  assert.ok(askedCount > 100);
});

test("the kernel's cross gains have the bits of those that are drawn one by one", () => {
  const paths = {
    ...wsp.MODES.noma.paths,
    ...wsp.MODES.relay.paths,
    last: { from: "secondaryRx", to: "primaryRx" },
  };
  const modes = wsp.defineMode({ ...wsp.MODES.noma, name: "all-paths", paths });
  // With so many gains, some dozen are among those that the kernel leaves out.
  for (const changes of [
    { primaryCount: 301, secondaryCount: 600 },
    { primaryCount: 4100, secondaryCount: 3, minDistanceM: 100, pathLossExponent: 2.7 },
    { primaryCount: 1, secondaryCount: 4100, fixedDistanceM: 1 },
  ]) {
    // The first of correlated frames is the same drop, but keeps each fading coefficient.
    const [atOnce, oneByOne] = [0, 0.5].map(
      (frameCorrelation) =>
        wsp.drop(wsp.parameters("lte", { ...changes, modes, frameCorrelation })).secondaries,
    );
    assert.ok(!atOnce[0].fadingByPrimary && oneByOne[0].fadingByPrimary);
    assert.equal(Object.keys(atOnce[0].byPrimary).length, 4);
    const gainsDb = (links) => links.flatMap(({ byPrimary }) => Object.values(byPrimary).flat());
    const expectedDb = gainsDb(oneByOne);
    // On arm64, Math rounds otherwise.
    if (process.arch === "x64") assert.deepEqual(gainsDb(atOnce), expectedDb);
    else gainsDb(atOnce).forEach((gainDb, i) => close(gainDb, expectedDb[i]));
  }
});

test("a sweep that overwrites its links and their cross gains solves the same networks as drop gives", async () => {
  for (const [preset, changes] of [
    ["lte", { modes: "noma,relay" }],
    ["lte", { modes: "underlay,overlay", fadingAcrossBlocks: "independent" }],
    ["urban-macro", { modes: "relay", losFading: "rician" }],
  ]) {
    const params = wsp.parameters(preset, { ...changes, primaryCount: 5, trials: 30 });
    const result = await wsp.sweep({ params, schemes: ["exhaustive"], values: [3, 7] });
    for (const secondaryCount of [3, 7]) {
      const sized = { ...params, secondaryCount };
      const samplesW = result.samples("wspW", "exhaustive", secondaryCount);
      assert.equal(samplesW.length, 30);
      samplesW.forEach((wspW, trial) => close(wspW ?? 0, wsp.solve(wsp.drop(sized, trial), sized).wspW));
    }
  }
});

test("a rule for underlay may keep its links, also beside a solveAll", async () => {
  const gainsDb = new Map();
  const keeping = wsp.defineScheme({
    name: "keeping",
    rule: wsp.newtonExact,
    solveUnderlay(primary) {
      if (!gainsDb.has(primary)) gainsDb.set(primary, primary.gainDb);
      return null;
    },
  });
  await wsp.sweep({ params: wsp.parameters("lte", { sharing: "best", trials: 3 }), schemes: [keeping] });
  assert.equal(gainsDb.size, 30);
});

test("the rows of several networks and modes can be filled in any order", () => {
  const fillers = [
    ["underlay", 4, 1],
    ["noma", 7, 3],
    ["relay", 5, 1],
  ].map(([name, primaryCount, powerStepDb]) => {
    const params = wsp.parameters("lte", { modes: name, primaryCount, powerStepDb });
    const network = wsp.mixedDrop(params);
    const calls = [];
    const recorded = (...given) => {
      const fillRow = wsp.MODES[name].rowShortcuts.wsp(...given);
      return (row, costs) => {
        fillRow(row, costs);
        calls.push({ again: (into) => fillRow(row, into), costs: costs.slice() });
      };
    };
    wsp.solve(network, {
      ...params,
      modes: { ...wsp.MODES[name], name: "mine", rowShortcuts: { wsp: recorded } },
    });
    assert.ok(calls.some(({ costs }) => costs.some(Number.isFinite)));
    return calls;
  });
  for (let n = 0; n < 10; n++)
    for (const { again, costs } of fillers.map((calls) => calls[n])) {
      const refilled = new Float64Array(costs.length);
      again(refilled);
      assert.deepEqual(refilled, costs);
    }
});
