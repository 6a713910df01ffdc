import assert from "node:assert/strict";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { curves, showFigure } from "wsp-lab/display";
import { REPORT_VERSION_VARIABLE } from "../../dist/runtime/older-reports.js";
import { close } from "../helpers/oracle.mjs";

/** Every pair is feasible, so a scheme serves as many as it keeps. */
const params = wsp.parameters("calibrated", {
  primaryCount: 4,
  secondaryCount: 4,
  trials: 20,
  gainOffsetDb: 80,
});
const keeping = (name, pairsAt) =>
  wsp.defineScheme({
    name,
    rule: wsp.exhaustive,
    matchPairs: (table, context) => wsp.optimalMatching(table).slice(0, pairsAt(context.params)),
  });
const all = keeping("all", () => 4);
const [early, late] = [
  keeping("early", ({ primaryQos }) => (primaryQos === 2 ? 4 : 3)),
  keeping("late", ({ primaryQos }) => (primaryQos === 2 ? 3 : 4)),
];
const alongQos = { params, over: "primaryQos", values: [2, 3], equalTerms: true };
const result = wsp.sweep({ ...alongQos, schemes: [all, early, late] });
const caveatOf = async (statistic, sweep = result) =>
  (await sweep).estimate(statistic, { quiet: true }).caveat;
const unequalWarnings = ({ warnings }) => warnings.filter((warning) => warning.includes("equal terms"));

test("a comparison of points has a caveat, whatever its form", async () => {
  for (const compare of [
    (a, b) => a / b,
    (a, b) => b - a,
    (a, b) => Number(a < b),
    (a, b) => Math.max(9, a / b),
  ])
    assert.equal(
      await caveatOf((mean) => compare(mean("wspW", "early", 3), mean("wspW", "early", 2))),
      "early at primaryQos = 3 serves 25% fewer pairs than at primaryQos = 2",
    );
  assert.match(await caveatOf((mean) => mean("wspW", "early", 3) / mean("wspW", "early")), /25% fewer/);
});

test("two schemes at two points are judged at those points", async () => {
  assert.equal(
    await caveatOf((mean) => mean("wspW", "early", 3) / mean("wspW", "late", 3)),
    "early serves 25% fewer pairs than late",
  );
  assert.equal(
    await caveatOf((mean) => mean("wspW", "early", 3) / mean("wspW", "all", 2)),
    "early at primaryQos = 3 serves 25% fewer pairs than all at primaryQos = 2",
  );
  assert.equal(await caveatOf((mean) => mean("wspW", "early", 2) / mean("wspW", "all", 3)), undefined);
});

test("shortfalls at different points do not cancel", async () => {
  const both = /early at primaryQos = 3 serves 25% fewer pairs than late/;
  assert.match(await caveatOf((mean) => mean("wspW", "early") / mean("wspW", "late")), both);
  const [warning] = unequalWarnings(await wsp.sweep({ ...alongQos, schemes: [early, late] }));
  assert.match(warning, both);
  assert.match(warning, /late at primaryQos = 2 serves 25% fewer pairs than early/);
});

test("an optimum makes the terms equal only for a mean that is set against it", async () => {
  const overOptimum = (mean, scheme, at) => mean("wspW", scheme, at) / mean("optimumW", scheme, at);
  for (const equal of [
    (mean) => overOptimum(mean, "early"),
    (mean) => overOptimum(mean, "early", 3) / overOptimum(mean, "early", 2),
    (mean) => Math.max(overOptimum(mean, "early"), overOptimum(mean, "all")),
  ])
    assert.equal(await caveatOf(equal), undefined, String(equal));
  for (const unequal of [
    (mean) => mean("wspW", "early", 3) / mean("optimumW", "all", 3),
    (mean) => mean("optimumW", "early", 3) / mean("optimumW", "early", 2),
    (mean) => (mean("wspW", "early", 3) - mean("wspW", "all", 3)) / mean("optimumW", "early", 3),
    (mean) => (overOptimum(mean, "early", 3) * mean("primarySe", "early", 3)) / mean("primarySe", "all", 3),
  ])
    assert.match(await caveatOf(unequal), /25% fewer/, String(unequal));
});

test("a mean, a pooled mean and a count are no unequal comparison", async () => {
  for (const statistic of [
    (mean) => mean("wspW", "early", 3),
    (mean) => mean("wspW", "early"),
    (mean) => mean("wspW", "early") / mean("wspW", "early"),
    (mean) => (mean("wspW", "early", 2) + mean("wspW", "early", 3)) / 2,
    (mean) => mean("primarySe", "early") / mean("wspW", "early"),
    (mean) => mean("pairs", "early", 3) / mean("pairs", "early", 2),
  ])
    assert.equal(await caveatOf(statistic), undefined, String(statistic));
});

test("networks of different sizes compare in the share of their pairs that they serve", async () => {
  const bySize = wsp.sweep({ params, schemes: [all, keeping("two", () => 2)], values: [2, 4] });
  const growth = (scheme) => (mean) => mean("wspW", scheme, 4) / mean("wspW", scheme, 2);
  assert.equal(await caveatOf(growth("all"), bySize), undefined);
  assert.equal(
    await caveatOf(growth("two"), bySize),
    "two at secondaryCount = 4 serves 50% fewer of its possible pairs than at secondaryCount = 2",
  );
});

test("modes that serve unequally are named in the warnings, with advice that holds for points", async () => {
  const lte = wsp.parameters("lte", { trials: 30, primaryCount: 3, secondaryCount: 3, secondaryRangeM: 300 });
  const byMode = await wsp.sweep({
    params: lte,
    schemes: ["exhaustive"],
    grid: { modes: ["overlay", "underlay"] },
  });
  const [overlay, underlay] = byMode.table("pairs").map((row) => row.mean);
  const [warning, ...others] = unequalWarnings(byMode);
  const [, percent] = /modes = underlay serves ([\d.]+)% fewer pairs than at modes = overlay/.exec(warning);
  close(Number(percent), 100 * (1 - underlay / overlay), 0.005);
  assert.ok(others.length === 0 && !warning.includes("againstOptimum"));
  assert.deepEqual(unequalWarnings(await wsp.sweep({ ...alongQos, schemes: [early] })), []);
});

test("a caption names curves and bars that are points of a grid", (t) => {
  const log = t.mock.method(console, "log", () => {});
  const captionOf = (columns, values, tracesOf = () => []) => {
    showFigure({ data: tracesOf({ columns, values }) }, { columns, values });
    return log.mock.calls.at(-1).arguments[0];
  };
  const rows = (first, second, outages = [0.1, 0.3, 0.5, 0.7]) =>
    outages.map((outageRate, i) => ["exhaustive", i < 2 ? first : second, i % 2, 1 + i, outageRate]);
  const columns = (name) => ["scheme", name, "x", "mean", "outageRate"];
  assert.match(captionOf(columns("modes"), rows("overlay", "relay")), /outage: relay 60%; overlay 20%/);
  const byBits = (frame) => curves(frame, { by: "feedbackBits", x: "x", y: "mean" });
  const bars = () => [{ type: "bar", x: [4, 2], y: [1, 3] }];
  for (const tracesOf of [byBits, bars])
    assert.match(captionOf(columns("feedbackBits"), rows(4, 2), tracesOf), /feedbackBits = 2 60%/);
  // A setting tells curves and bars apart under any labels, and the count of trials tells nothing apart.
  const labels = { 4: "four", 2: "two" };
  const labelled = (frame) => curves(frame, { by: "fadeMarginDb", x: "x", y: "mean", labels });
  for (const tracesOf of [labelled, () => [{ type: "bar", x: ["four", "two"], y: [1, 3] }]])
    assert.match(captionOf(columns("fadeMarginDb"), rows(4, 2), tracesOf), /fadeMarginDb = 2 60%/);
  const counted = rows("overlay", "relay").map((row, i) => [...row, [9, 9, 9, 5][i]]);
  assert.match(captionOf([...columns("modes"), "trials"], counted), /relay 60%; overlay 20%/);
  const ownPlaces = rows("overlay", "relay").map((row, i) => row.with(2, i));
  assert.match(captionOf(columns("modes"), ownPlaces), /relay 60%; overlay 20%/);
  const ofOutage = (frame) => curves(frame, { by: "modes", x: "x", y: "outageRate" });
  assert.doesNotMatch(captionOf(columns("modes"), rows("overlay", "relay"), ofOutage), /pairs/);
  // Along one curve the outage may change.
  assert.doesNotMatch(captionOf(columns("feedbackBits"), rows(4, 2)), /pairs/);
  assert.doesNotMatch(captionOf(columns("modes"), rows("overlay", "relay", [0.1, 0.3, 0.1, 0.3])), /pairs/);
  assert.match(captionOf(columns("modes"), rows("overlay", "relay", [0.1, 0.3, 0.3, 0.1])), /at some points/);
  assert.match(
    captionOf(columns("modes"), rows("overlay", "relay", [0.1, 0.3, 0.5])),
    /relay 50%; overlay 10%/,
  );
});

test("a rerun of an older report has that release's caveats", async (t) => {
  process.env[REPORT_VERSION_VARIABLE] = "0.3.0";
  t.after(() => delete process.env[REPORT_VERSION_VARIABLE]);
  const rerun = wsp.sweep({ ...alongQos, schemes: [all, early] });
  assert.equal(
    await caveatOf((mean) => mean("wspW", "early", 3) / mean("wspW", "early", 2), rerun),
    undefined,
  );
  assert.equal(
    await caveatOf((mean) => mean("wspW", "early") / mean("wspW", "all"), rerun),
    "early serves 12.5% fewer pairs than all",
  );
});
