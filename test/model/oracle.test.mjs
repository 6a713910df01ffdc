// The checks that the other tests rely on must be able to fail.
import assert from "node:assert/strict";
import { test } from "node:test";
import { atLeast, close } from "../helpers/oracle.mjs";

test("close takes only finite numbers within the tolerance, or two nulls", () => {
  for (const args of [
    [1 + 1e-10, 1],
    [0, 0],
    [-1.05, -1, 0.1],
    [null, null],
  ])
    close(...args);
  for (const args of [
    [1 + 1e-8, 1],
    [1e-300, 0],
    [1, Infinity],
    [1, -Infinity],
    [Infinity, Infinity],
    [NaN, NaN],
    [undefined, undefined],
    [null, 0],
    [0, null],
    ["", 0],
  ])
    assert.throws(() => close(...args), /is not within/, String(args));
  for (const relative of [1, Infinity, NaN]) assert.throws(() => close(0, 1, relative), /checks nothing/);
});

test("atLeast refuses a list that is too short", () => {
  assert.deepEqual(atLeast(2, [1, 2]), [1, 2]);
  assert.throws(() => atLeast(1, []), /0 cases/);
});
