import assert from "node:assert/strict";
import { test } from "node:test";
import { parameters, sweep } from "wsp-lab";
import { judgeColumn } from "../../dist/report/rounding.js";

/** How the first pair agrees, in a column whose other values came out the same. */
const kindOf = (pair, ...others) => judgeColumn([pair, ...others.map((value) => [value, value])])[0].kind;

test("last bits are rounding, and so is what a subtraction leaves of them", () => {
  assert.equal(kindOf([0.1 + 0.2, 0.3]), "rounding");
  assert.equal(kindOf([5.66261510338234e-4, 5.662615103377983e-4]), "rounding");
  assert.equal(kindOf([2.964e-14, 2.975e-14], 0.64), "near-zero");
  assert.equal(kindOf([1e-17, 0], 0.02), "near-zero");
  for (const pair of [
    [1e-17, 0],
    [1e-17, -3e-17],
    [100 * 2 ** -52, 200 * 2 ** -52],
  ])
    assert.equal(kindOf(pair, 0), "near-zero", String(pair));
});

test("a small quantity is not taken for rounding", () => {
  for (const [pair, ...others] of [
    [[4e-21, 8e-21]],
    [[4e-21, 0], 3e-21],
    [[1e-7, 1.001e-7], 1.8e9],
    [[1e-12, 2e-12], 0.1],
    [[1e12, 1e12 + 1]],
    [[1e-6, 0]],
    [[Infinity, 1e308]],
    [[Infinity, -Infinity]],
    [[null, 0]],
    [["1", 1]],
  ])
    assert.equal(kindOf(pair, ...others), "different", String(pair));
});

test("numbers in texts and lists are judged as numbers, and all else must be the same", () => {
  for (const [pair, kind] of [
    [["d = 112.28230472602559 m", "d = 112.28230472602561 m"], "rounding"],
    [["N = 5: 0 W", "N = 5: −2.2×10⁻¹⁶ W"], "near-zero"],
    [
      [
        [1, 0.1 + 0.2],
        [1, 0.3],
      ],
      "rounding",
    ],
    [[{ a: [1] }, { a: [1] }], "identical"],
    [["2.15%", "2.16%"], "different"],
    [["0.30000000000000004 W", "0.3 mW"], "different"],
    [["N = 5: 3×10⁻¹⁵ W", "N = 5: 4×10⁻¹⁵ W"], "different"],
    [["link 01", "link 1"], "different"],
    [["cell 1234567890123456", "cell 1234567890123457"], "different"],
    [["holds", "does not hold"], "different"],
  ])
    assert.equal(kindOf(pair), kind, JSON.stringify(pair));
});

test("among 20,000 trials, one more trial or one power level in the cheapest trial is a difference", async () => {
  const trials = 20_000;
  const result = await sweep({ params: parameters("calibrated", { trials }), schemes: ["exhaustive"] });
  const powersW = Array.from(result.samples("wspW", "exhaustive", 10));
  assert.equal(powersW.length, trials);
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  // One of 20 links takes 1 dB more.
  const cheapest = powersW.indexOf(Math.min(...powersW));
  const raised = powersW.with(cheapest, powersW[cheapest] * (1 + 0.26 / 20));
  assert.equal(kindOf([mean(powersW), mean(raised)]), "different");
  assert.equal(kindOf([mean(powersW), mean(powersW.slice(1))]), "different");
  assert.equal(kindOf([mean(powersW), mean(powersW.toSorted((a, b) => b - a))]), "rounding");
});
