// newton-exact solves each pair of a dense network itself, so its agreement with exhaustive is a check.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import * as wsp from "wsp-lab";
import { SeparableMatrix } from "../../dist/solver/matching/separable.js";
import { Slopes } from "../../dist/solver/pair/slopes.js";
import { SplitTables } from "../../dist/solver/pair/tables.js";
import { anyParams, modestLink, network, property, radioParams } from "../helpers/arbitraries.mjs";

test("in a dense network it takes Newton's steps, and reads no table", async (t) => {
  const steps = t.mock.method(Slopes.prototype, "at");
  const tableReads = [
    t.mock.method(SeparableMatrix.prototype, "load"),
    t.mock.method(SplitTables.prototype, "writeCosts"),
  ];
  const countsIn = async (work) => {
    for (const { mock } of [steps, ...tableReads]) mock.resetCalls();
    await work();
    return [steps.mock.callCount() >= 20, tableReads.some(({ mock }) => mock.callCount() > 0)];
  };
  for (const changes of [
    {},
    { unmatchedPrimary: "alone" },
    { fadingAcrossBlocks: "independent" },
    { sharing: "best" },
  ]) {
    const params = wsp.parameters("lte", { ...changes, cellRadiusM: 100, trials: 2 });
    const sweepOf = (scheme) => () => wsp.sweep({ params, schemes: [scheme], values: [4, 10] });
    assert.deepEqual(await countsIn(sweepOf("newton-exact")), [true, false]);
    assert.deepEqual(await countsIn(sweepOf("exhaustive")), [false, true]);
  }
  const params = wsp.parameters("lte", { cellRadiusM: 100 });
  assert.deepEqual(await countsIn(() => wsp.solve(wsp.drop(params), params)), [true, false]);
});

function assertSameAsExhaustive(links, params) {
  const [walked, tabled] = [wsp.newtonExact, wsp.exhaustive].map((scheme) =>
    wsp.solve(links, params, scheme),
  );
  assert.deepEqual([walked.pairs, walked.wspW], [tabled.pairs, tabled.wspW]);
}

test("it finds the pairs of exhaustive, also among equal matchings", () => {
  property(300, network(6), anyParams, assertSameAsExhaustive);
  property(300, network(6, modestLink), radioParams, assertSameAsExhaustive);
  // Here most links are on the power floor, and most networks have many optima.
  for (const changes of [{}, { gainOffsetDb: 70 }, { circuitPowerW: 0.1 }]) {
    const params = wsp.parameters("calibrated", changes);
    for (let trial = 0; trial < 200; trial++) assertSameAsExhaustive(wsp.drop(params, trial), params);
  }
  const noPath = fc.constant({ gainDb: -Infinity, qos: 1, weight: 1 });
  property(30, network(4, fc.oneof(modestLink, noPath)), radioParams, assertSameAsExhaustive);
});

test("where it goes to the flow, the result says so", async () => {
  const saysFlow = ({ warnings }) =>
    warnings.some((warning) => /took the flow.*not run Newton's method/.test(warning));
  const small = wsp.parameters("lte");
  assert.equal(saysFlow(wsp.solve(wsp.drop(small), small)), false);
  assert.equal(saysFlow(wsp.solve(wsp.drop(small), small, wsp.newtonExact, { method: "flow" })), true);
  const params = wsp.parameters("lte", { primaryCount: 600, secondaryCount: 600, trials: 1 });
  const large = wsp.solve(wsp.drop(params), params);
  assert.ok(saysFlow(large) && large.certificate);
  assert.equal(saysFlow(wsp.solve(wsp.drop(params), params, wsp.exhaustive)), false);
  const result = await wsp.sweep({ params, schemes: ["newton-exact", "exhaustive"], values: [5, 600] });
  assert.equal(saysFlow(result), true);
  for (const count of [5, 600])
    assert.deepEqual(
      result.samples("wspW", "newton-exact", count),
      result.samples("wspW", "exhaustive", count),
    );
});

test("where Newton's method does not apply, a sweep says that the agreement with exhaustive is no check", async () => {
  const noteUnder = async (changes, schemes = ["exhaustive", "newton-exact"]) => {
    const { warnings } = await wsp.sweep({
      params: wsp.parameters("lte", { ...changes, trials: 1 }),
      schemes,
    });
    return warnings.flatMap(
      (warning) => /^Under (.*), newton-exact does not run Newton/.exec(warning)?.[1] ?? [],
    );
  };
  assert.deepEqual(await noteUnder({}), []);
  assert.deepEqual(await noteUnder({ objective: "sum-rate" }), ["objective = sum-rate"]);
  assert.deepEqual(await noteUnder({ idle: "allowed" }), ["idle = allowed"]);
  assert.deepEqual(await noteUnder({ modes: "relay" }), ["modes = relay"]);
  assert.deepEqual(await noteUnder({ modes: "relay" }, ["newton-exact"]), []);
});
