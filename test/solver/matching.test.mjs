import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { minCostMatching } from "../../dist/solver/matching/dense.js";
import { property, uniform } from "../helpers/arbitraries.mjs";
import { bruteMatching, close } from "../helpers/oracle.mjs";

const kinds = {
  "tiny costs": uniform(1e-7, 2e-7),
  "costs over twelve decades": uniform(-12, 0).map((x) => 10 ** x),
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
      const columnOf = [
        ...minCostMatching(Float64Array.from(costs.flat()), costs.length, costs[0]?.length ?? 0),
      ];
      const used = columnOf.filter((column) => column >= 0);
      const best = bruteMatching(costs);
      assert.equal(used.length, best.pairs);
      assert.equal(new Set(used).size, used.length);
      const total = columnOf.reduce((sum, column, row) => sum + (costs[row][column] ?? 0), 0);
      close(total, best.cost, 1e-6);
    });
  });
}
