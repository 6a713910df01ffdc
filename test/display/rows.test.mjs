import assert from "node:assert/strict";
import { test } from "node:test";
import danfo from "danfojs-node";
import * as wsp from "wsp-lab";
import { alignRows, column, heatMap, wide } from "wsp-lab/display";

function assertRightFrame(rows, expected = rows) {
  assert.ok(rows.length > 1);
  const frame = new danfo.DataFrame(rows);
  for (const key of new Set(expected.flatMap(Object.keys)))
    assert.deepEqual(
      column(frame, key),
      expected.map((row) => row[key]),
      key,
    );
}

test("every list of rows that the library returns makes a right DataFrame", async () => {
  const link = (gainDb) => ({ gainDb, qos: 1, weight: 1 });
  const network = {
    primaries: [-110, -170, -Infinity, -100, -95].map(link),
    secondaries: [-180, -90, -91].map(link),
  };
  for (const unmatchedPrimary of ["silent", "alone"]) {
    const params = wsp.parameters("lte", { unmatchedPrimary, trials: 3, estimationError: 0.1 });
    const allocation = wsp.solve(network, params);
    const result = await wsp.sweep({
      params,
      schemes: ["newton"],
      over: "gainOffsetDb",
      distributions: ["powerDbm"],
      values: [-200, 0],
      equalTerms: true,
    });
    const [, next] = wsp.frames(params);
    const networks = [
      wsp.drop(params),
      wsp.mixedDrop(params),
      next,
      wsp.estimateOf(wsp.drop(params), params),
      wsp.readLinks(wsp.EXAMPLE_LINK_FILE),
    ];
    for (const rows of [
      allocation.pairs,
      allocation.unmatched,
      wsp.linkResults(network, allocation, params),
      result.summary("wspW"),
      result.table(),
      result.gaps("newton"),
      result.againstOptimum(),
      result.cdf("powerDbm"),
      wsp.compareStarts(link(-110), link(-105), params, { previousTheta: 0.5, random: wsp.stream(1, 0, "a") })
        .runs,
      wsp.readPolicy().learningCurve,
      ...networks.map(({ secondaries }) => secondaries),
    ])
      assertRightFrame(rows);
  }
});

test("alignRows puts each value under its own key", () => {
  const expected = [
    { x: 1, mean: 5, low: null },
    { x: 2, mean: 6, low: null },
    { x: null, mean: 7, low: 0 },
  ];
  assertRightFrame(
    alignRows([
      { x: 1, mean: 5 },
      { mean: 6, x: 2 },
      { low: 0, mean: 7 },
    ]),
    expected,
  );
});

test("a wide table and a heat map place each value by its keys, and refuse two for one cell", () => {
  const frame = {
    columns: ["scheme", "n", "meanW"],
    values: [
      ["b", 5, 1],
      ["a", 6, 2],
      ["a", 5, 3],
    ],
  };
  const { columns, values } = wide(frame, { row: "n", value: "meanW" });
  assert.deepEqual(
    [columns, values],
    [
      ["n", "b", "a"],
      [
        [5, 1, 3],
        [6, null, 2],
      ],
    ],
  );
  const { x, y, z } = heatMap(frame, { x: "n", y: "scheme", z: "meanW" });
  assert.deepEqual(
    [x, y, z],
    [
      [5, 6, 5],
      ["b", "a", "a"],
      [1, 2, 3],
    ],
  );
  assert.throws(() => heatMap(frame, { x: "n", y: "n", z: "meanW" }), /several rows with n = 5/);
});
