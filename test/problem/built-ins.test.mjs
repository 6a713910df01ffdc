// The modes relay and noma, the objectives of rate, and the names that a user's parts may share with them.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import * as wsp from "wsp-lab";
import { anyRate, property, uniform } from "../helpers/arbitraries.mjs";
import { newFile, wsp as command } from "../helpers/files.mjs";
import { close } from "../helpers/oracle.mjs";
import { BruteForce, handOver, peakDraw } from "../helpers/problems.mjs";

const anyOf = (...values) => fc.constantFrom(...values);

test("checkMode holds every shortcut of relay and noma, under every rate model", () => {
  const anyCosts = fc.record({
    circuitPowerW: anyOf(0, 0.01),
    sleepPowerW: anyOf(0, 0.02),
    amplifierEfficiency: anyOf(1, 0.4),
    snrGapDb: anyOf(0, 2),
    handsetNoiseFigureDb: anyOf(0, 3),
    secondaryWeight: anyOf(0.05, 1, 20),
    seed: fc.nat(1e6),
  });
  const setting = { primaryQos: 0.4, secondaryQos: 0.6, cellRadiusM: 150, objective: peakDraw };
  property(18, anyRate, anyCosts, (rates, costs) => {
    for (const [mode, grids, ways] of [
      [wsp.MODES.relay, { thetaStep: 0.11, powerStepDb: 7 }, 6],
      [wsp.MODES.noma, { powerStepDb: 1.5 }, 2],
    ]) {
      const params = wsp.parameters("lte", { ...setting, ...grids, ...rates, ...costs });
      const { firstDifference, compared } = wsp.checkMode(mode, params, { pairs: 10 });
      assert.deepEqual([firstDifference?.message, compared.length], [undefined, ways]);
    }
  });
});

test("wsp solve equals brute force on a file of positions, for each mode and objective", async () => {
  const point = fc.tuple(uniform(-150, 150), uniform(-150, 150));
  const lists = ["overlay", "underlay", "relay", "noma", "overlay,relay,noma"];
  const files = fc.sample(fc.array(point, { minLength: 6, maxLength: 6 }), { seed: 7, numRuns: 20 });
  const seen = new Set();
  for (const modes of lists)
    await Promise.all(
      Object.keys(wsp.OBJECTIVES).map(async (objective) => {
        const rows = files
          .pop()
          .map(([x, y], i) =>
            i < 3 ? `P${i},primary,${x},${y},0,0` : `S${i},secondary,${x},${y},${x + 20},${y}`,
          );
        const file = newFile("links.csv", `id,role,tx_x_m,tx_y_m,rx_x_m,rx_y_m\n${rows.join("\n")}`);
        const changes = { modes, objective, thetaStep: 0.1, powerStepDb: 7 };
        const flags = Object.entries(changes).flatMap(([name, value]) => ["-p", `${name}=${value}`]);
        const { stdout, stderr } = await command(
          "solve",
          file,
          "--json",
          "--scheme=exhaustive",
          "--preset=lte",
          ...flags,
        );
        assert.ok(stdout, stderr);
        const allocation = JSON.parse(stdout);
        const params = wsp.parameters("lte", changes);
        const search = new BruteForce(wsp.readLinks(file, params), params);
        const { values } = search.bestValues(modes.split(","));
        assert.equal(allocation.pairs.length, values.length - 1);
        close(allocation.objectiveValue, values.at(-1));
        close(search.valueOf(allocation), values.at(-1));
        for (const { mode, relayPowerDbm } of allocation.pairs) {
          assert.equal(typeof relayPowerDbm === "number", mode === "relay");
          seen.add(mode);
        }
      }),
    );
  assert.equal(seen.size, 4);
});

test("the modes' gains over overlay agree with an independent run of 100 drops", () => {
  const overlay = wsp.parameters("lte");
  for (const [modes, ratio] of Object.entries({
    noma: 0.97,
    relay: 0.67,
    "overlay,relay": 0.39,
    "overlay,underlay,relay,noma": 0.36,
  })) {
    const params = wsp.parameters("lte", { modes });
    const ratios = Array.from({ length: 100 }, (_, trial) => {
      const network = wsp.drop(params, trial);
      const pairs = Math.min(...[params, overlay].map((each) => wsp.solve(network, each).pairs.length));
      return wsp.leastWspW(network, params, pairs) / wsp.leastWspW(network, overlay, pairs);
    });
    // Both runs have this sampling error, and the reference has two digits.
    const { value, low, high } = wsp.medianInterval(ratios);
    assert.ok(Math.abs(value - ratio) <= (Math.SQRT2 * (high - low)) / 2 + 0.005, `${modes}: ${value}`);
  }
});

test("sum-rate in overlay goes through the flow, and equals the dense matching", () => {
  for (const rateModel of ["shannon", "cqi-64qam"]) {
    const params = wsp.parameters("lte", {
      objective: "sum-rate",
      primaryCount: 600,
      secondaryCount: 650,
      rateModel,
    });
    const network = wsp.mixedDrop(params);
    const { certificate, objectiveValue } = wsp.solve(network, params);
    assert.ok(certificate);
    close(wsp.solve(network, params, wsp.exhaustive, { method: "dense" }).objectiveValue, objectiveValue);
  }
});

test("an objective of rate takes the lowest power that reaches the highest step", () => {
  const params = wsp.parameters("lte", { objective: "sum-rate", rateModel: "cqi-64qam" });
  const link = { gainDb: -100, qos: 1, weight: 1 };
  const neededDbm = Math.ceil(22.7 + wsp.gridsOf(params).noiseDbm + 100);
  const { pairs } = wsp.solve({ primaries: [link], secondaries: [link] }, params);
  assert.deepEqual([pairs[0].primaryPowerDbm, pairs[0].secondaryPowerDbm], [neededDbm, neededDbm]);
});

test("random draws uniformly from relay's 13 million candidates without listing them", () => {
  const params = wsp.parameters("lte", { modes: "relay" });
  const pairs = [...Array(100).keys()].flatMap(
    (trial) => wsp.solve(wsp.drop(params, trial), params, wsp.random).pairs,
  );
  assert.equal(new Set(pairs.map(({ theta }) => theta)).size, 49);
  assert.equal(new Set(pairs.map(({ relayPowerDbm }) => relayPowerDbm)).size, 64);
  const listed = wsp.combinations({ a: [1, 2], b: [3, 4, 5] });
  assert.deepEqual(
    [...listed].map(({ a, b }) => 10 * a + b),
    [13, 14, 15, 23, 24, 25],
  );
  assert.throws(() => wsp.combinations({ a: 1 }), /a = 1, which is no list/);
});

test("a user's part with the name of a later built-in hides that one, and gets none of its shortcuts", async () => {
  const grids = { thetaStep: 0.1, powerStepDb: 7, primaryCount: 3, secondaryCount: 3, trials: 2 };
  const valueUnder = (changes) => {
    const params = wsp.parameters("lte", { ...grids, ...changes });
    return wsp.solve(wsp.drop(params), { ...params }).objectiveValue;
  };
  const ownRelay = { ...handOver, name: "relay" };
  assert.equal(valueUnder({ modes: ownRelay }), valueUnder({ modes: handOver }));
  for (const modes of ["overlay", "relay", { ...wsp.MODES.relay, name: "copy" }])
    assert.equal(
      valueUnder({ modes, objective: { ...peakDraw, name: "sum-rate" } }),
      valueUnder({ modes, objective: peakDraw }),
    );
  const hidden = wsp.parameters("lte", { modes: ownRelay });
  assert.equal(valueUnder({ ...hidden, ...grids, modes: wsp.MODES.relay }), valueUnder({ modes: "relay" }));
  await assert.rejects(
    wsp.sweep({
      params: wsp.parameters("lte", grids),
      schemes: ["exhaustive"],
      grid: { modes: ["overlay,relay", ownRelay] },
    }),
    /two different parts with the name "relay"/,
  );
});
