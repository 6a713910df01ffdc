// The intervals of a problem of the user's own, and what deep fades gain under knowledge that has no sampler of its own.
import * as wsp from "wsp-lab";
import { sweepCoverage } from "./coverage.mjs";
import { digits } from "./measure.mjs";

const exampleFile = (name) => `notebooks/your-problem/${name}.ts`;
const asEstimate = (row) => ({ ...row, value: row.mean });

/** Records the WSP of each pair as θ halves its distance from the middle to the optimum. */
const bisecting = wsp.defineScheme({
  name: "bisecting",
  rule(primary, secondary, context) {
    const best = wsp.newtonExact.solvePair(primary, secondary, context);
    for (let step = 0; best && step < 4; step++) {
      const theta = best.theta + (0.5 - best.theta) / 2 ** step;
      const costW = wsp.relaxedWspW(primary, secondary, theta, context.params);
      wsp.recordIteration(context, "wspDbm", wsp.wToDbm(costW));
    }
    return best;
  },
});

async function meanWspUnderReports(params, sampling) {
  const result = await wsp.sweep({ params: { ...params, sampling }, schemes: ["exhaustive"] });
  return asEstimate(result.table("wspW")[0]);
}

export async function problemCoverage() {
  const parts = { objective: exampleFile("priced-rate"), knowledge: exampleFile("noisy-reports") };
  const sizes = { primaryCount: 3, secondaryCount: 3, minPowerDbm: -9, powerStepDb: 4, thetaStep: 0.1 };
  const priced = wsp.parameters("lte", { ...parts, ...sizes });
  await sweepCoverage(
    "`priced-rate` under `noisy-reports`, `plain`",
    async (seed, trials) => {
      const params = { ...priced, seed, trials };
      const result = await wsp.sweep({ params, schemes: ["greedy"], equalTerms: true });
      const [{ excessPercent, lowPercent, highPercent }] = result.againstOptimum();
      return {
        "the mean": asEstimate(result.table("objectiveValue")[0]),
        "`againstOptimum`": { value: excessPercent, low: lowPercent, high: highPercent },
      };
    },
    200_000,
  );

  const reported = wsp.parameters("calibrated", { knowledge: parts.knowledge });
  await sweepCoverage(
    "Mean WSP under `noisy-reports`, `calibrated`",
    async (seed, trials, isTruth) => {
      const deep = await meanWspUnderReports({ ...reported, seed, trials }, "deep-fades");
      const plain = isTruth ? deep : await meanWspUnderReports({ ...reported, seed, trials }, "plain");
      return { "`deep-fades`": deep, "`plain`": plain };
    },
    1_000_000,
  );
  for (const knowledge of ["", "noisy-reports"]) {
    const { mean, low, high } = await meanWspUnderReports(
      { ...reported, knowledge, trials: 100_000 },
      "deep-fades",
    );
    const percent = (100 * Math.sqrt(100) * (high - low)) / 2 / mean;
    console.log(
      `Under ${knowledge || "perfect CSI"}, 1000 trials with deep fades give ±${digits(percent)}%.`,
    );
  }

  for (const sampling of ["plain", "deep-fades"])
    await sweepCoverage(
      `A curve of convergence, \`${sampling}\``,
      async (seed, trials) => {
        const params = wsp.parameters("lte", { seed, trials, sampling, primaryCount: 2, secondaryCount: 2 });
        const rows = (await wsp.sweep({ params, schemes: [bisecting] })).convergence("wspDbm");
        return { "iteration 0": asEstimate(rows[0]), "iteration 3": asEstimate(rows[3]) };
      },
      400_000,
    );
}
