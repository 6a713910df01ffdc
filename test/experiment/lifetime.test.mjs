import assert from "node:assert/strict";
import { test } from "node:test";
import {
  drop,
  frames,
  jainIndex,
  learnedWeights,
  lifetime,
  lifetimeBound,
  mean,
  meanInterval,
  medianInterval,
  parameters,
  shareInterval,
  solve,
  wsee,
} from "wsp-lab";
import { bestAt, close, drawnW, levels, watts, wspCost } from "../helpers/oracle.mjs";

test("energy is conserved: each battery holds what it had, less what its allocations drew", () => {
  const batteryJ = 3e-7;
  for (const [overrides, policy] of [
    [{}, {}],
    [{ frameCorrelation: 0.9 }, { weighting: (left) => 1 / left }],
    [
      { circuitPowerW: 1e-7, sleepPowerW: 2e-8, unmatchedPrimary: "alone", secondaryCount: 6 },
      { scheme: wsee },
    ],
  ]) {
    const params = parameters("calibrated", overrides);
    const drawnJ = new Map();
    const onFrame = ({ pairs, unmatched }) => {
      const draw = (id, share, dbm) => {
        assert.ok(!(drawnJ.get(id) > batteryJ * (1 + 1e-9)), `${id} took part with an empty battery`);
        drawnJ.set(id, (drawnJ.get(id) ?? 0) + 0.01 * drawnW(share, watts(dbm), params));
      };
      for (const pair of pairs) {
        draw(pair.primary, pair.theta, pair.primaryPowerDbm);
        draw(pair.secondary, 1 - pair.theta, pair.secondaryPowerDbm);
      }
      for (const { id, alone } of unmatched) draw(id, alone ? 1 : 0, alone?.powerDbm ?? 0);
    };
    const life = lifetime({ params, batteryJ, frames: 200, onFrame, ...policy }, 4);
    assert.equal(life.residualJ.length, params.primaryCount + params.secondaryCount);
    life.residualJ.forEach((residualJ, i) => {
      close(life.spentJ[i], Math.min(batteryJ, drawnJ.get(i < 10 ? `PL${i + 1}` : `SL${i - 9}`)));
      close(residualJ + life.spentJ[i], batteryJ);
      assert.ok(residualJ >= 0);
    });
    assert.ok(life.aliveShare.at(-1) > 0 && life.aliveShare.at(-1) < 1);
    assert.equal(life.aliveShare.findIndex((share) => share < 1) + 1, life.firstEmptyFrame);
  }
});

test("on a channel that never changes, the first battery lasts its energy over its power", () => {
  const params = parameters("as-printed", { frameCorrelation: 1, primaryCount: 1, secondaryCount: 1 });
  const [pair] = solve(drop(params), params).pairs;
  const frameJ =
    0.01 *
    Math.max(pair.theta * watts(pair.primaryPowerDbm), (1 - pair.theta) * watts(pair.secondaryPowerDbm));
  assert.equal(lifetime({ params, batteryJ: 41.5 * frameJ, frames: 50 }).firstEmptyFrame, 42);
  assert.equal(lifetime({ params, batteryJ: 41.5 * frameJ, frames: 41 }).firstEmptyFrame, null);
  assert.throws(
    () => lifetime({ params, batteryJ: 1, frames: 1, weighting: () => NaN }),
    /weighting returned NaN/,
  );
});

test("Jain's index and the closed-form intervals have their textbook values", () => {
  assert.deepEqual([jainIndex([2, 2, 2]), jainIndex([1, 0, 0, 0])], [1, 0.25]);
  close(shareInterval(0, 10).high, 0.27753, 1e-4);
  close(shareInterval(5, 10).low, 0.23659, 1e-4);
  close(meanInterval([1, 2, 3, 4, 5]).high, 3 + 1.959964 * Math.sqrt(0.5));
  const { low, high } = medianInterval(Array.from({ length: 100 }, (_, i) => i + 1));
  assert.deepEqual([Math.floor(low), Math.ceil(high)], [40, 61]);
});

/** The latest first empty frame of any sequence of allocations with the most pairs, by trying them all. */
function bruteLifetime({ params, batteryJ, frames: count }, trial) {
  const { thetas } = levels(params);
  const channels = frames(params, trial);
  let states = [new Array(params.primaryCount + params.secondaryCount).fill(0)];
  for (let frame = 1; frame <= count; frame++) {
    const { primaries, secondaries } = channels.next().value;
    const links = [...primaries, ...secondaries];
    const drawnJ = (i, share) => 0.01 * bestAt({ ...links[i], weight: 1 }, share, params, wspCost);
    let options = [{ used: [], costsJ: links.map(() => 0.01 * params.sleepPowerW) }];
    for (const m of primaries.keys())
      options = options
        .flatMap((option) => [
          option,
          ...secondaries.flatMap((_, n) => {
            const i = primaries.length + n;
            if (option.used.includes(i)) return [];
            return thetas.map((theta) => ({
              used: [...option.used, i],
              costsJ: option.costsJ.with(m, drawnJ(m, theta)).with(i, drawnJ(i, 1 - theta)),
            }));
          }),
        ])
        .filter(({ costsJ }) => costsJ.every(Number.isFinite));
    const most = Math.max(...options.map(({ used }) => used.length));
    const reached = states
      .flatMap((spentJ) =>
        options
          .filter(({ used }) => used.length === most)
          .map(({ costsJ }) => spentJ.map((joules, i) => joules + costsJ[i])),
      )
      .filter((spentJ) => spentJ.every((joules) => joules < batteryJ))
      .sort((a, b) => mean(a) - mean(b));
    states = [];
    for (const state of reached)
      if (!states.some((kept) => kept.every((joules, i) => joules <= state[i]))) states.push(state);
    if (states.length === 0) return frame;
  }
  return count + 1;
}

test("no sequence of allocations outlives the bound, which is mostly met", () => {
  const counts = { ended: 0, met: 0, beatsEqual: 0 };
  for (let trial = 0; trial < 150; trial++) {
    const [primaryCount, secondaryCount] = [
      [1, 1],
      [2, 1],
      [1, 2],
      [2, 2],
    ][trial % 4];
    const overhead = trial % 3 ? {} : { circuitPowerW: 2e-3, sleepPowerW: 1e-3 };
    const params = parameters("lte", {
      primaryCount,
      secondaryCount,
      thetaStep: 0.25,
      powerStepDb: 3,
      cellRadiusM: 150,
      secondaryRangeM: 150,
      primaryWeight: 2,
      ...overhead,
    });
    const options = { params, batteryJ: 8e-4, frames: 5 };
    const [best, bound] = [bruteLifetime(options, trial), lifetimeBound(options, trial).firstEmptyFrame ?? 6];
    const [equal, learned] = [{}, { policy: learnedWeights }].map(
      (policy) => lifetime({ ...options, ...policy }, trial).firstEmptyFrame ?? 6,
    );
    assert.ok(
      Math.max(equal, learned) <= best && best <= bound,
      `trial ${trial}: ${[equal, learned, best, bound]}`,
    );
    counts.ended += best <= 5;
    counts.met += best <= 5 && best === bound;
    counts.beatsEqual += best > equal;
  }
  assert.ok(
    counts.ended > 30 && counts.met > 0.8 * counts.ended && counts.beatsEqual > 2,
    JSON.stringify(counts),
  );
});

test("a policy sees no later frame, and ours outlives the paper's heuristic", () => {
  const options = { params: parameters("calibrated", { seed: 5 }), batteryJ: 1.5e-7, frames: 70 };
  assert.throws(
    () => lifetime({ ...options, policy: ({ frame, weights, costJ }) => costJ(weights, frame + 1) }),
    /frame = 2/,
  );
  assert.throws(() => lifetime({ ...options, policy: () => [1] }), /must list 20 weights/);
  assert.throws(
    () => lifetimeBound({ ...options, params: { ...options.params, sleepPowerW: 1 } }),
    /at most circuitPowerW/,
  );
  const gains = Array.from({ length: 40 }, (_, trial) => {
    const [inverse, learned] = [{ weighting: (left) => 1 / left }, { policy: learnedWeights }].map(
      (policy) => lifetime({ ...options, ...policy }, trial).firstEmptyFrame ?? 70,
    );
    return learned - inverse;
  });
  assert.ok(meanInterval(gains).low > 0, JSON.stringify(meanInterval(gains)));
});
