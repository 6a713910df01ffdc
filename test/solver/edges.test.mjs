import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import * as wsp from "wsp-lab";
import { network, property, uniform } from "../helpers/arbitraries.mjs";
import { bruteMatching, close } from "../helpers/oracle.mjs";

test("on any grid, all solvers agree on whether a pair at the very edge is feasible", () => {
  const seen = new Set();
  const step = fc.constantFrom(1 / 30, 1 / 7, 1 / 3, 0.07, 0.01);
  const offsetDb = fc.oneof(uniform(-3e-10, 1e-10), fc.constantFrom(0, -1e-10));
  property(
    1500,
    step,
    fc.constantFrom(1, 0.7),
    uniform(0, 1),
    uniform(1, 15),
    offsetDb,
    offsetDb,
    (thetaStep, powerStepDb, where, qos, ...offsetsDb) => {
      const params = wsp.parameters("as-printed", { thetaStep, powerStepDb, minPowerDbm: 16 });
      const { thetas, powersDbm, noiseDbm } = wsp.gridsOf(params);
      const theta = thetas[Math.floor(0.999 * where * thetas.length)];
      const [primary, secondary] = [theta, 1 - theta].map((share, i) => ({
        gainDb: wsp.requiredSnrDb(qos) + noiseDbm - powersDbm.at(-1) + offsetsDb[i],
        qos: qos * share,
        weight: 1,
      }));
      const links = { primaries: [primary], secondaries: [secondary] };
      const answers = [
        wsp.lowestPowers(primary, secondary, theta, params) !== null,
        wsp.feasibleThetas(primary, secondary, params).length > 0,
      ];
      for (const scheme of [wsp.exhaustive, wsp.newtonExact, wsp.newton, wsp.wsee, wsp.fullPower]) {
        const { pairs, unmatched, qosViolations } = wsp.solve(links, params, scheme);
        answers.push(pairs.length > 0, wsp.solvePair(primary, secondary, params, scheme).feasible);
        assert.ok(qosViolations === 0 && unmatched.every(({ cause }) => cause !== "not-chosen"));
      }
      answers.push(wsp.solve(links, params, wsp.newtonExact, { method: "flow" }).pairs.length > 0);
      assert.equal(new Set(answers).size, 1, String(answers));
      seen.add(answers[0]);
    },
  );
  assert.equal(seen.size, 2);
});

test("a pair that needs all of p_max on a grid of thirtieths", () => {
  const [primary, secondary] = [-73.85136541030357, -125.70342240174664].map((gainDb) => ({
    gainDb,
    qos: 15,
    weight: 1,
  }));
  const params = wsp.parameters("as-printed", { thetaStep: 1 / 30 });
  assert.equal(
    wsp.solve({ primaries: [primary], secondaries: [secondary] }, params).wspW.toExponential(4),
    "1.9953e-1",
  );
});

test("weights that are sixteen decades apart lose no digits in either matching", () => {
  let paired = 0;
  const side = (...rows) => rows.map(([gainDb, qos, weight = 1e-8]) => ({ gainDb, qos, weight }));
  const wide = {
    primaries: side([-117, 5], [-114, 5], [-113, 5], [-101, 20]),
    secondaries: side([-107, 15], [-113, 20], [-104, 25, 1e8], [-109, 15]),
  };
  assert.equal(wsp.solve(wide).wspW.toExponential(4), "3.2523e-10");

  const weight = fc.oneof(
    { arbitrary: fc.constant(1e-8), weight: 5 },
    { arbitrary: fc.constantFrom(1e8, 1e12, 1), weight: 1 },
  );
  const link = fc.record({ gainDb: uniform(-120, -100), qos: fc.constantFrom(5, 15, 20, 25), weight });
  property(1500, network(5, link), (links) => {
    const best = bruteMatching(
      links.primaries.map((p) => links.secondaries.map((s) => wsp.solvePair(p, s).wspW ?? Infinity)),
    );
    for (const method of ["dense", "flow"]) {
      const { pairs, wspW } = wsp.solve(links, wsp.parameters(), wsp.exhaustive, { method });
      assert.equal(pairs.length, best.pairs);
      close(wspW, best.cost);
      paired += best.pairs;
    }
  });
  assert.ok(paired > 1000, String(paired));
});
