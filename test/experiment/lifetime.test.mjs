import assert from "node:assert/strict";
import { test } from "node:test";
import {
  drop,
  jainIndex,
  lifetime,
  meanInterval,
  medianInterval,
  parameters,
  shareInterval,
  solve,
  wsee,
} from "wsp-lab";
import { close, drawnW, watts } from "../helpers/oracle.mjs";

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
