// Against an independent NumPy and SciPy run of 20,000 trials, which is quoted to two to four digits.
import assert from "node:assert/strict";
import { test } from "node:test";
import { bootstrap, mean, median, parameters, sweep } from "wsp-lab";

const REFERENCE = {
  "as-printed": {
    wsee: "4.9e7",
    optimumWsee: "1.7e5",
    wseeShare: "3e-3",
    wspRatio: "18",
    medians: ["9.2e-3", "5.1e-2", "3.3e-2"],
  },
  calibrated: {
    wsee: "1.908e9",
    optimumWsee: "1.637e9",
    wseeShare: "0.796",
    wspRatio: "1.0e3",
    medians: ["6.2e-7", "2.9e-6", "2.0e-6"],
  },
};
const COUNTS = [5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/** Within 3.3 of our standard errors, which covers the reference's smaller ones, plus its rounding. */
function agrees({ value, low, high }, quoted) {
  const [digits, exponent = 0] = quoted.split("e");
  const rounding = 0.5 * 10 ** (Number(exponent) - (digits.split(".")[1]?.length ?? 0));
  assert.ok(
    Math.abs(value - Number(quoted)) <= (3.3 * (high - low)) / 3.92 + rounding,
    `${value} (${low} to ${high}) against ${quoted}`,
  );
  assert.ok(high - low < Number(quoted), `${low} to ${high} would agree with almost anything`);
}

for (const [preset, reference] of Object.entries(REFERENCE)) {
  test(`${preset} agrees with the reference run within sampling error`, async () => {
    const params = parameters(preset, { trials: 3000 });
    const result = await sweep({ params, schemes: ["exhaustive", "wsee"], values: COUNTS });
    const ratio = (metric, a, b) =>
      result.estimate(
        (of) => mean(COUNTS.map((n) => of(metric, a, n))) / mean(COUNTS.map((n) => of(metric, b, n))),
      );
    agrees(
      result.estimate((of) => of("wseeBitPerJ", "wsee", 7)),
      reference.wsee,
    );
    agrees(
      result.estimate((of) => of("wseeBitPerJ", "exhaustive", 7)),
      reference.optimumWsee,
    );
    agrees(ratio("wseeBitPerJ", "exhaustive", "wsee"), reference.wseeShare);
    agrees(ratio("wspW", "wsee", "exhaustive"), reference.wspRatio);
    [5, 10, 15].forEach((n, i) =>
      agrees(bootstrap(result.samples("wspW", "exhaustive", n), median), reference.medians[i]),
    );

    const pair = { ...params, primaryCount: 1, secondaryCount: 1, fixedDistanceM: 500, secondaryQos: 15 };
    const [{ outageRate }] = (await sweep({ params: pair, schemes: ["exhaustive"] })).summary("wspW");
    assert.ok(preset === "calibrated" ? outageRate < 0.01 : outageRate === 1, `outage ${outageRate}`);
  });
}
