import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import * as wsp from "wsp-lab";
import { modestLink, network, property, radioParams, uniform } from "../helpers/arbitraries.mjs";
import { dualBoundW } from "../helpers/certificate.mjs";
import { assertFlowIsExact, costOf } from "../helpers/flow.mjs";
import {
  asSecondary,
  bruteAlone,
  bruteMatching,
  brutePair,
  close,
  metBy,
  underlayRates,
  validate,
  wseeCost,
  wspCost,
} from "../helpers/oracle.mjs";

const { exhaustive, newtonExact, parameters, solve, solvePair, wsee } = wsp;
const SEARCHES = [
  [[exhaustive, newtonExact], wspCost],
  [[wsee], wseeCost],
];
const crossDb = fc.oneof({ weight: 5, arbitrary: uniform(-200, -90) }, fc.constant(-Infinity));

test("underlay equals the search of all pairs of powers, and sleep that of all pairs of shares", () => {
  const ways = fc.constantFrom({ sharing: "underlay" }, { sharing: "best" }, { idle: "allowed" });
  const seen = { underlay: 0, overlay: 0, asleep: 0, infeasible: 0 };
  property(
    250,
    modestLink,
    modestLink,
    crossDb,
    crossDb,
    radioParams,
    ways,
    (primary, link, toPrimaryDb, fromPrimaryDb, base, way) => {
      const [params, secondary] = [
        parameters("as-printed", { ...base, ...way }),
        { ...link, toPrimaryDb, fromPrimaryDb },
      ];
      for (const [schemes, cost] of SEARCHES) {
        const least = brutePair(primary, asSecondary(secondary), params, cost);
        for (const scheme of schemes) {
          const found = solvePair(primary, secondary, params, scheme);
          assert.equal(found.feasible, least < Infinity);
          if (found.feasible) close(costOf(scheme, found), least);
          else assert.doesNotMatch(found.reason, /undefined|NaN|Infinity|passed over/);
          seen[
            !found.feasible
              ? "infeasible"
              : found.theta + found.secondaryShare < 0.999
                ? "asleep"
                : found.mode
          ]++;
        }
      }
    },
  );
  assert.ok(
    Object.values(seen).every((count) => count > 30),
    JSON.stringify(seen),
  );
});

const anyOf = (...values) => fc.constantFrom(...values);
const channel = anyOf(...wsp.PARAMETERS.primaryChannel.choices);
const everyOption = fc.record({
  ...Object.fromEntries(
    [
      "sharing",
      "idle",
      "fadingAcrossBlocks",
      "rateModel",
      "lineOfSight",
      "losFading",
      "unmatchedPrimary",
      "sampling",
    ].map((name) => [name, anyOf(...wsp.PARAMETERS[name].choices)]),
  ),
  primaryChannel: channel,
  secondaryChannel: channel,
  primaryCount: anyOf(1, 3),
  secondaryCount: anyOf(1, 2, 4),
  cellRadiusM: anyOf(100, 600),
  secondaryQos: anyOf(0.5, 2, 5),
  primaryWeight: anyOf(1, 3),
  circuitPowerW: anyOf(0, 0.01),
  sleepPowerW: anyOf(0, 0, 0.001),
  amplifierEfficiency: anyOf(1, 0.4),
  snrGapDb: anyOf(0, 2),
  handsetNoiseFigureDb: anyOf(0, 2),
  fadeMarginDb: anyOf(0, 0, 0, 3),
  estimationError: anyOf(0, 0, 0, 0, 0.1),
  dopplerHz: anyOf(0, 0, 0, 0, 0, 10),
  frameCorrelation: anyOf(0, 0, 0, 0, 0.9),
  seed: fc.nat(1000),
});

test("every combination of options works and is exact, or is refused with its reason before any work", async () => {
  const names = [...wsp.SCHEME_NAMES, ...wsp.BASELINE_NAMES];
  const counts = { worked: 0, options: 0, scheme: 0, excess: 0, bounded: 0, paired: 0 };
  for (const [changes, name] of fc.sample(fc.tuple(everyOption, anyOf(...names)), {
    seed: 20250413,
    numRuns: 450,
  })) {
    const make = () => parameters("lte", { ...changes, thetaStep: 0.1, powerStepDb: 4, trials: 3 });
    if (changes.sharing === "underlay" && changes.idle === "allowed") {
      assert.throws(make, { name: "InputError", message: /^\w+ = \w+ does not go with \w+ = .+: .{20}/ });
      counts.options++;
      continue;
    }
    const params = make();
    const [links, scheme] = [wsp.drop(params), await wsp.loadScheme(name)];
    let trials = 0;
    const sweeping = wsp.sweep({
      params,
      schemes: [...new Set([exhaustive, scheme])],
      equalTerms: true,
      distributions: ["marginDb", "share"],
      onTrials: () => trials++,
    });
    // About what all links spend in one frame, so that a battery is often empty within the frames.
    const batteries = { params, batteryJ: 0.01 * solve(links, params).wspW || 1e-3, frames: 4 };
    if (changes.sharing !== "overlay" && ["newton", "drl", "drl-plain", "equal-split"].includes(name)) {
      const refusal = { name: "InputError", message: new RegExp(`"${name}" has no meaning under sharing`) };
      await assert.rejects(sweeping, refusal);
      for (const work of [
        () => solve(links, params, scheme),
        () => wsp.lifetime({ ...batteries, scheme }),
        () => wsp.timePair(scheme, params),
      ])
        assert.throws(work, refusal);
      assert.equal(trials, 0);
      counts.scheme++;
      continue;
    }
    counts.worked++;
    const result = await sweeping;
    const isKnown = changes.estimationError + changes.dopplerHz === 0;
    if (name !== "random" && isKnown) {
      validate(links, solve(links, params, scheme), params);
      for (const { excessPercent, outageRate } of result.againstOptimum()) {
        // With no pair in any trial there may be no WSP to compare.
        if (excessPercent === null && outageRate === 1) continue;
        assert.ok(Number.isFinite(excessPercent) && excessPercent > -1e-9, String(excessPercent));
        counts.excess++;
      }
    }
    if (isKnown && params.sampling === "plain")
      close(result.samples("wspW", name)[0] ?? 0, solve(links, params, scheme).wspW);
    if (isKnown && params.sleepPowerW <= params.circuitPowerW) {
      const [life, bound] = [
        wsp.lifetime({ ...batteries, policy: wsp.learnedWeights }),
        wsp.lifetimeBound({ ...batteries, steps: 3 }),
      ];
      // A bound of null says only that the batteries may outlive the frames.
      if (bound.firstEmptyFrame !== null) {
        assert.ok(
          life.firstEmptyFrame >= 1 && life.firstEmptyFrame <= bound.firstEmptyFrame,
          JSON.stringify(changes),
        );
        counts.bounded++;
      }
    }
    if (params.fadeMarginDb > 0) continue;
    for (const [schemes, cost] of SEARCHES) {
      const alone = links.primaries.map((primary) => bruteAlone(primary, params, cost));
      const costs = links.primaries.map((primary, m) =>
        links.secondaries.map(
          (secondary) => brutePair(primary, metBy(m, secondary), params, cost) - alone[m],
        ),
      );
      const best = bruteMatching(costs);
      counts.paired += best.pairs > 0;
      for (const exact of schemes) {
        const allocation = solve(links, params, exact);
        assert.equal(allocation.pairs.length, best.pairs);
        close(
          costOf(exact, allocation),
          alone.reduce((sum, value) => sum + value, best.cost),
          1e-7,
        );
        for (const { role, index, cause } of allocation.unmatched)
          assert.equal(
            cause === "not-chosen",
            (role === "primary" ? costs[index] : costs.map((row) => row[index])).some(Number.isFinite),
          );
      }
    }
  }
  assert.ok(counts.worked > 200 && counts.options > 50 && counts.scheme > 15, JSON.stringify(counts));
  assert.ok(counts.excess > 250 && counts.bounded > 60 && counts.paired > 200, JSON.stringify(counts));
});

test("sleep is exact at any size: the flow equals the dense matching, and its prices prove it", () => {
  let paired = 0;
  property(100, network(50, modestLink), radioParams, (links, base) => {
    const params = parameters("as-printed", { ...base, idle: "allowed" });
    paired += assertFlowIsExact(links, params) > 0;
  });
  assert.ok(paired > 50, String(paired));
  const params = parameters("lte", {
    idle: "allowed",
    circuitPowerW: 0.1,
    primaryCount: 10_000,
    secondaryCount: 9000,
  });
  const links = wsp.mixedDrop(params);
  const { pairs, certificate, wspW } = solve(links, params);
  close(dualBoundW(links, pairs.length, certificate, params), wspW);
});

test("underlay and sleep agree with an independent run of 600 drops under lte", async () => {
  const run = async (changes) => {
    const result = await wsp.sweep({
      params: parameters("lte", { trials: 1200, ...changes }),
      schemes: ["exhaustive"],
    });
    return { pairs: result.samples("pairs", "exhaustive"), wspW: result.samples("wspW", "exhaustive") };
  };
  const circuit = { circuitPowerW: 0.1, sleepPowerW: 0.001 };
  const plain = await run({});
  for (const [changes, pairs, ratio, base = plain] of [
    [{ sharing: "underlay" }, 9.68, 0.98],
    [{ sharing: "best" }, 9.79, 0.95],
    [{ idle: "allowed" }, 9.77, 1],
    [{ idle: "allowed", ...circuit }, 9.77, 0.66, await run(circuit)],
  ]) {
    const found = await run(changes);
    close(wsp.mean(found.pairs), pairs, 0.008); // Three standard errors of the two runs.
    close(
      wsp.median(
        found.wspW.flatMap((wspW, i) => (found.pairs[i] === base.pairs[i] ? wspW / base.wspW[i] : [])),
      ),
      ratio,
      0.02,
    );
  }
});

test("cross links have the channel of their two ends and fading of their own, and change no other draw", () => {
  const base = parameters("urban-macro", {
    primaryCount: 40,
    secondaryCount: 1500,
    shadowingScale: 0,
    lineOfSight: "never",
    handsetGainDbi: 1,
  });
  const params = parameters("urban-macro", { ...base, sharing: "best", fadingAcrossBlocks: "independent" });
  const { primaries, secondaries } = wsp.drop(params);
  const gains = (links) => links.map((link) => link.gainDb);
  assert.deepEqual([gains(primaries), gains(secondaries)], Object.values(wsp.drop(base)).map(gains));
  const over = (from, to, role) => wsp.linkGainDb(Math.hypot(from.xM - to.xM, from.yM - to.yM), params, role);
  const meansDb = {
    gainDb: (link) => link.meanGainDb,
    toPrimaryDb: (link) => over(link.transmitter, { xM: 0, yM: 0 }, "primary"),
    fromPrimaryDb: (link, m) => over(primaries[m].transmitter, link.receiver, "secondary"),
  };
  for (const [name, meanDb] of Object.entries(meansDb)) {
    const powers = secondaries.flatMap((link) =>
      link.byPrimary[name].map((gainDb, m) => wsp.dbToLinear(gainDb - meanDb(link, m))),
    );
    close(wsp.mean(powers), 1, 0.02);
    close(wsp.mean(powers.map((x) => x * x)), 2, 0.05);
    close(wsp.mean(powers.map((x, i) => x * powers.at(i - 1))), 1, 0.03);
  }
  const few = wsp.drop({ ...params, primaryCount: 3, secondaryCount: 2 }).secondaries[1].byPrimary;
  for (const name of Object.keys(meansDb))
    assert.deepEqual(few[name], secondaries[1].byPrimary[name].slice(0, 3));
  const [{ byPrimary }] = wsp.drop(parameters("lte", { sharing: "underlay" })).secondaries;
  assert.deepEqual([byPrimary.gainDb, new Set(byPrimary.toPrimaryDb).size], [undefined, 1]);
});

test("margins and CQIs count the interference, and threads give the same bits", async () => {
  const params = parameters("urban-macro", {
    sharing: "underlay",
    fadingAcrossBlocks: "independent",
    trials: 200,
  });
  const links = wsp.drop(params, 2);
  const allocation = solve(links, params);
  const rows = wsp.linkResults(links, allocation, params);
  assert.ok(allocation.pairs.length > 5);
  for (const pair of allocation.pairs) {
    const [row, secondary] = [
      rows.find(({ id }) => id === pair.secondary),
      metBy(pair.primaryIndex, links.secondaries[pair.secondaryIndex]),
    ];
    const rateLess = (lossDb) =>
      underlayRates(
        links.primaries[pair.primaryIndex],
        { ...secondary, gainDb: row.gainDb - lossDb },
        pair.primaryPowerDbm,
        pair.secondaryPowerDbm,
        params,
      )[1];
    assert.deepEqual(
      [rateLess(row.marginDb - 1e-6) >= 2, rateLess(row.marginDb + 1e-6) >= 2, row.mode, row.cqi],
      [true, false, "underlay", pair.secondaryCqi],
    );
  }
  const [one, two] = await Promise.all(
    [1, 2].map((threads) => wsp.sweep({ params, schemes: ["stable", "random"], values: [4, 7], threads })),
  );
  assert.deepEqual(one.table(), two.table());
  close(
    one.samples("wspW", "random", 4)[1],
    solve(wsp.drop({ ...params, secondaryCount: 4 }, 1), params, wsp.random).wspW,
  );
});

test("a user's scheme can sleep or take underlay, and is held to the rules", () => {
  const napping = (share) => ({
    name: "nap",
    solvePair: (p, s, { params }) => wsp.lowestPowers(p, s, 0.5, params, share),
  });
  const sleepy = parameters("lte", { idle: "allowed" });
  const links = wsp.drop(sleepy);
  const { pairs } = solve(links, sleepy, napping(0.3));
  assert.deepEqual(new Set(pairs.map((pair) => pair.secondaryShare)), new Set([0.3]));
  assert.throws(
    () => solve(links, sleepy, napping(0.6)),
    /secondaryShare = 0.6: it must be above 0 and at most 1 − 0.5/,
  );
  assert.match(
    solve(links, parameters("lte"), napping(0.3)).warnings.join(),
    /ignored without idle = allowed/,
  );

  const params = parameters("lte", { sharing: "best" });
  const both = wsp.defineScheme({ name: "both", rule: wsp.newton, solveUnderlay: wsp.underlayPowers });
  const allocation = solve(wsp.drop(params), params, both);
  validate(wsp.drop(params), allocation, params);
  assert.equal(new Set(allocation.pairs.map((pair) => pair.mode)).size, 2);
  const [{ primaries, secondaries }, loud] = [
    wsp.drop(params),
    () => ({ primaryPowerDbm: 40, secondaryPowerDbm: 0 }),
  ];
  for (const [work, message] of [
    [
      () => solve({ primaries, secondaries }, params, { ...wsp.newton, solveUnderlay: loud }),
      /primaryPowerDbm = 40/,
    ],
    [() => solve(links, params), /needs cross gains in toPrimaryDb.*"SL1" has none/],
    [
      () => solve({ primaries: primaries.slice(1), secondaries }, params),
      /a gain for each of the 9 primaries, and has 10/,
    ],
    [() => solvePair(primaries[0], secondaries[0], params), /onBlock/],
    [() => solve({ primaries, secondaries }, params, exhaustive, { method: "flow" }), /costs that separate/],
    [
      () => parameters("lte", { sharing: "best", primaryCount: 6000, secondaryCount: 6000 }),
      /limit is 25000000 pairs/,
    ],
  ])
    assert.throws(work, { name: "InputError", message });
});
