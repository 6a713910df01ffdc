import assert from "node:assert/strict";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { REPORT_VERSION_VARIABLE } from "../../dist/runtime/older-reports.js";
import { close } from "../helpers/oracle.mjs";

const TRIALS = 200;
const twins = ["a", "b"].map((name) => ({ name, solvePair: wsp.newton.solvePair }));
const single = (changes) =>
  wsp.parameters("calibrated", { primaryCount: 1, secondaryCount: 1, trials: TRIALS, ...changes });

/** A sweep whose metrics are functions of the trial's number and the scheme's name. */
function sweepOf(counts, changes) {
  const metrics = Object.entries(counts).map(([name, count]) => {
    const next = { a: 0, b: 0 };
    return [name, ({ scheme }) => count(next[scheme]++, scheme)];
  });
  return wsp.sweep({ params: single(changes), schemes: twins, metrics: Object.fromEntries(metrics) });
}

async function asRelease(version, run) {
  process.env[REPORT_VERSION_VARIABLE] = version;
  try {
    return await run();
  } finally {
    delete process.env[REPORT_VERSION_VARIABLE];
  }
}

/** P(X < k) + P(X = k) / 2 for a binomial X. It is 2.5% and 97.5% at the ends of the mid-p interval. */
function midP(k, trials, chance) {
  let [below, term] = [0, (1 - chance) ** trials];
  for (let i = 0; i < k; i++) {
    below += term;
    term *= ((trials - i) / (i + 1)) * (chance / (1 - chance));
  }
  return below + term / 2;
}

test("a few events get the binomial's mid-p interval, and so do a few trials without the event", async () => {
  for (const [trials, events] of [
    [TRIALS, 1],
    [TRIALS, 3],
    [TRIALS, 12],
    [15, 2],
    [4500, 4],
  ]) {
    const isEvent = (trial) => trial % Math.ceil(trials / events) === 0;
    const result = await sweepOf({ rare: isEvent, common: (trial) => !isEvent(trial) }, { trials });
    const [[rare], [common]] = [result.table("rare"), result.table("common")];
    assert.equal(rare.mean, events / trials);
    // A quantile of 1000 resamples misses its level by about 0.005.
    for (const tail of [midP(events, trials, rare.high), 1 - midP(events, trials, rare.low)])
      assert.ok(Math.abs(tail - 0.025) < 0.015, `${events} of ${trials}: ${tail}`);
    close(1 - common.low, rare.high);
    const { low, high } = result.estimate((mean) => 1 - mean("rare", "a"));
    close(low, common.low);
    close(high, common.high);
  }
});

test("the interval grows with the size of the event", async () => {
  const result = await sweepOf({ once: (trial) => trial < 3, often: (trial) => (trial < 3 ? 6 : 0) });
  close(result.table("often")[0].high, 6 * result.table("once")[0].high);
});

test("a few trials cannot show that two schemes differ, however common the event is", async () => {
  const result = await sweepOf({
    threeToNone: (trial, scheme) => scheme === "a" && trial < 3,
    threeMore: (trial, scheme) => trial < (scheme === "a" ? 83 : 80),
    same: (trial) => trial < 80,
    twelveMore: (trial, scheme) => trial < (scheme === "a" ? 92 : 80),
  });
  const difference = (metric) => result.estimate((mean) => mean(metric, "a") - mean(metric, "b"));
  // Three discordant trials on one side have a two-sided mid-p of 1/8 in McNemar's test, and twelve have 1/4096.
  for (const metric of ["threeToNone", "threeMore", "same"]) {
    const { low, high } = difference(metric);
    assert.ok(low < 0 && high > 0 && high < 10 / TRIALS, `${metric}: ${low} to ${high}`);
  }
  assert.ok(difference("twelveMore").low > 0);
});

test("two points that never had an event may still differ in it", async () => {
  const result = await wsp.sweep({ params: single(), schemes: ["exhaustive"], values: [2, 3] });
  const { value, low, high } = result.estimate(
    (mean) => mean("outageRate", "exhaustive", 2) - mean("outageRate", "exhaustive", 3),
  );
  assert.ok(value === 0 && low < -2 / TRIALS && high > 2 / TRIALS, `${low} to ${high}`);
});

test("under importance sampling the interval holds an event that the sampler makes rarer", async () => {
  const chance = 0.06;
  const isStrong = (_, { primaries: [link] }) =>
    wsp.dbToLinear(link.gainDb - link.meanGainDb) > -Math.log(chance);
  let held = 0;
  for (let seed = 1; seed <= 100; seed++) {
    const params = single({ seed, trials: 100, sampling: "deep-fades" });
    const result = await wsp.sweep({ params, schemes: ["exhaustive"], metrics: { isStrong } });
    const [{ low, high }] = result.table("isStrong");
    held += low <= chance && chance <= high;
  }
  assert.ok(held >= 91, String(held));
});

test("only rare events move, and a rerun of an older report keeps their bootstrap", async () => {
  const counts = {
    rare: (trial) => trial < 3,
    common: (trial) => trial % 5,
    gapW: (trial) => +(trial < 3) / 7,
  };
  const [now, then] = [await sweepOf(counts), await asRelease("0.3.0", () => sweepOf(counts))];
  const others = (result) => result.table().filter(({ metric }) => metric !== "rare");
  assert.deepEqual(others(now), others(then));
  // The 97.5% point of Binomial(200, 3/200) is 7, and a bootstrap gives it within one.
  const [{ low, high }] = then.table("rare");
  assert.ok(low === 0 && Math.abs(high * TRIALS - 7) <= 1, `${low} to ${high}`);
  assert.ok(now.table("rare")[0].low > 0);
});
