import assert from "node:assert/strict";
import { test } from "node:test";
import * as wsp from "wsp-lab";

const params = wsp.parameters("lte", { primaryCount: 3, secondaryCount: 3, trials: 20 });
const link = (gainDb) => ({ gainDb, qos: 1, weight: 1 });
const links = { primaries: [-100, -105, -200].map(link), secondaries: [-90, -95].map(link) };
const matching = (matchPairs, more) =>
  wsp.defineScheme({ name: "mine", rule: wsp.exhaustive, matchPairs, ...more });

test("a matching's pairs are scored by us, whatever it does to what it was shown", () => {
  const { pairs, wspW, unmatched } = wsp.solve(
    links,
    params,
    matching(function* ({ pair }) {
      pair(1, 0).wspW = 0;
      yield [1, 0];
    }),
  );
  assert.equal(wspW, wsp.solvePair(links.primaries[1], links.secondaries[0], params).wspW);
  assert.deepEqual(
    [pairs.length, unmatched.map(({ cause }) => cause)],
    [1, ["not-chosen", "too-weak", "not-chosen"]],
  );
});

test("a wrong matching, cost or scheme is refused with its name and the cause", () => {
  for (const [scheme, message] of [
    [
      matching(() => [
        [0, 0],
        [0, 1],
      ]),
      /primary 0 is in another pair/,
    ],
    [
      matching(() => [
        [0, 1],
        [1, 1],
      ]),
      /secondary 1 is in another pair/,
    ],
    [matching(() => [[0, 2]]), /no pair \[0, 2\]. The primary comes first, from 0 to 2/],
    [matching(() => [[0.5, 0]]), /no pair \[0.5, 0\]/],
    [matching(() => [[2, 0]]), /cannot be served/],
    [matching(() => [1, 0]), /each pair must be \[m, n\]/],
    [matching(() => {}), /undefined: it must be a list/],
    [matching(async () => []), /a promise/],
    [matching(({ cost }) => cost(3, 0)), /no pair \[3, 0\]/],
    [matching(({ network }) => network.primaries.sort(() => -1)), /read only|frozen/],
    [matching(() => [[0, 0]], { pairCost: () => Infinity }), /cannot be served/],
    [matching(undefined, { pairCost: () => NaN }), /pairCost returned NaN/],
    [
      matching((table) => wsp.optimalMatching({ ...table, cost: () => undefined })),
      /cost returned undefined/,
    ],
  ])
    assert.throws(() => wsp.solve(links, params, scheme), new RegExp(`Scheme "mine": .*(${message.source})`));
  assert.throws(
    () => wsp.defineScheme({ name: "a", rule: wsp.newton, matchPair: wsp.greedyMatching }),
    /"matchPair".*"matchPairs"/,
  );
  assert.throws(() => wsp.defineScheme({ name: "a" }), /rule = undefined/);
  assert.throws(
    () => wsp.solve(links, params, { ...wsp.newton, matching: wsp.greedyMatching }),
    /a function goes in matchPairs/,
  );
  assert.match(
    wsp.solve(links, params, { ...wsp.newton, matchPair: wsp.greedyMatching }).warnings[0],
    /Did you mean "matchPairs"/,
  );
});

test("a matching may solve other networks and matchings on the way", () => {
  const network = wsp.drop(params, 1);
  const nested = matching((table) =>
    wsp.optimalMatching({
      ...table,
      cost: (m, n) => (wsp.solve(links, params), wsp.solve(links, params, wsp.newton), table.cost(m, n)),
    }),
  );
  assert.deepEqual(
    wsp.solve(network, params, nested).pairs,
    wsp.solve(network, params, wsp.exhaustive).pairs,
  );
});

test("a certificate is kept only for the matching that it proves", () => {
  const certified = (change) =>
    "certificate" in
    wsp.solve(
      links,
      params,
      matching((table) => change(wsp.optimalMatching(table))),
      { method: "flow" },
    );
  assert.deepEqual([certified((pairs) => pairs), certified((pairs) => (pairs.pop(), pairs))], [true, false]);
});

test("a user's rule, cost and matching see each N of a sweep, not the largest", async () => {
  const calibrated = wsp.parameters("calibrated", { trials: 30 });
  const share = ({ primaryCount, secondaryCount }) => primaryCount / (primaryCount + secondaryCount);
  let calls = 0;
  const schemes = [
    { name: "reads", solvePair: (p, s, { params }) => wsp.lowestPowers(p, s, share(params), params) },
    { name: "copies", solvePair: (p, s, { params }) => wsp.lowestPowers(p, s, share({ ...params }), params) },
    {
      name: "draws",
      solvePair: (p, s, { params, random }) => (
        calls++,
        wsp.lowestPowers(p, s, 0.5 + 0.2 * random(), params)
      ),
    },
    matching(({ network }, { params, random }) => [
      [Math.floor(10 * random()), Math.max(network.secondaries.length, params.secondaryCount) - 1],
    ]),
    wsp.defineScheme({
      name: "costs",
      rule: wsp.newton,
      pairCost: ({ theta }, p, s, { params }) => Math.abs(theta - share(params)),
    }),
  ];
  const both = await wsp.sweep({ params: calibrated, schemes, values: [5, 15] });
  assert.equal(calls, 30 * 10 * 15, "a rule that ignores N is asked once");
  const alone = await wsp.sweep({ params: calibrated, schemes, values: [5] });
  for (const { name } of schemes)
    assert.deepEqual(both.samples("wspW", name, 5), alone.samples("wspW", name, 5), name);
});

test("each trial and frame has its own random numbers, the same in solve and in a sweep", async () => {
  const swept = (await wsp.sweep({ params, schemes: ["random"] })).samples("pairs", "random").length;
  const draws = (network, options) =>
    JSON.stringify(
      wsp.solve(network, params, wsp.random, options).pairs.map(({ theta, secondary }) => [theta, secondary]),
    );
  const trials = Array.from({ length: swept }, (_, trial) => draws(wsp.drop(params, trial)));
  const [first, second, third] = wsp.frames(params, 4);
  assert.equal(new Set([...trials, draws(second), draws(third)]).size, swept + 2);
  assert.deepEqual(
    [draws(first), draws(wsp.mixedDrop(params, 4)), draws(wsp.drop(params), { trial: 4 })],
    Array(3).fill(trials[4]),
  );
  const inSweep = (await wsp.sweep({ params, schemes: ["random"] })).samples("wspW", "random")[4];
  assert.ok(Math.abs(inSweep / wsp.solve(first, params, wsp.random).wspW - 1) < 1e-12);

  const matchings = new Set();
  const onFrame = ({ pairs }) => matchings.add(pairs.map(({ secondary }) => secondary).join());
  wsp.lifetime({ params, batteryJ: 1e6, frames: 60, scheme: wsp.random, onFrame });
  assert.equal(matchings.size, 6);
});

test("an unknown option gets a warning", async () => {
  assert.match(
    (await wsp.sweep({ params, schemes: ["newton"], value: [5] })).warnings[0],
    /no option "value".*Did you mean "values"/,
  );
  assert.match(wsp.solve(links, params, wsp.newton, { metod: "flow" }).warnings[0], /Did you mean "method"/);
  assert.match(
    wsp.lifetime({ params, batteryJ: 1, frames: 1, weights: () => 1 }).warnings[0],
    /no option "weights"/,
  );
  assert.match(
    wsp.readLinks(wsp.EXAMPLE_LINK_FILE, params, { column: {} }).notes[0],
    /Did you mean "columns"/,
  );
});
