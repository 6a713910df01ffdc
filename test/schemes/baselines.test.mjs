import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import {
  defineScheme,
  equalSplit,
  exhaustive,
  fullPower,
  greedy,
  minMax,
  newtonExact,
  solve,
  solvePair,
  stable,
} from "wsp-lab";
import { anyParams, circuitParams, link, network, property } from "../helpers/arbitraries.mjs";
import { bestAt, bruteMatching, close, levels, rate, validate, wspCost } from "../helpers/oracle.mjs";

/** Every pair's optimum by the literal search. */
const optima = (links, params) =>
  links.primaries.map((p) => links.secondaries.map((s) => solvePair(p, s, params, exhaustive)));
const costsOf = (pairs) => pairs.map((row) => row.map((pair) => (pair.feasible ? pair.wspW : Infinity)));
const isBelow = (a, b) => a < b * (1 - 1e-9);

function solved(links, params, scheme) {
  const allocation = solve(links, params, scheme);
  validate(links, allocation, params);
  return allocation;
}

test("greedy: each pair, from the cheapest up, is the cheapest of the links that are left", () => {
  let paired = 0;
  property(100, network(5), anyParams, (links, params) => {
    const costs = costsOf(optima(links, params));
    for (const { primaryIndex, secondaryIndex, wspW } of solved(links, params, greedy).pairs.sort(
      (a, b) => a.wspW - b.wspW,
    )) {
      close(wspW, Math.min(...costs.flat()));
      paired++;
      costs[primaryIndex].fill(Infinity);
      for (const row of costs) row[secondaryIndex] = Infinity;
    }
    assert.ok(costs.flat().every((cost) => cost === Infinity));
  });
  assert.ok(paired > 50, String(paired));
});

test("stable: no two links would both spend less with each other", () => {
  let worse = 0;
  property(100, network(5), anyParams, (links, params) => {
    const { pairs, wspW } = solved(links, params, stable);
    const own = (pair, m, n) => [
      wspCost(links.primaries[m], pair.theta, pair.primaryPowerDbm, params),
      wspCost(links.secondaries[n], 1 - pair.theta, pair.secondaryPowerDbm, params),
    ];
    const spent = (pair, side) => (pair ? own(pair, pair.primaryIndex, pair.secondaryIndex)[side] : Infinity);
    optima(links, params).forEach((row, m) =>
      row.forEach((pair, n) => {
        if (!pair.feasible) return;
        const now = [
          spent(
            pairs.find((each) => each.primaryIndex === m),
            0,
          ),
          spent(
            pairs.find((each) => each.secondaryIndex === n),
            1,
          ),
        ];
        assert.ok(!own(pair, m, n).every((wspW, side) => isBelow(wspW, now[side])));
      }),
    );
    worse += isBelow(solve(links, params).wspW, wspW);
  });
  assert.ok(worse > 5);
});

test("min-max: the most pairs, then the least worst pair, then the least WSP", () => {
  let paired = 0;
  property(150, network(4), anyParams, (links, params) => {
    const costs = costsOf(optima(links, params));
    const upTo = (limit) =>
      bruteMatching(costs.map((row) => row.map((cost) => (isBelow(limit, cost) ? Infinity : cost))));
    const { pairs, wspW } = solved(links, params, minMax);
    assert.equal(pairs.length, upTo(Infinity).pairs);
    if (pairs.length === 0) return;
    paired++;
    const limit = costs
      .flat()
      .sort((a, b) => a - b)
      .find((cost) => upTo(cost).pairs === pairs.length);
    close(Math.max(...pairs.map((pair) => pair.wspW)), limit);
    close(wspW, upTo(limit).cost);
  });
  assert.ok(paired > 40, String(paired));
});

test("equal-split: θ = ½ with the least powers", () => {
  let feasible = 0;
  property(500, link, link, anyParams, (primary, secondary, params) => {
    const leastW = bestAt(primary, 0.5, params, wspCost) + bestAt(secondary, 0.5, params, wspCost);
    const pair = solvePair(primary, secondary, params, equalSplit);
    assert.equal(pair.feasible, leastW < Infinity);
    if (!pair.feasible) return;
    feasible++;
    assert.equal(pair.theta, 0.5);
    close(pair.wspW, leastW);
  });
  assert.ok(feasible > 200, String(feasible));
});

test("full-power: the highest power, at the feasible θ that costs least", () => {
  let feasible = 0;
  property(500, link, link, circuitParams, (primary, secondary, params) => {
    const { thetas, powersDbm } = levels(params);
    const top = powersDbm.at(-1);
    const costs = thetas
      .filter(
        (theta) =>
          theta * rate(primary, top, params) >= primary.qos &&
          (1 - theta) * rate(secondary, top, params) >= secondary.qos,
      )
      .map((theta) => wspCost(primary, theta, top, params) + wspCost(secondary, 1 - theta, top, params));
    const pair = solvePair(primary, secondary, params, fullPower);
    assert.equal(pair.feasible, costs.length > 0);
    if (!pair.feasible) return;
    feasible++;
    assert.ok(
      Math.abs(pair.primaryPowerDbm - top) + Math.abs(pair.secondaryPowerDbm - top) < 1e-9 &&
        pair.qosViolations === 0,
    );
    close(pair.wspW, Math.min(...costs));
  });
  assert.ok(feasible > 200, String(feasible));
});

test("an own pair cost is what the optimal matching minimises, on a rule of ours or of the user's", () => {
  let paired = 0;
  const pairCost = (pair, primary) => (pair.theta > 0.9 ? Infinity : pair.secondaryWspW * primary.qos);
  property(
    100,
    network(4),
    anyParams,
    fc.constantFrom(exhaustive, newtonExact, exhaustive.solvePair),
    (links, params, rule) => {
      const cost = (pair, m, n) =>
        pairCost(
          {
            ...pair,
            secondaryWspW: wspCost(links.secondaries[n], 1 - pair.theta, pair.secondaryPowerDbm, params),
          },
          links.primaries[m],
        );
      const best = bruteMatching(
        optima(links, params).map((row, m) =>
          row.map((pair, n) => (pair.feasible ? cost(pair, m, n) : Infinity)),
        ),
      );
      const { pairs } = solved(links, params, defineScheme({ name: "own", rule, pairCost }));
      assert.equal(pairs.length, best.pairs);
      paired += pairs.length;
      close(
        pairs.reduce((sum, pair) => sum + cost(pair, pair.primaryIndex, pair.secondaryIndex), 0),
        best.cost,
      );
    },
  );
  assert.ok(paired > 40, String(paired));
});
