import assert from "node:assert/strict";
import { test } from "node:test";
import { compareStarts, parameters, stream } from "wsp-lab";
import { link, property, uniform } from "../helpers/arbitraries.mjs";
import { close, relaxed } from "../helpers/oracle.mjs";

const params = parameters("as-printed", { minPowerDbm: -150, maxPowerDbm: 100 });
const pair = [
  { gainDb: -125, qos: 10, weight: 1 },
  { gainDb: -130, qos: 5, weight: 2 },
];
const from = (previousTheta, links = pair, point = params) =>
  compareStarts(...links, point, { previousTheta, random: stream(1, 0, "test") });

test("a plain step is w′/w″ by finite differences, and the start rule holds where it starts", () => {
  const slopes = (x, h = 1e-4) => {
    const [a, b, c, d, e] = [-2, -1, 0, 1, 2].map((k) => relaxed(...pair, x + k * h, params));
    return [(d - b) / (2 * h), (d - 2 * c + b) / h ** 2, (e - 2 * d + 2 * b - a) / (2 * h ** 3)];
  };
  const { runs } = from(0.5);
  const [first, second] = slopes(0.5);
  close(runs[2].iterates[1], 0.5 - first / second, 1e-6);
  const [w1, w2, w3] = slopes(runs[1].iterates[0]);
  assert.ok(w2 ** 2 > Math.abs(w1 * w3) / 2);
});

test("each kind of failure is told apart", () => {
  const outcome = (...args) => from(...args).runs[2].outcome;
  assert.equal(outcome(0.6), "converged");
  assert.equal(outcome(0.03), "too slow");
  assert.equal(outcome(0.001), "diverged"); // 2^10000 overflows.
  assert.equal(outcome(0.1, pair, { ...params, newtonTolerance: 0.01 }), "stopped early");
  assert.equal(
    from(
      0.5,
      [
        { ...pair[0], gainDb: -50 },
        { ...pair[1], gainDb: -50 },
      ],
      parameters(),
    ),
    null,
  ); // Case 4.
});

test("a run that is too slow converges under a higher cap", () => {
  const params = parameters("as-printed", { minPowerDbm: -150, maxPowerDbm: 100 });
  const links = [
    { gainDb: -120, qos: 10, weight: 1 },
    { gainDb: -125, qos: 5, weight: 1 },
  ];
  const compare = (maxSteps, random = () => 0.5) =>
    compareStarts(...links, params, { previousTheta: 0.03, random, maxSteps });
  const steps = compare(5000).runs[2].iterates.length - 1;
  assert.deepEqual(
    [undefined, steps - 1, steps].map((cap) => compare(cap).runs[2].outcome),
    ["too slow", "too slow", "converged"],
  );
  assert.throws(() => compare(0), /maxSteps = 0/);
});

test("the two safeguarded iterations never fail", () => {
  let compared = 0;
  property(2000, link, link, uniform(0, 1), (primary, secondary, previousTheta) => {
    const found = from(previousTheta, [primary, secondary]);
    if (!found) return;
    compared++;
    assert.deepEqual(
      found.runs.slice(3).map((run) => run.outcome),
      ["converged", "converged"],
    );
  });
  assert.ok(compared > 1000);
});
