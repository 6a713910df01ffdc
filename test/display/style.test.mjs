import assert from "node:assert/strict";
import { test } from "node:test";
import { colord, extend } from "colord";
import lab from "colord/plugins/lab";
import fc from "fast-check";
import { BASELINE_NAMES, SCHEME_NAMES } from "wsp-lab";
import { curves } from "wsp-lab/display";
import { forPrint } from "../../dist/display/paper/style.js";
import { chooseTicks } from "../../dist/display/paper/ticks.js";

extend([lab]);
const OURS = [...SCHEME_NAMES, ...BASELINE_NAMES];
const tracesOf = (names, options) =>
  curves(
    { columns: ["scheme", "x"], values: names.map((name) => [name, 1]) },
    { x: "x", y: "x", ...options },
  );

test("a user's schemes get colours unlike ours, and unlike each other's", () => {
  const colours = tracesOf([...OURS, ..."abcdefgh"]).map(({ line }) => line.color);
  colours.forEach((colour, i) => {
    for (const other of i < OURS.length ? [] : colours.slice(0, i))
      assert.ok(colord(colour).delta(other) >= 0.19, `${colour} and ${other}`);
  });
});

test("in print, every curve is dark, and has a dash or a marker of its own", () => {
  const plain = ["yellow", "red", "lime"].map((color) => ({ y: [1, 2], mode: "lines", line: { color } }));
  for (const data of [tracesOf([...OURS, ..."abcdefghij"]), tracesOf(OURS, { steps: true }), plain]) {
    const { plot, notes } = forPrint({ data, layout: {} });
    const looks = plot.data.map(
      ({ mode, line, marker }) => `${line.dash} ${mode === "lines" || marker.symbol}`,
    );
    assert.deepEqual([new Set(looks).size, notes], [data.length, []]);
    for (const { line } of plot.data) assert.ok(colord(line.color).toLab().l < 56, line.color);
    assert.deepEqual(
      plot.data.map(({ y }) => y),
      data.map(({ y }) => y),
    );
  }
});

test("any range gets at least two ticks, whose labels say their values", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(
      between(-15, 12),
      between(-2.5, 1.3),
      fc.boolean(),
      fc.boolean(),
      (start, span, isLog, isNegative) => {
        const range = [10 ** start * (isNegative && !isLog ? -1 : 1), 10 ** (start + 10 ** span)];
        const ticks = chooseTicks({}, { range, isLog, lengthPx: 200, roomPx: () => 16 });
        assert.ok(ticks.length >= 2 && ticks.length <= 12);
        for (const { value, label } of ticks) {
          const read = Number(
            label
              .replaceAll("−", "-")
              .replace(/^10</, "1×10<")
              .replace(/×10<sup>(.*)<\/sup>/, "e$1"),
          );
          assert.ok(Math.abs(read - value) <= 1e-9 * Math.abs(value), `${label} at ${value}`);
          assert.ok(Math.abs((value - range[0]) / (range[1] - range[0]) - 0.5) < 0.501);
        }
      },
    ),
    { seed: 1, numRuns: 500 },
  );
});
