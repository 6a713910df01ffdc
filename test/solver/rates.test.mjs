import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import * as wsp from "wsp-lab";
import { modestLink, network, property, radioParams, uniform } from "../helpers/arbitraries.mjs";
import { dualBoundW } from "../helpers/certificate.mjs";
import { newFile } from "../helpers/files.mjs";
import { assertFlowIsExact, costOf } from "../helpers/flow.mjs";
import {
  atLeast,
  asSecondary,
  bestAt,
  bruteMatching,
  close,
  levels,
  rate,
  rateAt,
  TABLES,
  validate,
  wseeCost,
  wspCost,
} from "../helpers/oracle.mjs";

const { exhaustive, newton, newtonExact, parameters, solve, solvePair, wsee } = wsp;

test("each rate model is its table or formula, also on a threshold", () => {
  property(
    500,
    radioParams,
    fc.oneof(uniform(-20, 40), fc.constantFrom(-6.7, 22.7, -10, 3, 9)),
    (params, snrDb) =>
      close(wsp.spectralEfficiency(snrDb, params), rateAt(10 ** ((snrDb - params.snrGapDb) / 10), params)),
  );
  // The peaks, as the standards print them.
  for (const [rateModel, peak] of Object.entries({
    "cqi-64qam": 5.5547,
    "cqi-256qam": 7.4063,
    attenuated: 2.927,
  }))
    close(wsp.spectralEfficiency(Infinity, parameters("lte", { rateModel })), peak, 1e-4);
});

test("under every rate model a pair's optimum is that of an independent search, and newton is never below it", () => {
  let feasible = 0;
  property(500, modestLink, modestLink, radioParams, (primary, secondary, params) => {
    for (const [scheme, cost] of [
      [exhaustive, wspCost],
      [newtonExact, wspCost],
      [wsee, wseeCost],
    ]) {
      const least = Math.min(
        ...levels(params).thetas.map(
          (theta) =>
            bestAt(primary, theta, params, cost) + bestAt(asSecondary(secondary), 1 - theta, params, cost),
        ),
      );
      const found = solvePair(primary, secondary, params, scheme);
      assert.equal(found.feasible, least < Infinity);
      if (found.feasible) close(costOf(scheme, found), least);
    }
    const [best, rounded] = [newtonExact, newton].map((scheme) =>
      solvePair(primary, secondary, params, scheme),
    );
    assert.deepEqual(best, solvePair(primary, secondary, params, exhaustive));
    assert.equal(rounded.feasible, best.feasible);
    if (best.feasible)
      assert.ok(++feasible && rounded.qosViolations === 0 && rounded.wspW >= best.wspW * (1 - 1e-12));
  });
  assert.ok(feasible > 200, String(feasible));
});

const alike = ({ primaries, secondaries }) => ({
  primaries: primaries.map((each) => ({ ...primaries[0], gainDb: each.gainDb })),
  secondaries: secondaries.map((each) => ({ ...secondaries[0], gainDb: each.gainDb })),
});

test("networks equal brute force over the literal search, by both matchings", () => {
  let pairs = 0;
  property(300, network(4, modestLink), fc.boolean(), radioParams, (mixed, isUniform, params) => {
    const links = isUniform ? alike(mixed) : mixed;
    for (const [search, schemes, cost] of [
      [exhaustive, [exhaustive, newtonExact], wspCost],
      [wsee, [wsee], wseeCost],
    ]) {
      const alone = links.primaries
        .map((p) => (params.unmatchedPrimary === "alone" ? bestAt(p, 1, params, cost) : 0))
        .map((value) => (value < Infinity ? value : 0));
      const best = bruteMatching(
        links.primaries.map((p, m) =>
          links.secondaries
            .map((s) => solvePair(p, s, params, search))
            .map((pair) => (pair.feasible ? costOf(search, pair) - alone[m] : Infinity)),
        ),
      );
      pairs += best.pairs;
      for (const scheme of schemes)
        for (const method of ["dense", "flow"]) {
          const allocation = solve(links, params, scheme, { method });
          validate(links, allocation, params);
          assert.equal(allocation.pairs.length, best.pairs);
          close(
            costOf(scheme, allocation),
            alone.reduce((sum, value) => sum + value, best.cost),
            1e-7,
          );
        }
    }
  });
  assert.ok(pairs > 100, String(pairs));
});

test("in larger networks the flow equals the dense matching, and its prices prove it", () => {
  let flowPairs = 0;
  property(150, network(60, modestLink), fc.boolean(), radioParams, (mixed, isUniform, params) => {
    const links = isUniform ? alike(mixed) : mixed;
    flowPairs += assertFlowIsExact(links, params);
  });
  assert.ok(flowPairs > 100, String(flowPairs));
  const params = parameters("urban-macro", { primaryCount: 10_000, secondaryCount: 9000 });
  const links = wsp.mixedDrop(params);
  const { pairs, certificate, wspW } = solve(links, params);
  close(dualBoundW(links, pairs.length, certificate, params), wspW);
});

test("every other scheme takes its powers from the real curve", async () => {
  for (const name of ["newton", "drl", "drl-plain", "equal-split", "full-power", "greedy"])
    for (const rateModel of ["attenuated", "cqi-256qam"]) {
      const params = parameters("urban-macro", { rateModel, secondaryQos: 1 });
      const allocation = solve(wsp.drop(params), params, await wsp.loadScheme(name, params));
      assert.ok(allocation.pairs.length > 5, name);
      validate(wsp.drop(params), allocation, params);
    }
});

test("a link's CQI and margin are those of the real rate", () => {
  const params = parameters("urban-macro");
  const links = wsp.drop(params, 3);
  const allocation = solve(links, params);
  const rows = wsp.linkResults(links, allocation, params).filter((row) => row.partner);
  assert.ok(rows.length > 10);
  for (const row of rows) {
    assert.equal(TABLES["cqi-64qam"][row.cqi - 1][1], rate(row, row.powerDbm, params));
    assert.equal(allocation.pairs.find((pair) => pair[row.role] === row.id)[`${row.role}Cqi`], row.cqi);
    const meets = (lossDb) => row.share * rate(row, row.powerDbm - lossDb, params) >= row.qos;
    assert.deepEqual([meets(row.marginDb - 1e-6), meets(row.marginDb + 1e-6)], [true, false]);
  }
});

test("a shortfall is just enough, and a QoS above the peak is told that alone", async () => {
  const params = parameters("urban-macro");
  const [weak, strong] = [-160, -70].map((gainDb) => ({ gainDb, qos: 1, weight: 1 }));
  const [{ shortfallDb }] = solve({ primaries: [weak], secondaries: [] }, params).unmatched;
  const reaches = (moreDb) => 0.99 * rate({ gainDb: -160 + moreDb }, 23, params) >= 1;
  assert.deepEqual([reaches(shortfallDb + 1e-6), reaches(shortfallDb - 1e-6)], [true, false]);

  const hungry = { primaries: [{ ...strong, qos: 3 }], secondaries: [{ ...weak, qos: 3 }] };
  for (const { cause, reason, shortfallDb } of atLeast(2, solve(hungry, params).unmatched)) {
    assert.deepEqual([cause, shortfallDb], ["above-peak", undefined]);
    assert.match(reason, /peak rate of 5\.555 bps\/Hz$/);
  }
  assert.match(
    solvePair(hungry.primaries[0], hungry.secondaries[0], params).reason,
    /^the QoS of 3 \+ 3 bps\/Hz is above the peak/,
  );
  const { warnings } = await wsp.sweep({
    params: parameters("calibrated", { rateModel: "cqi-256qam", trials: 5 }),
    schemes: ["newton"],
  });
  assert.match(warnings.join(), /No pair can meet its QoS at any point.*10 \+ 5/);
});

test("a user's table is read in any order and dialect, also by threads", async () => {
  const rows = TABLES["cqi-64qam"].map((step) => step.join(";").replaceAll(".", ",")).reverse();
  const rateTableFile = newFile("mine.csv", `\ufeffSNR (dB);Efficiency\r\n${rows.join("\r\n")}\r\n`);
  const run = (changes, threads) =>
    wsp.sweep({
      params: parameters("urban-macro", { trials: 600, sampling: "deep-fades", ...changes }),
      schemes: ["exhaustive", "newton"],
      threads,
    });
  const [ours, theirs] = [await run({}, 1), await run({ rateTableFile }, 2)];
  assert.deepEqual([theirs.table(), theirs.warnings], [ours.table(), ours.warnings]);
});

test("a wrong table is refused with its line, and a wrong name with the nearest", () => {
  for (const [text, message] of [
    ["snr_db,efficiency\n0,1\n5,two", /line 3: efficiency = "two" must be a number from 0 to 100 bps.Hz\.$/],
    ["snr_db,efficiency\n0,0.9\n\n5,0.1\n9,0.01", /highest at the lowest SNR, 0 dB.*error rate/],
    ["snr_db,efficiency\n-101,1\n-90,2", /line 2: snr_db = "-101" must be a number from.*in dBm/],
    ["snr_db,efficiency\n3,6\n30,150", /line 3: efficiency = "150" must be a number from.*Mbit.s/],
    ["snr_db,efficiency\ndB,Mbit/s\n30,6", /line 2: the unit of efficiency is "Mbit.s".*bandwidth/],
    ["snr_db,rate (Mbps)\n30,6", /no column efficiency.*bandwidth in MHz/],
    ["cqi,snr_db,efficiency\n0,-,-\n1,-,0.2", /line 3: snr_db = "-"/],
    ["mcs,snr_db,efficiency\n0,-4,\n1,0,0.4", /line 2: efficiency = ""/],
    ["snr_db,efficiency\n#DIV/0!,1\n3,2", /line 2: snr_db = "#DIV/],
    ["snr_db,efficiency\n0,-1", /line 2: efficiency = "-1"/],
    ["snr_db,efficiency\n0,1\n5", /line 3: efficiency = ""/],
    ["snr_db,efficiency\n0,1,5\n3,2", /line 2: the row has 3 cells/],
    ["snr_db,eficiency\n0,1", /line 1: the header has no column efficiency.*"eficiency"/],
    ["snr_db,efficiency\n", /no row below the header/],
    ["", /is empty/],
  ])
    assert.throws(() => wsp.gridsOf(parameters("lte", { rateTableFile: newFile("t.csv", text) })), {
      name: "InputError",
      message,
    });
  assert.throws(
    () => wsp.gridsOf(parameters("lte", { rateTableFile: "none.csv" })),
    /none.csv: there is no such file/,
  );
  for (const [name, typed, meant] of [
    ["rateModel", "cqi64qam", "cqi-64qam"],
    ["primaryChannel", "UMa", "uma"],
    ["lineOfSight", "alway", "always"],
  ])
    assert.throws(() => parameters("lte", { [name]: typed }), {
      message: new RegExp(`Did you mean "${meant}"`),
    });
});

test("64QAM under lte agrees with an independent run of 600 drops", async () => {
  const params = parameters("lte", { trials: 3000 });
  const result = await wsp.sweep({
    params,
    schemes: ["exhaustive"],
    grid: { rateModel: ["shannon", "cqi-64qam"] },
  });
  const [pairs, wspW] = ["pairs", "wspW"].map((metric) =>
    ["shannon", "cqi-64qam"].map((at) => result.samples(metric, "exhaustive", at)),
  );
  close(wsp.mean(pairs[1]), 8.74, 0.015);
  close(
    wsp.median(wspW[1].flatMap((value, i) => (pairs[0][i] === pairs[1][i] ? value / wspW[0][i] : []))),
    3.3,
    0.06,
  );
});
