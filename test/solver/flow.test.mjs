import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { drop, exhaustive, mixedDrop, newton, newtonExact, parameters, solve, stream, wsee } from "wsp-lab";
import { anyParams, circuitParams, link, network, property } from "../helpers/arbitraries.mjs";
import { dualBoundW } from "../helpers/certificate.mjs";
import { close, validate } from "../helpers/oracle.mjs";

const everyParams = fc
  .tuple(fc.oneof(anyParams, circuitParams), fc.constantFrom("silent", "alone"))
  .map(([params, unmatchedPrimary]) => ({ ...params, unmatchedPrimary }));

const kinds = {
  "mixed links": link,
  "heavy ties": fc.record({
    gainDb: fc.constantFrom(-60, -70, -85, -90, -95, -165),
    qos: fc.constantFrom(5, 10),
    weight: fc.constant(1),
  }),
  "many infeasible links": link.map((each) => ({ ...each, gainDb: -150 + (each.gainDb + 120) / 3 })),
};

for (const [name, links] of Object.entries(kinds)) {
  test(`the flow equals the dense matching with ${name}`, () => {
    let paired = 0;
    property(
      200,
      network(90, links),
      everyParams,
      fc.constantFrom(newtonExact, exhaustive, wsee),
      (both, params, scheme) => {
        const [flow, dense] = ["flow", "dense"].map((method) => solve(both, params, scheme, { method }));
        validate(both, flow, params);
        assert.equal(flow.pairs.length, dense.pairs.length);
        paired += flow.pairs.length > 0;
        if (scheme === wsee) return close(flow.wseeBitPerJ, dense.wseeBitPerJ);
        close(flow.wspW, dense.wspW);
        if (flow.pairs.length > 0)
          close(dualBoundW(both, flow.pairs.length, flow.certificate, params), flow.wspW, 1e-7);
      },
    );
    assert.ok(paired > 80, String(paired));
  });
}

/** No unmatched primary and secondary can be added, even by exchanging partners: König's cover, by thresholds. */
function mostPairs({ primaries, secondaries }, params) {
  const topRate = (each) => Math.log2(1 + 10 ** ((23 + each.gainDb + params.gainOffsetDb + 174) / 10));
  const [p, s] = [primaries, secondaries].map((links) =>
    links.map((each) => Math.ceil((100 * each.qos) / topRate(each))),
  );
  // Every pair has its primary within k levels or its secondary within 99 − k.
  return Math.min(
    ...Array.from(
      { length: 100 },
      (_, k) => p.filter((need) => need <= k).length + s.filter((need) => need <= 99 - k).length,
    ),
  );
}

for (const [name, draw, overrides] of [
  ["mixed", mixedDrop, { gainOffsetDb: 42.5, primaryCount: 100_000, secondaryCount: 100_000 }],
  ["mostly on the floor, M ≠ N", drop, { gainOffsetDb: 60, secondaryCount: 21_000 }],
  ["partly infeasible", mixedDrop, { gainOffsetDb: -15, secondaryCount: 30_000 }],
  [
    "the unmatched send alone",
    mixedDrop,
    { unmatchedPrimary: "alone", circuitPowerW: 1e-4, secondaryCount: 12_000 },
  ],
]) {
  test(`the prices certify the optimum of a large network: ${name}`, () => {
    const params = parameters("as-printed", { primaryCount: 30_000, ...overrides });
    const links = draw(params);
    const allocation = solve(links, params);
    validate(links, allocation, params);
    assert.equal(allocation.pairs.length, mostPairs(links, params));
    close(dualBoundW(links, allocation.pairs.length, allocation.certificate, params), allocation.wspW);
  });
}

test("the flow copes with weights over twelve decades, sorted links, and a few links against very many", () => {
  for (const [primaryCount, secondaryCount, decades] of [
    [3000, 2000, 12],
    [2000, 2000, 0],
    [2, 120_000, 1],
  ]) {
    const params = parameters("calibrated", { primaryCount, secondaryCount });
    const random = stream(1, 0, "test");
    const vary = (links) =>
      links
        .map((each) => ({ ...each, weight: 10 ** (decades * (random() - 0.5)) }))
        .sort((a, b) => a.gainDb - b.gainDb);
    const { primaries, secondaries } = mixedDrop(params);
    const links = { primaries: vary(primaries), secondaries: vary(secondaries) };
    const { wspW, pairs, certificate } = solve(links, params);
    close(dualBoundW(links, pairs.length, certificate, params), wspW, 1e-8);
  }
});

test("wrong prices do not certify", () => {
  const params = parameters("calibrated", { primaryCount: 600, secondaryCount: 600 });
  const links = mixedDrop(params);
  const { wspW, certificate } = solve(links, params);
  const levelPrices = certificate.levelPrices.toReversed();
  assert.ok(dualBoundW(links, 600, { ...certificate, levelPrices }, params) < 0.9 * wspW);
});

test("sizes past the limits are refused at once", () => {
  const side = (length) => new Array(length).fill({ gainDb: -100, qos: 1, weight: 1 });
  const square = (length) => ({ primaries: side(length), secondaries: side(length) });
  assert.throws(
    () => solve(square(6000), parameters(), newton),
    /"newton": 6000 × 6000 links are too many.*newton-exact/,
  );
  assert.throws(() => solve(square(1_000_001)), /limit is 1000000/);
  assert.throws(
    () => solve(square(101_000), parameters("as-printed", { thetaStep: 0.001 })),
    /Raise thetaStep/,
  );
  assert.throws(() => solve(square(2), parameters(), newton, { method: "flow" }), /needs an exact scheme/);
});
