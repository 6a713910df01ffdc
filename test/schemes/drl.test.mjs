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
import { STATES } from "../../dist/schemes/drl/state.js";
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

test("the shipped policies have their documented gaps on unseen drops", async () => {
  // The gaps of docs/drl.md, with room for the sampling error of 1000 trials.
  for (const [scheme, preset, least, most] of [
    ["drl", "as-printed", 0.002, 0.004],
    ["drl", "calibrated", 0.003, 0.0065],
    ["drl-plain", "as-printed", 0.028, 0.034],
    ["drl-plain", "calibrated", 0.03, 0.04],
  ]) {
    const gap = await gapOf(scheme, parameters(preset, { sampling: "deep-fades", seed: 2024 }));
    assert.ok(gap > least && gap < most, `${scheme}, ${preset}: ${gap}`);
  }
});

test("drl-plain sees gains, QoS and weights alone, and its weights go to no other scheme", async () => {
  const stateOf = (changes) => {
    const state = new Float32Array(STATES["drl-plain"].features);
    const link = { smoothSnrDb: 31.3, smoothQos: 10, weight: 2, ...changes };
    STATES["drl-plain"].write(link, { smoothSnrDb: 20, smoothQos: 5, weight: 1 }, { maxQos: 20 }, state, 0);
    return state;
  };
  assert.ok(stateOf().every(Number.isFinite), "it reads no closed form, no usual QoS and no power step");
  for (const changes of [{ smoothSnrDb: 40 }, { smoothQos: 3 }, { weight: 5 }])
    assert.notDeepEqual(stateOf(changes), stateOf());

  const policy = await trainDrl(parameters(), { scheme: "drl-plain", steps: 2 });
  const file = newFile("policy.json", JSON.stringify(policy));
  const params = parameters("calibrated", { drlPlainPolicyFile: file, trials: 20 });
  assert.equal((await drlScheme(policy)).name, "drl-plain");
  assert.deepEqual(
    [(await gapOf("drl-plain", params)) > 1, (await gapOf("drl", params)) < 0.1],
    [true, true],
  );
  await assert.rejects(
    loadScheme("drl", { ...params, drlPolicyFile: file }),
    /Give it as drlPlainPolicyFile/,
  );
  await assert.rejects(trainDrl(params, { scheme: "newton" }), /"newton" cannot be trained/);
});

test("it meets every QoS and matches as many pairs as the optimum, on any grid", () => {
  let paired = 0;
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
      paired++;
    }
  });
  assert.ok(paired > 100, String(paired));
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
