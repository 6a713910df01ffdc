import assert from "node:assert/strict";
import { test } from "node:test";
import {
  drlScheme,
  drop,
  loadScheme,
  parameters,
  readPolicy,
  solve,
  solvePair,
  stream,
  sweep,
  trainDrl,
} from "wsp-lab";
import { loadTensorFlow } from "../../dist/schemes/drl/backend.js";
import { QNetwork } from "../../dist/schemes/drl/q-network.js";
import { anyParams, network, property } from "../helpers/arbitraries.mjs";
import { newFile } from "../helpers/files.mjs";
import { validate } from "../helpers/oracle.mjs";

const drl = await loadScheme("drl");

async function gapOf(scheme, params) {
  const result = await sweep({ params, schemes: ["exhaustive", scheme] });
  const [best, learnt] = result.summary("wspW");
  assert.equal(learnt.outageRate, best.outageRate);
  return learnt.mean / best.mean - 1;
}

test("the shipped policy is within 3% of the optimum on unseen drops", async () => {
  for (const preset of ["as-printed", "calibrated"]) {
    const gap = await gapOf(drl, parameters(preset, { trials: 400, seed: 2024 }));
    assert.ok(gap > 0 && gap < 0.03, `${preset}: ${gap}`);
  }
});

test("it meets every QoS and matches as many pairs as the optimum, on any grid", () => {
  property(200, network(4), anyParams, (links, params) => {
    const allocation = solve(links, params, drl);
    validate(links, allocation, params);
    assert.equal(allocation.pairs.length, solve(links, params).pairs.length);
    for (const pair of allocation.pairs) {
      const single = solvePair(
        links.primaries[pair.primaryIndex],
        links.secondaries[pair.secondaryIndex],
        params,
        drl,
      );
      assert.equal(single.theta, pair.theta);
    }
  });
});

test("training is repeatable from its seed, and what it learns makes the choices", async () => {
  const params = parameters("calibrated", { trials: 100 });
  const barely = await trainDrl(params, { steps: 3 });
  assert.deepEqual(await trainDrl(params, { steps: 3 }), barely);
  assert.notDeepEqual((await trainDrl({ ...params, seed: 2 }, { steps: 3 })).layers, barely.layers);
  assert.ok((await gapOf(await drlScheme(barely), params)) > 1);
  assert.ok((await gapOf(await drlScheme(await trainDrl(params, { steps: 600 })), params)) < 0.3);
});

test("back-propagation equals finite differences", async () => {
  const tf = await loadTensorFlow();
  const random = stream(1, 0, "test");
  const numbers = (length) => Array.from({ length }, () => 2 * random() - 1);
  const layers = [
    [3, 5],
    [5, 4],
    [4, 2],
  ].map(([inputs, outputs]) => ({
    inputs,
    outputs,
    weights: numbers(inputs * outputs),
    biases: numbers(outputs),
  }));
  const states = Float32Array.from(numbers(12));
  const loss = () => new QNetwork(tf, layers).predict(states).reduce((sum, q) => sum + (q * q) / 2, 0);
  const gradients = Object.values(new QNetwork(tf, layers).gradients(states, (q) => q));
  layers

    .flatMap((layer) => [layer.weights, layer.biases])
    .forEach((values, i) => {
      gradients[i].dataSync().forEach((slope, j) => {
        values[j] += 0.001;
        const above = loss();
        values[j] -= 0.002;
        const below = loss();
        values[j] += 0.001;
        assert.ok(Math.abs(slope - (above - below) / 0.002) < 0.005);
      });
    });
});

test("inputs outside the trained range get a warning whose command cures it", async () => {
  const warnings = (overrides, scheme = drl) => {
    const params = parameters("calibrated", overrides);
    return solve(drop(params), params, scheme).warnings;
  };
  assert.deepEqual(warnings({ secondaryQos: 15 }), []);
  for (const overrides of [{ secondaryQos: 25 }, { primaryWeight: 40 }, { thetaStep: 0.05 }]) {
    const [warning] = warnings(overrides);
    assert.match(warning, /outside the trained range.*wsp train/);
    const advised = Object.fromEntries(
      [...warning.matchAll(/-p (\w+)=([\d.-]+)/g)].map(([, name, value]) => [name, Number(value)]),
    );
    const retrained = await drlScheme(await trainDrl(parameters("as-printed", advised), { steps: 1 }));
    assert.deepEqual(warnings(overrides, retrained), []);
  }
});

test("a damaged or newer policy file is refused", () => {
  const policy = readPolicy();
  const readBack = (changes) => () =>
    readPolicy(newFile("policy.json", JSON.stringify({ ...policy, ...changes })));
  assert.throws(readBack({ version: 2 }), /policy.json.*version 2/);
  assert.throws(readBack({ layers: policy.layers.slice(1) }), /layer 1/);
  assert.throws(readBack({ range: {} }), /range.thetaStep/);
});
