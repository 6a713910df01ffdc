import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import {
  drop,
  exhaustive,
  lowestPowers,
  newton,
  newtonExact,
  parameters,
  solve,
  solvePair,
  traceNewton,
  wsee,
} from "wsp-lab";
import { anyParams, circuitParams, link, property, uniform } from "../helpers/arbitraries.mjs";
import { bestAt, close, levels, rate, relaxed, validate, wseeCost, wspCost } from "../helpers/oracle.mjs";

const alone = (primary, secondary) => ({ primaries: [primary], secondaries: [secondary] });

test("newton-exact and the separable search equal the literal search", () => {
  const seen = { true: 0, false: 0 };
  property(3000, link, link, anyParams, (primary, secondary, params) => {
    const literal = solvePair(primary, secondary, params, exhaustive);
    seen[literal.feasible]++;
    assert.deepEqual(solvePair(primary, secondary, params, newtonExact), literal);
    const separable = solve(alone(primary, secondary), params, exhaustive);
    validate(alone(primary, secondary), separable, params);
    assert.equal(separable.pairs[0]?.theta, literal.theta);
    assert.equal(separable.pairs[0]?.wspW, literal.wspW);
  });
  assert.ok(seen.true > 1000 && seen.false > 200, JSON.stringify(seen));
});

test("newton-exact stays exact with circuit and sleep power", () => {
  let feasible = 0;
  property(3000, link, link, circuitParams, (primary, secondary, params) => {
    const [ours, literal] = [newtonExact, exhaustive].map((scheme) =>
      solvePair(primary, secondary, params, scheme),
    );
    assert.equal(ours.feasible, literal.feasible);
    if (ours.feasible) close(ours.wspW, literal.wspW, 1e-12);
    feasible += ours.feasible;
  });
  assert.ok(feasible > 1000, String(feasible));
});

test("with circuit power the most efficient power is above the lowest feasible one", () => {
  const pair = [
    { gainDb: -90, qos: 10, weight: 1 },
    { gainDb: -90, qos: 5, weight: 1 },
  ];
  const params = parameters("as-printed", { circuitPowerW: 0.01 });
  const found = solvePair(...pair, params, wsee);
  assert.ok(found.primaryPowerDbm > lowestPowers(...pair, found.theta, params).primaryPowerDbm + 10);
});

test("both searches equal a search in linear units", () => {
  let feasible = 0;
  property(400, link, link, fc.oneof(anyParams, circuitParams), (primary, secondary, params) => {
    const best = (cost) =>
      Math.min(
        ...levels(params).thetas.map(
          (theta) => bestAt(primary, theta, params, cost) + bestAt(secondary, 1 - theta, params, cost),
        ),
      );
    const wspW = best(wspCost);
    const found = solvePair(primary, secondary, params, exhaustive);
    assert.equal(found.feasible, wspW < Infinity);
    if (!found.feasible) return;
    feasible++;
    close(found.wspW, wspW);
    const mostWsee = -best(wseeCost);
    close(solvePair(primary, secondary, params, wsee).wseeBitPerJ, mostWsee);
    close(solve(alone(primary, secondary), params, wsee).wseeBitPerJ, mostWsee);
  });
  assert.ok(feasible > 150, String(feasible));
});

test("Newton's method reaches the relaxed minimum from any start, in all four cases", () => {
  const cases = new Set();
  property(
    2000,
    link,
    link,
    fc.oneof(anyParams, circuitParams),
    uniform(0, 1),
    (primary, secondary, params, warmStart) => {
      const cold = traceNewton(primary, secondary, params);
      assert.equal(cold !== null, solvePair(primary, secondary, params).feasible);
      if (!cold) return;
      cases.add(cold.paperCase);
      const { thetas, powersDbm } = levels(params);
      let low = Math.max(thetas[0], primary.qos / rate(primary, powersDbm.at(-1), params));
      let high = Math.min(thetas.at(-1), 1 - secondary.qos / rate(secondary, powersDbm.at(-1), params));
      const cost = (theta) => relaxed(primary, secondary, theta, params);
      while (high - low > 1e-13) {
        const third = (high - low) / 3;
        if (cost(low + third) < cost(high - third)) high -= third;
        else low += third;
      }
      const [warm, ...descents] = [
        { warmStart },
        { safeguard: "descent" },
        { safeguard: "descent", warmStart },
      ].map((options) => traceNewton(primary, secondary, params, options));
      for (const { iterates } of descents)
        for (let k = 1; k < iterates.length; k++)
          assert.ok(cost(iterates[k]) <= cost(iterates[k - 1]) * (1 + 1e-9), `step ${k} of ${iterates}`);
      for (const trace of [cold, warm, ...descents]) {
        close(trace.relaxedWspW, cost(low), 1e-6);
        assert.ok(trace.iterates.length < 30);
      }
      const rounded = solve(alone(primary, secondary), params, newton);
      validate(alone(primary, secondary), rounded, params);
      const nearest = Math.min(
        ...thetas
          .filter((theta) => lowestPowers(primary, secondary, theta, params))
          .map((theta) => Math.abs(theta - cold.theta)),
      );
      assert.ok(Math.abs(rounded.pairs[0].theta - cold.theta) <= nearest + 1e-9);
    },
  );
  assert.deepEqual([...cases].sort(), [1, 2, 3, 4]);
});

test("a descent visits no end but the optimum, and its mean gap falls where that of the scheme rises", () => {
  const params = parameters("lte");
  const pairs = Array.from({ length: 200 }, (_, trial) => drop(params, trial))
    .map(({ primaries, secondaries }) => [primaries[0], secondaries[0]])
    .filter((pair) => solvePair(...pair, params).feasible);
  const study = (safeguard) => {
    const gapsDb = Array(7).fill(0);
    let jumps = 0;
    for (const pair of pairs) {
      const { iterates, theta, feasibleTheta } = traceNewton(...pair, params, { safeguard });
      jumps += iterates.slice(1).some((x) => feasibleTheta.includes(x) && Math.abs(x - theta) > 1e-3);
      for (const step of gapsDb.keys()) {
        const ratio = relaxed(...pair, iterates[step] ?? theta, params) / relaxed(...pair, theta, params);
        gapsDb[step] += (10 * Math.log10(ratio)) / pairs.length;
      }
    }
    return { jumps, gapsDb };
  };
  const [ends, descent] = ["ends", "descent"].map(study);
  assert.deepEqual([pairs.length, ends.jumps, descent.jumps], [195, 157, 0]);
  assert.ok(ends.gapsDb[3] > 2 * ends.gapsDb[0]);
  for (let step = 1; step < 7; step++)
    assert.ok(descent.gapsDb[step] < 0.6 * descent.gapsDb[step - 1], String(descent.gapsDb));
  assert.throws(() => traceNewton(...pairs[0], params, { safeguard: "decent" }), /Did you mean "descent"/);
});

test("a descent takes the step of Eq. (18) where that lowers the cost", () => {
  const params = parameters();
  const pair = [
    { gainDb: -125, qos: 10, weight: 1 },
    { gainDb: -140, qos: 5, weight: 1 },
  ];
  const [start, next] = traceNewton(...pair, params, { safeguard: "descent" }).iterates;
  const h = 1e-4;
  const [below, at, above] = [-h, 0, h].map((offset) => relaxed(...pair, start + offset, params));
  close(start - next, (h * (above - below)) / (2 * (above - 2 * at + below)), 1e-4);
});

test("a warm start at the optimum takes one step", () => {
  const pair = [{ gainDb: -105, qos: 10, weight: 1 }, { gainDb: -140, qos: 5, weight: 1 }, parameters()];
  const cold = traceNewton(...pair);
  assert.ok(cold.iterates.length > 3);
  assert.equal(traceNewton(...pair, { warmStart: cold.theta }).iterates.length, 2);
});

test("a link that meets its QoS exactly is not pushed a level up", () => {
  // At θ = 0.5 each needs an SNR of exactly 0 dB, which −30 dBm gives.
  const exact = { gainDb: -144, qos: 0.5, weight: 1 };
  const found = solvePair(exact, exact, parameters("as-printed", { thetaStep: 0.5 }));
  assert.deepEqual([found.primaryPowerDbm, found.secondaryPowerDbm, found.qosViolations], [-30, -30, 0]);
});

test("the ends of every range give an answer and no NaN", () => {
  let feasible = 0;
  const links = [-1000, -150, 100].flatMap((gainDb) =>
    [1e-6, 5, 1000].flatMap((qos) => [1e-12, 1e12].map((weight) => ({ gainDb, qos, weight }))),
  );
  const params = parameters("as-printed", { powerStepDb: 7 });
  for (const primary of links) {
    for (const secondary of links) {
      const literal = solvePair(primary, secondary, params, exhaustive);
      for (const scheme of [newton, newtonExact])
        validate(alone(primary, secondary), solve(alone(primary, secondary), params, scheme), params);
      if (literal.feasible) close(solvePair(primary, secondary, params).wspW, literal.wspW);
      feasible += literal.feasible;
    }
  }
  assert.ok(feasible > 20, String(feasible));
});
