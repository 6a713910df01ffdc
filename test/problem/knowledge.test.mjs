import assert from "node:assert/strict";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { atLeast, close } from "../helpers/oracle.mjs";
import { coarse, exampleFile, handOver } from "../helpers/problems.mjs";

const { parameters, drop, estimateOf, mean } = wsp;

/** Every number at any depth, with the name of the field that holds it. */
function numbersIn(value, name = "") {
  if (typeof value === "number") return [[name, value]];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, each]) => numbersIn(each, Array.isArray(value) ? name : key));
}

test("a scheme sees only what the knowledge gives it, in its rule, its cost and its matching", async () => {
  for (const changes of [
    { sampling: "plain" },
    { sampling: "deep-fades", fadingAcrossBlocks: "independent" },
    { sampling: "deep-fades", estimationError: 0.1 },
    { sampling: "adaptive", dopplerHz: 10 },
  ]) {
    const seen = { rule: [], modeRule: [], cost: [], matching: [] };
    const spy = wsp.defineScheme({
      name: "spy",
      rule: (primary, secondary, context) => (
        seen.rule.push(primary, secondary),
        wsp.newton.solvePair(primary, secondary, context)
      ),
      modeRules: { "*": (pair, context) => (seen.modeRule.push(pair), wsp.optimalChoice(pair, context)) },
      pairCost: (pair, primary, secondary) => (seen.cost.push(primary, secondary), pair.wspW),
      matchPairs: (table) => (seen.matching.push(table.network), wsp.optimalMatching(table)),
    });
    const sizes = { primaryCount: 3, secondaryCount: 3, trials: 8, powerStepDb: 7 };
    const params = parameters("urban-macro", {
      ...changes,
      ...sizes,
      modes: ["overlay", "underlay", handOver],
      knowledge: coarse,
    });
    await wsp.sweep({ params, schemes: [spy] });
    if (params.sampling === "plain") {
      wsp.solve(drop(params), params, spy);
      wsp.lifetime({ params, scheme: spy, batteryJ: 1, frames: 2 });
    }
    for (const [where, things] of Object.entries(seen))
      for (const [name, value] of atLeast(100, numbersIn(things)))
        assert.ok(
          ["qos", "weight"].includes(name) || value % 5 === 0 || value === -Infinity,
          `${where} saw ${name} = ${value}`,
        );
  }
});

test("knowledge on the safe side misses no QoS, and a link file's gains need no mean", () => {
  const params = parameters("as-printed", { knowledge: coarse, primaryQos: 1, secondaryQos: 1 });
  const network = wsp.readLinks(wsp.EXAMPLE_LINK_FILE, params);
  const [planned, exact] = [params, { ...params, knowledge: "" }].map((each) => wsp.solve(network, each));
  assert.ok(planned.pairs.length > 0 && planned.qosViolations === 0);
  assert.ok(
    planned.wspW > wsp.leastWspW(network, params, planned.pairs.length) && exact.wspW !== planned.wspW,
  );
  assert.throws(
    () => wsp.solve(network, { ...params, knowledge: "estimated", estimationError: 0.1 }),
    /Knowledge "estimated", for link "phone-a": it needs meanGainDb/,
  );
});

/** The correlation of two lists of |h|². */
function correlation(first, second) {
  const [a, b] = [first, second].map((list) => list.map((x) => x - mean(list)));
  const dot = (u, v) => mean(u.map((x, i) => x * v[i]));
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

const everyPath = {
  modes: [exampleFile("superposition"), handOver],
  fadingAcrossBlocks: "independent",
  primaryCount: 20,
  secondaryCount: 400,
};
const GAINS = ["gainDb", "toPrimaryDb", "fromPrimaryDb", "betweenTransmittersDb", "betweenReceiversDb"];
const fadingPowers = (network, means, name) =>
  network.secondaries.flatMap((link, n) =>
    link.byPrimary[name].map((gainDb, m) => wsp.dbToLinear(gainDb - means[n].meanByPrimary[name][m])),
  );

test("every path has the channel of its two ends, and an estimate with the stated error", () => {
  const params = parameters("lte", { ...everyPath, estimationError: 0.3, primaryChannel: "macro" });
  const truth = drop(params);
  const { primaries, secondaries } = truth;
  const over = (from, to, role) => wsp.linkGainDb(Math.hypot(from.xM - to.xM, from.yM - to.yM), params, role);
  const unshadowed = drop({ ...params, shadowingScale: 0 }).secondaries[7].meanByPrimary;
  close(
    unshadowed.betweenTransmittersDb[3],
    over(primaries[3].transmitter, secondaries[7].transmitter, "secondary"),
  );
  close(unshadowed.betweenReceiversDb[3], over(secondaries[7].receiver, { xM: 0, yM: 0 }, "primary"));
  for (const name of GAINS) {
    const [powers, estimates] = [truth, estimateOf(truth, params)].map((network) =>
      fadingPowers(network, secondaries, name),
    );
    close(mean(powers), 1, 0.04);
    close(mean(estimates), 0.7, 0.04);
    close(correlation(powers, estimates), 0.7, 0.04); // |E[ĥ·h*]|² / E|ĥ|²
  }
  // A path is the same in every mode, and one fading has one estimate.
  const underlay = parameters("lte", { sharing: "underlay", estimationError: 0.3 });
  const [link, relayed] = [underlay, { ...underlay, sharing: "overlay", modes: everyPath.modes }].map(
    (each) => estimateOf(drop(each), each).secondaries[2],
  );
  assert.deepEqual(link.byPrimary.toPrimaryDb, relayed.byPrimary.toPrimaryDb);
  assert.equal(new Set(link.byPrimary.toPrimaryDb).size, 1);
});

test("every path's fading is correlated from frame to frame", () => {
  const [first, second, third] = wsp.frames(parameters("lte", { ...everyPath, frameCorrelation: 0.9 }));
  for (const name of GAINS) {
    const powers = [first, second, third].map((frame) => fadingPowers(frame, first.secondaries, name));
    close(mean(powers[2]), 1, 0.04);
    close(correlation(powers[1], powers[2]), 0.9 ** 2, 0.03);
    close(correlation(powers[0], powers[2]), 0.9 ** 4, 0.04);
  }
});

test("deep fades leave the means as they are, under any knowledge and with cross gains", async () => {
  for (const changes of [
    { knowledge: coarse },
    { knowledge: exampleFile("noisy-reports"), estimationError: 0.05 },
    { sharing: "underlay", estimationError: 0.05 },
  ]) {
    const params = parameters("lte", { ...changes, primaryCount: 2, secondaryCount: 2, trials: 12_000 });
    const result = await wsp.sweep({
      params,
      schemes: ["exhaustive"],
      grid: { sampling: ["plain", "deep-fades"] },
    });
    for (const metric of ["wspW", "outageRate"]) {
      const [plain, deep] = result.table(metric);
      const width = Math.hypot(plain.high - plain.low, deep.high - deep.low);
      assert.ok(
        Math.abs(plain.mean - deep.mean) < 0.8 * width && width < 0.2 * plain.mean,
        `${metric}: ${JSON.stringify([plain, deep])}`,
      );
    }
  }
});

test("a lifetime under imperfect CSI plans on the estimate and is scored on the truth, and its bound is refused", () => {
  const options = {
    params: parameters("lte", { sharing: "best", estimationError: 0.1, frameCorrelation: 0.5 }),
    batteryJ: 100,
    frames: 5,
  };
  const frames = [];
  const { spentJ } = wsp.lifetime({ ...options, onFrame: (allocation) => frames.push(allocation) });
  const first = wsp.solve(drop(options.params), { ...options.params, knowledge: "estimated" });
  assert.deepEqual(frames[0].pairs, first.pairs);
  assert.ok(frames.every(({ qosViolations }) => qosViolations > 0));
  close(20 * mean(spentJ), 0.01 * 5 * mean(frames.map(({ wspW }) => wspW)));
  assert.throws(() => wsp.lifetimeBound(options), /The bound assumes perfect CSI/);
});

test("knowledge that reads N is asked anew for each N of a sweep", async () => {
  const knowledge = wsp.defineKnowledge({
    name: "budget",
    observe: ({ gainDb }, { params }) => gainDb - params.secondaryCount,
  });
  const params = parameters("lte", { knowledge, trials: 1 });
  const result = await wsp.sweep({ params, schemes: ["exhaustive"], values: [2, 9] });
  const few = { ...params, secondaryCount: 2 };
  close(result.samples("wspW", "exhaustive", 2)[0], wsp.solve(drop(few), few).wspW);
});
