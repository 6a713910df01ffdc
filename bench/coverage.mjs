// How often the 95% intervals of a sweep hold the truth, which is taken from one long run.
import * as wsp from "wsp-lab";
import { guideParts } from "./guide.mjs";
import { coverageRows, range, SEEDS } from "./measure.mjs";

export { rareEventCoverage } from "./events.mjs";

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

/** The sweep of the notebook fig3-wsp, at its defaults. */
const FIGURE_3 = {
  schemes: ["exhaustive", "newton-exact", "newton", "drl", "drl-plain", "wsee", "random"],
  values: range(11).map((i) => i + 5),
};
const CHECKED_COUNTS = [5, 10, 15];

/** By scheme and N. */
function figureMeans(result) {
  const rows = result.summary("wspW").filter(({ x }) => CHECKED_COUNTS.includes(x));
  const byCount = (scheme) =>
    rows.filter((row) => row.scheme === scheme).map((row) => [`N = ${row.x}`, { ...row, value: row.mean }]);
  return Object.fromEntries(result.schemes.map((scheme) => [scheme, Object.fromEntries(byCount(scheme))]));
}

export async function figureRun(seed) {
  const result = await wsp.sweep({
    ...FIGURE_3,
    params: wsp.parameters("calibrated", { seed, sampling: "adaptive" }),
  });
  return {
    means: figureMeans(result),
    hasWarning: result.warnings.some((warning) => /tail of wspW/.test(warning)),
  };
}

/** From deep fades alone, so that the truth owes nothing to the sampler that is tested. */
export async function figureTruth() {
  const longRun = async (schemes, trials) => {
    const params = wsp.parameters("calibrated", { seed: 0, trials, sampling: "deep-fades" });
    return figureMeans(await wsp.sweep({ params, schemes, values: CHECKED_COUNTS }));
  };
  return { ...(await longRun(FIGURE_3.schemes, 200_000)), ...(await longRun(["wsee"], 3_000_000)) };
}

export function figureRows(runs, truth) {
  for (const scheme of FIGURE_3.schemes)
    coverageRows(
      `Figure 3, \`${scheme}\``,
      runs.map(({ means }) => means[scheme]),
      truth[scheme],
      true,
    );
  console.log(
    `Figure 3 warned of a heavy tail in ${runs.filter((run) => run.hasWarning).length} of ${runs.length} seeds.`,
  );
}

export async function figureCoverage() {
  const runs = [];
  for (let seed = 1; seed <= SEEDS; seed++) runs.push(await figureRun(seed));
  figureRows(runs, await figureTruth());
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
