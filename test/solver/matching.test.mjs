import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import fc from "fast-check";
import { optimalMatching, stream } from "wsp-lab";
import { matchLarge } from "../../dist/solver/matching/dense.js";
import { even, RESERVED, Workspace } from "../../dist/wasm/workspace.js";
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

const workspace = new Workspace();

/** Each row's column and the largest price, from one of the two kernels. */
function runKernel(match, costs, { isTransposed }) {
  const [rows, columns] = [costs.length, costs[0].length];
  const stride = even(columns);
  const work = RESERVED + even(rows * columns);
  workspace.reserve(work + (8 + rows) * stride);
  const [rowStep, columnStep] = isTransposed ? [1, rows] : [columns, 1];
  costs.forEach((row, i) =>
    row.forEach((cost, j) => (workspace.doubles[RESERVED + i * rowStep + j * columnStep] = cost)),
  );
  const scale = match([8 * RESERVED, 8 * rowStep, 8 * columnStep, rows, columns, 8 * work, 8 * stride]);
  return { scale, columns: costs.map((_, i) => workspace.integers[2 * (work + i)]) };
}

test("the kernel for large matrices takes the same one of equally cheap matchings as that for small ones", () => {
  const random = stream(1, 0, "matrices");
  const upTo = (most) => Math.floor(most * random());
  const powerW = (levels) => 10 ** (upTo(levels) / 10 - 3);
  const kindsOfMatrix = [
    () => random() - 0.5,
    () => upTo(4),
    (rowW, columnW) => rowW + columnW,
    // As in underlay: interference raises a power by a level or two, and only rounding parts the many ties.
    (rowW, columnW) => rowW * powerW(2) + columnW * powerW(3),
    (rowW, columnW) => rowW * columnW,
  ];
  for (let run = 0; run < 400; run++) {
    const rows = 1 + upTo(run % 10 === 3 ? 300 : 70);
    const columnsW = Array.from({ length: rows + (random() < 0.5 ? 0 : upTo(40)) }, () => powerW(12));
    const forbiddenShare = [0, 0.1, 0.95][upTo(3)];
    const costs = Array.from({ length: rows }, () => powerW(12)).map((rowW) =>
      columnsW.map((columnW) =>
        random() < forbiddenShare ? Infinity : kindsOfMatrix[run % 5](rowW, columnW),
      ),
    );
    const layout = { isTransposed: random() < 0.5 };
    assert.deepEqual(
      runKernel((matrix) => matchLarge(workspace, matrix), costs, layout),
      runKernel((matrix) => workspace.kernels.matchRows(...matrix), costs, layout),
    );
  }
});

test("a large matrix of products is matched in reverse order, up to the most columns that the kernel takes", () => {
  for (const [primaryCount, secondaryCount] of [
    [600, 601],
    [8192, 512],
  ]) {
    const pairs = optimalMatching({ primaryCount, secondaryCount, cost: (m, n) => (m + 1) * (n + 1) });
    const count = Math.min(primaryCount, secondaryCount);
    assert.deepEqual(
      pairs,
      Array.from({ length: count }, (_, n) => [count - 1 - n, n]),
    );
  }
});

test("a large matrix is matched where the memory has no room for the lists of its kernel", () => {
  const program = `
    const table = { primaryCount: 601, secondaryCount: 601, cost: (m, n) => (m + 1) * (n + 1) };
    console.log(require("wsp-lab").optimalMatching(table).every(([m, n]) => m + n === 600));`;
  // The matrix takes 45 pages, and so does its copy. The lists would take 67 more.
  const flags = ["--wasm-max-mem-pages=100", "-e", program];
  assert.equal(execFileSync(process.execPath, flags, { encoding: "utf8" }), "true\n");
});
