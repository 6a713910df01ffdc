// The comparison that all pins rest on.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertKept, stored } from "../helpers/release.mjs";

const then = stored("0.3.0", "results.json").withFit;
const withFirstPair = (changes) => ({ ...then, pairs: then.pairs.with(0, { ...then.pairs[0], ...changes }) });
const [first, second] = then.pairs;

test("a pin holds for other last digits, further fields and other prose", () => {
  assertKept(withFirstPair({ primarySe: first.primarySe * (1 + 5e-12), later: 1 }), then);
  assertKept({ se: 2 - 4e-16, residue: -2e-16, warnings: ["New."] }, { se: 2, residue: 0, warnings: [] });
  assertKept([{ percent: 2e-14 }, { percent: 3.5 }], [{ percent: 0 }, { percent: 3.5 }]);
});

test("a pin fails for another pair, choice or mode, and for a missing one", () => {
  for (const [field, value] of Object.entries({
    secondaryIndex: second.secondaryIndex,
    secondary: second.secondary,
    theta: first.theta + 0.01,
    primaryPowerDbm: first.primaryPowerDbm + 1,
    mode: "underlay",
    wspW: undefined,
  }))
    assert.throws(
      () => assertKept(withFirstPair({ [field]: value }), then),
      new RegExp(`1 not kept:\\s+\\.pairs\\[0\\]\\.${field}:`),
    );
  assert.throws(() => assertKept({ ...then, pairs: then.pairs.slice(1) }, then), /pairs: 2 items, not 3/);
  assert.throws(() => assertKept(then, undefined), /Nothing is stored/);
});

test("a pin fails for a value that moved beyond rounding, however small or large it is", () => {
  for (const [now, before] of [
    [then.wspW * (1 + 2e-11), then.wspW],
    [4.0000001e-21, 4e-21],
    [
      [1e9 + 0.5, 1.00000001e-7],
      [1e9 + 0.5, 1e-7],
    ],
    [
      [{ value: 1e9 }, { value: 1.001e-7 }],
      [{ value: 1e9 }, { value: 1e-7 }],
    ],
    [1e12 + 1, 1e12],
    [NaN, 0.5],
    [null, 0],
    ["0.5", 0.5],
  ])
    assert.throws(() => assertKept(now, before), /1 not kept/, `${now} passed for ${before}`);
});
