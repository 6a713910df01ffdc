import assert from "node:assert/strict";
import { test } from "node:test";
import { exhaustive, lowestPowers, newtonExact, parameters, solve, solvePair, wsee } from "wsp-lab";
import { anyParams, circuitParams, link, network, property } from "../helpers/arbitraries.mjs";
import { read, ROOT } from "../helpers/files.mjs";
import { bestAt, bruteMatching, close, validate, wseeCost, wspCost } from "../helpers/oracle.mjs";

for (const reference of JSON.parse(read(ROOT, "test/fixtures/reference-cases.json"))) {
  test(`reference case: ${reference.name}`, () => {
    // A copy of a scheme takes no shortcut: it fills the whole matrix from solvePair.
    for (const scheme of [newtonExact, exhaustive, { ...newtonExact }, { ...exhaustive }]) {
      const allocation = solve(reference, parameters(), scheme);
      validate(reference, allocation, parameters());
      assert.equal(allocation.pairs.length, reference.pairs);
      close(allocation.wspW, reference.wspW, 1e-12);
    }
  });
}

test("networks of any shape equal brute force, for WSP and for WSEE", () => {
  let paired = 0;
  property(150, network(4), anyParams, (links, params) => {
    for (const [scheme, search, cost] of [
      [newtonExact, exhaustive, (result) => result.wspW],
      [wsee, wsee, (result) => -result.wseeBitPerJ],
    ]) {
      const pairs = links.primaries.map((p) => links.secondaries.map((s) => solvePair(p, s, params, search)));
      const best = bruteMatching(
        pairs.map((row) => row.map((pair) => (pair.feasible ? cost(pair) : Infinity))),
      );
      const allocation = solve(links, params, scheme);
      validate(links, allocation, params);
      assert.equal(allocation.pairs.length, best.pairs);
      close(cost(allocation), best.cost);
      paired += best.pairs;
    }
  });
  assert.ok(paired > 150, String(paired));
});

test("with unmatched primaries sending alone, the matching still equals brute force", () => {
  let paired = 0;
  property(150, network(4), circuitParams, (links, base) => {
    const params = { ...base, unmatchedPrimary: "alone" };
    for (const [schemes, cost, of] of [
      [[newtonExact, { ...newtonExact }], wspCost, (result) => result.wspW],
      [[wsee], wseeCost, (result) => -result.wseeBitPerJ],
    ]) {
      const alone = links.primaries
        .map((p) => bestAt(p, 1, params, cost))
        .map((value) => (value < Infinity ? value : 0));
      const pairs = links.primaries.map((p) =>
        links.secondaries.map((s) => solvePair(p, s, params, schemes[0])),
      );
      const best = bruteMatching(
        pairs.map((row, m) => row.map((pair) => (pair.feasible ? of(pair) - alone[m] : Infinity))),
      );
      for (const scheme of schemes) {
        const allocation = solve(links, params, scheme);
        validate(links, allocation, params);
        assert.equal(allocation.pairs.length, best.pairs);
        paired += best.pairs;
        close(
          of(allocation),
          alone.reduce((sum, value) => sum + value, best.cost),
          1e-7,
        );
      }
    }
  });
  assert.ok(paired > 200, String(paired));
});

test("a fade margin plans for a weaker link and scores the real one", () => {
  let feasible = 0;
  property(200, link, link, (primary, secondary) => {
    const weaker = (each) => ({ ...each, gainDb: each.gainDb - 3 });
    const planned = solvePair(primary, secondary, parameters("as-printed", { fadeMarginDb: 3 }));
    const plain = solvePair(weaker(primary), weaker(secondary));
    assert.deepEqual([planned.wspW, planned.reason], [plain.wspW, plain.reason]);
    if (plain.feasible) assert.ok(planned.primarySe > plain.primarySe);
    feasible += plain.feasible;
  });
  assert.ok(feasible > 80, String(feasible));
});

test("the stated shortfall is exactly the gain that makes a pair feasible", () => {
  let checked = 0;
  property(1500, link, link, anyParams, (primary, secondary, params) => {
    const [lack] = solve({ primaries: [primary], secondaries: [secondary] }, params).unmatched;
    if (
      lack?.cause !== "no-partner" ||
      lack.shortfallDb === undefined ||
      primary.gainDb + lack.shortfallDb > 99
    )
      return;
    const feasibleWith = (extraDb) =>
      solvePair({ ...primary, gainDb: primary.gainDb + lack.shortfallDb + extraDb }, secondary, params)
        .feasible;
    assert.deepEqual([feasibleWith(-0.001), feasibleWith(0.001)], [false, true]);
    checked++;
  });
  assert.ok(checked > 30);
});

test("each kind of unmatched link has its reason", () => {
  const good = { gainDb: -100, qos: 5, weight: 1 };
  const reasons = (primaries, secondaries, scheme) =>
    solve({ primaries, secondaries }, parameters(), scheme)
      .unmatched.map(({ reason }) => reason)
      .join(" | ");
  assert.match(reasons([good, good], [good]), /^every secondary .* matched to another link$/);
  assert.match(reasons([good], []), /there is no secondary/);
  assert.match(
    reasons([good], [{ ...good, gainDb: -200 }]),
    /no secondary can meet .* \| 18.1 dB short of 5 bps\/Hz/,
  );
  assert.match(reasons([good], [good], { name: "shy", solvePair: () => null }), /shy passed over/);
  assert.match(solvePair({ ...good, qos: 100 }, good).reason, /^the primary is \d+\.\d dB short/);
});

test("a user's scheme is scored and matched, and its impossible choices are refused", () => {
  const links = {
    primaries: [{ gainDb: -125, qos: 10, weight: 1 }],
    secondaries: [{ gainDb: -130, qos: 5, weight: 1 }],
  };
  const half = { name: "half", solvePair: (p, s, { params }) => lowestPowers(p, s, 0.5, params) };
  const allocation = solve(links, parameters(), half);
  validate(links, allocation, parameters());
  assert.equal(allocation.pairs[0].theta, 0.5);
  const fixed = (choice) => solve(links, parameters(), { name: "fixed", solvePair: () => choice });
  const quiet = { theta: 0.5, primaryPowerDbm: -40, secondaryPowerDbm: -39.5 };
  assert.equal(fixed(quiet).qosViolations, 2);
  assert.throws(() => fixed({ ...quiet, theta: 1 }), /"fixed" returned theta = 1/);
  assert.throws(() => fixed({ ...quiet, primaryPowerDbm: 30 }), /primaryPowerDbm = 30.*-40 to 23/);
  assert.throws(() => fixed(undefined), /Return null/);
});
