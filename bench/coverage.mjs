// How often the 95% intervals of a sweep hold the truth, which is taken from one long run.
import * as wsp from "wsp-lab";
import { guideParts } from "./guide.mjs";
import { coverageRows, SEEDS } from "./measure.mjs";

/** `intervalsOf(seed, trials)` gives estimates by name. */
export async function sweepCoverage(label, intervalsOf, longTrials, isTarget = false) {
  const truth = await intervalsOf(0, longTrials, true);
  const runs = [];
  for (let seed = 1; seed <= SEEDS; seed++) runs.push(await intervalsOf(seed, 1000, false));
  coverageRows(label, runs, truth, isTarget);
}

function meanWsp(preset, changes, scheme = "exhaustive") {
  return async (seed, trials, isTruth) => {
    const settings = isTruth
      ? { ...changes, trials, sampling: "deep-fades", precisionShare: 0 }
      : { trials, ...changes };
    const params = wsp.parameters(preset, { seed, sampling: "deep-fades", ...settings });
    const result = await wsp.sweep({ params, schemes: [scheme], values: [5, 10, 15] });
    return Object.fromEntries(
      result.summary("wspW").map((row) => [`N = ${row.x}`, { ...row, value: row.mean }]),
    );
  };
}

export async function coverage() {
  for (const preset of Object.keys(wsp.PRESETS)) {
    await sweepCoverage(`Mean WSP, \`${preset}\``, meanWsp(preset, {}), 1_000_000, true);
    await sweepCoverage("… under `plain`", meanWsp(preset, { sampling: "plain" }), 1_000_000);
  }
  for (const [label, changes, scheme] of [
    ["8 dB of shadowing", { shadowingDb: 8 }],
    ["an estimation error of 0.05", { estimationError: 0.05 }],
    ["run to ±5%", { precisionShare: 0.05, trials: 1_000_000 }],
    ["`wsee`", {}, "wsee"],
  ])
    await sweepCoverage(`\`calibrated\`, ${label}`, meanWsp("calibrated", changes, scheme), 400_000);

  const { mine, fairness } = guideParts();
  for (const preset of ["calibrated", "lte"]) {
    const comparisons = async (seed, trials) => {
      const result = await wsp.sweep({
        params: wsp.parameters(preset, { seed, trials, sampling: "deep-fades" }),
        schemes: ["exhaustive", mine],
        metrics: { fairness },
        equalTerms: true,
      });
      const gap = (row, value) => ({ value: row[value], low: row.lowPercent, high: row.highPercent });
      return {
        againstOptimum: gap(result.againstOptimum()[1], "excessPercent"),
        gaps: gap(result.gaps("exhaustive")[1], "medianPercent"),
        "its metric": result.estimate((mean) => mean("fairness", mine.name)),
      };
    };
    await sweepCoverage(`The guide's matching, \`${preset}\``, comparisons, 400_000);
  }
}
