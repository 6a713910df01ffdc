import assert from "node:assert/strict";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { curves } from "wsp-lab/display";
import { newFile } from "../helpers/files.mjs";
import { close } from "../helpers/oracle.mjs";

/** Each pair records its secondary's gain, halved again and again, for a number of steps that depends on its primary. */
const file = newFile(
  "halving.ts",
  `import * as wsp from "wsp-lab";
  export default wsp.defineScheme({
    name: "halving",
    rule(primary, secondary, context) {
      for (let step = 0; step <= Math.floor(-primary.gainDb) % 4; step++) wsp.recordIteration(context, "gain", secondary.gainDb / 2 ** step);
      return wsp.newton.solvePair(primary, secondary, context);
    },
    matchPairs: (table, context) => (wsp.recordIteration(context, "count", table.secondaryCount), wsp.optimalMatching(table)),
  });`,
);

test("a curve is the mean over calls and trials, in which a call that has ended keeps its last value", async () => {
  const params = wsp.parameters("lte", { primaryCount: 1, trials: 40 });
  const [one, two] = await Promise.all(
    [1, 2].map((threads) => wsp.sweep({ params, schemes: ["newton", file], values: [2, 5], threads })),
  );
  assert.deepEqual(two.convergence("gain"), one.convergence("gain"));
  assert.equal(one.convergence("gain").length, 2 * 4);
  for (const { scheme, secondaryCount, iteration, mean, low, high, trials } of one.convergence("gain")) {
    const perTrial = Array.from({ length: 40 }, (_, trial) => {
      const { primaries, secondaries } = wsp.drop({ ...params, secondaryCount }, trial);
      return wsp.mean(
        secondaries.map(
          ({ gainDb }) => gainDb / 2 ** Math.min(iteration, Math.floor(-primaries[0].gainDb) % 4),
        ),
      );
    });
    assert.deepEqual([scheme, trials], ["halving", 40]);
    close(mean, wsp.mean(perTrial));
    const deviation = Math.sqrt(wsp.mean(perTrial.map((value) => (value - mean) ** 2)) / 39);
    close((high - low) / 2, 2.0227 * deviation, 1e-3); // Student's t with 39 degrees of freedom
  }
  assert.deepEqual(
    one.convergence("count").map(({ mean, low, high }) => [mean, low, high]),
    [
      [2, 2, 2],
      [5, 5, 5],
    ],
  );
  assert.throws(() => one.convergence("gian"), /no curve "gian". Did you mean "gain"/);
});

test("a curve weighs the trials of importance sampling, and warns of a heavy tail", async () => {
  const recording = (curve, value) => ({
    name: curve,
    solvePair: (primary, _, context) => (
      wsp.recordIteration(context, curve, value(wsp.dbToLinear(primary.gainDb - primary.meanGainDb))),
      null
    ),
  });
  const params = wsp.parameters("lte", {
    primaryCount: 1,
    secondaryCount: 1,
    trials: 5000,
    sampling: "deep-fades",
  });
  const result = await wsp.sweep({
    params,
    schemes: [recording("power", (x) => x), recording("burst", (x) => Math.exp(3 * x))],
  });
  const [{ mean, low, high }] = result.convergence("power");
  assert.ok(Math.abs(mean - 1) < 0.8 * (high - low) && high - low < 0.1, `${low} to ${high}`); // E|h|² = 1
  assert.deepEqual(
    result.warnings.flatMap((warning) => /the curve "(\w+)"/.exec(warning)?.[1] ?? []),
    ["burst"],
  );
  await assert.rejects(
    wsp.sweep({ params, schemes: [recording("bad", () => NaN)] }),
    /Scheme "bad": recordIteration was given "bad" and NaN/,
  );
});

test("a pair's curve and a network's say which they are, are never averaged together, and their mix is flagged", async () => {
  const rule = (primary, secondary, context) => (
    wsp.recordIteration(context, "cost", 1),
    wsp.newton.solvePair(primary, secondary, context)
  );
  const matchPairs = (table, context) => (
    wsp.recordIteration(context, "cost", 10),
    wsp.optimalMatching(table)
  );
  const [byPair, byNetwork, both] = [
    { name: "rule", rule },
    { name: "matching", rule: wsp.newton, matchPairs },
    { name: "both", rule, matchPairs },
  ].map(wsp.defineScheme);
  const sweepOf = (...schemes) => wsp.sweep({ params: wsp.parameters("lte", { trials: 3 }), schemes });
  const legendOf = (result) => {
    const rows = result.convergence("cost");
    const frame = { columns: Object.keys(rows[0]), values: rows.map(Object.values) };
    return curves(frame, { x: "iteration", y: "mean", labels: { both: "Ours" } }).map(({ name, y }) => [
      name,
      ...y,
    ]);
  };
  const mixed = await sweepOf(byPair, byNetwork, both);
  assert.deepEqual(legendOf(mixed), [
    ["rule (per pair)", 1],
    ["matching (per network)", 10],
    ["Ours (per pair)", 1],
    ["Ours (per network)", 10],
  ]);
  assert.match(
    mixed.warnings.join(),
    /"cost" is a mean for one pair in rule, both, and .* whole network in matching, both/,
  );
  const alone = await sweepOf(byPair);
  assert.deepEqual(
    [alone.convergence("cost")[0].recordedPer, legendOf(alone), alone.warnings],
    ["pair", [["rule", 1]], []],
  );
});
