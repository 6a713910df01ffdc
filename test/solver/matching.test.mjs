import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { optimalMatching } from "wsp-lab";
import { property, uniform } from "../helpers/arbitraries.mjs";
import { bruteMatching, close } from "../helpers/oracle.mjs";

const kinds = {
  "tiny costs": uniform(1e-7, 2e-7),
  "costs over twelve decades": uniform(-12, 0).map((x) => 10 ** x),
  "costs over sixty decades": uniform(-40, 20).map((x) => 10 ** x),
  "a few costs far above the rest": fc.oneof(
    { arbitrary: uniform(1e-10, 2e-10), weight: 3 },
    { arbitrary: uniform(1e6, 1e8), weight: 1 },
  ),
  ties: fc.integer({ min: 0, max: 3 }),
  "negative costs": uniform(-1e9, -1),
};

for (const [name, cost] of Object.entries(kinds)) {
  test(`matching equals brute force with forbidden pairs and ${name}`, () => {
    const size = fc.integer({ min: 0, max: 6 });
    const matrix = fc.tuple(size, size, fc.integer({ min: 0, max: 6 })).chain(([rows, columns, weight]) => {
      const entry = fc.oneof({ arbitrary: cost, weight: 2 }, { arbitrary: fc.constant(Infinity), weight });
      return fc.array(fc.array(entry, { minLength: columns, maxLength: columns }), {
        minLength: rows,
        maxLength: rows,
      });
    });
    property(1500, matrix, (costs) => {
      const pairs = optimalMatching({
        primaryCount: costs.length,
        secondaryCount: costs[0]?.length ?? 0,
        cost: (m, n) => costs[m][n],
      });
      const best = bruteMatching(costs);
      assert.equal(pairs.length, best.pairs);
      for (const side of [0, 1]) assert.equal(new Set(pairs.map((pair) => pair[side])).size, pairs.length);
      const total = pairs.reduce((sum, [m, n]) => sum + costs[m][n], 0);
      close(total, best.cost, 1e-9);
    });
  });
}
