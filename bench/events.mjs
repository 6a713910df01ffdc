// How often the intervals of events hold their chance, which is known: each event is a fade of one link.
import * as wsp from "wsp-lab";
import { coverageRows } from "./measure.mjs";

const SEEDS = 300;
const TRIALS = 400;
const EXPECTED = [0.5, 1, 2, 3.1, 3.5, 5.1, 10, 20, 30];

/** Is uniform under Rayleigh fading, and small in a fade. */
const quantileOf = ({ gainDb, meanGainDb }) => -Math.expm1(-wsp.dbToLinear(gainDb - meanGainDb));
const single = (mean, metric) => mean(metric, "a");
const difference = (mean, metric) => mean(metric, "a") - mean(metric, "b");

/**
 * `count` gives a trial's value from the primary's quantile u, the chance p, and whether the scheme is the second.
 * `truth` is the statistic's true value.
 */
const KINDS = {
  "An event": { count: (u, p) => u < p, truth: (p) => p },
  "Its complement": { count: (u, p) => u >= p, truth: (p) => 1 - p },
  "A count of 1, 2 or 5": {
    count: (u, p) => (u < 0.1 * p ? 5 : u < 0.4 * p ? 2 : Number(u < p)),
    truth: (p) => 1.7 * p,
  },
  "An event among the strong links": { count: (u, p) => u > 1 - p, truth: (p) => p },
  "A difference of two events of equal chance": {
    count: (u, p, isSecond) => (isSecond ? u > 1 - p / 2 : u < p / 2),
    statistic: difference,
    truth: () => 0,
  },
  "… of an event and one that it contains": {
    count: (u, p, isSecond) => u < (isSecond ? p : 2 * p),
    statistic: difference,
    truth: (p) => p,
  },
  "… of two common events that rarely differ": {
    count: (u, p, isSecond) => (isSecond ? u > 0.75 * p && u < 0.3 + 0.25 * p : u < 0.3),
    statistic: difference,
    truth: (p) => p / 2,
  },
};

async function intervalsOf(seed, sampling) {
  const cases = Object.entries(KINDS).flatMap(([label, kind]) =>
    EXPECTED.map((expected) => ({ label, expected, ...kind })),
  );
  const metrics = cases.map(({ count, expected }, i) => [
    `event${i}`,
    ({ scheme }, { primaries }) => count(quantileOf(primaries[0]), expected / TRIALS, scheme === "b"),
  ]);
  const result = await wsp.sweep({
    params: wsp.parameters("lte", { seed, sampling, trials: TRIALS, primaryCount: 1, secondaryCount: 1 }),
    schemes: ["a", "b"].map((name) => ({ name, solvePair: wsp.newton.solvePair })),
    metrics: Object.fromEntries(metrics),
  });
  const intervals = {};
  cases.forEach(({ label, expected, statistic = single }, i) => {
    (intervals[label] ??= {})[`${expected} expected`] = result.estimate((mean) =>
      statistic(mean, `event${i}`),
    );
  });
  return intervals;
}

/** Each row has a case for each number of trials that plain sampling expects to have the event, or the difference. */
export async function rareEventCoverage() {
  for (const sampling of ["plain", "deep-fades"]) {
    const runs = [];
    for (let seed = 1; seed <= SEEDS; seed++) runs.push(await intervalsOf(seed, sampling));
    for (const [label, { truth }] of Object.entries(KINDS))
      coverageRows(
        `${label}, under \`${sampling}\``,
        runs.map((run) => run[label]),
        Object.fromEntries(
          EXPECTED.map((expected) => [`${expected} expected`, { value: truth(expected / TRIALS) }]),
        ),
      );
  }
}
