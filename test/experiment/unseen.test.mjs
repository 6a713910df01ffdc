import assert from "node:assert/strict";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { close } from "../helpers/oracle.mjs";

const TRIALS = 200;
/** The chance at which 200 trials miss an event 5% of the time. */
const CHANCE = 1 - 0.05 ** (1 / TRIALS);
const easy = (changes) =>
  wsp.parameters("calibrated", { primaryCount: 3, secondaryCount: 2, trials: TRIALS, ...changes });
const ends = ({ mean, value = mean, low, high }) => [value, low, high];
function assertEnds(estimate, expected) {
  ends(estimate).forEach((end, i) => (expected[i] === 0 ? assert.equal(end, 0) : close(end, expected[i])));
}

test("an event that no trial had gets the upper end of the rule of three, in tables and estimates", async () => {
  const result = await wsp.sweep({
    params: easy(),
    schemes: ["exhaustive", "newton"],
    values: [2, 3],
    metrics: { never: () => false, always: () => true, zeroOrOne: () => 0 },
  });
  const first = (metric) => result.summary(metric)[0];
  for (const metric of ["outageRate", "never", "zeroOrOne"]) assertEnds(first(metric), [0, 0, CHANCE]);
  assertEnds(first("always"), [1, 1 - CHANCE, 1]);
  // In the trial that was not seen, all four links may miss their QoS, or both pairs go unmatched.
  assertEnds(first("qosViolations"), [0, 0, 4 * CHANCE]);
  assertEnds(first("pairs"), [2, 2 * (1 - CHANCE), 2]);

  const outage = (mean, scheme) => mean("outageRate", scheme);
  assertEnds(
    result.estimate((mean) => 100 * outage(mean, "newton")),
    [0, 0, 100 * CHANCE],
  );
  assertEnds(
    result.estimate((mean) => outage(mean, "newton") - outage(mean, "exhaustive")),
    [0, -CHANCE, CHANCE],
  );
});

test("an event that every trial had gets a lower end", async () => {
  const result = await wsp.sweep({ params: easy({ gainOffsetDb: -150 }), schemes: ["exhaustive"] });
  assertEnds(result.summary("outageRate")[0], [1, 1 - CHANCE, 1]);
  assertEnds(result.summary("pairs")[0], [0, 0, 2 * CHANCE]);
});

test("a count takes its limit from the other schemes, and a quantity with a unit gets no such end", async () => {
  const only =
    (value) =>
    ({ scheme }) =>
      scheme === "newton" ? value : 0;
  const result = await wsp.sweep({
    params: easy(),
    schemes: ["exhaustive", "newton"],
    metrics: { count: only(7), gapW: only(1e-7), none: () => null },
  });
  assertEnds(result.summary("count")[0], [0, 0, 7 * CHANCE]);
  assertEnds(result.summary("gapW")[0], [0, 0, 0]);
  assert.deepEqual(ends(result.summary("none")[0]), [null, null, null]);
});

test("the interval holds an event that is mostly not seen, also where importance sampling makes it rarer", async () => {
  // Deep fades make it rare that no link is faded. The event needs that, and its chance is known.
  const isUnfaded = ({ gainDb, meanGainDb }) => wsp.dbToLinear(gainDb - meanGainDb) > 1;
  const metrics = {
    unfaded: (_, { primaries, secondaries }) => [...primaries, ...secondaries].every(isUnfaded),
  };
  const chance = Math.exp(-4);
  for (const sampling of ["plain", "deep-fades"]) {
    let unseen = 0;
    for (let seed = 1; seed <= 30; seed++) {
      const params = easy({ primaryCount: 2, trials: 100, seed, sampling });
      const [{ mean, high }] = (await wsp.sweep({ params, schemes: ["exhaustive"], metrics })).summary(
        "unfaded",
      );
      if (mean > 0) continue;
      unseen++;
      assert.ok(high > (sampling === "plain" ? 1 : 2) * chance && high < 0.15, `${sampling}: ${high}`);
    }
    assert.ok(unseen >= 3, `${sampling}: ${unseen} seeds did not see the event`);
  }
});
