// How often the 95% intervals of gaps and of an own metric hold the truth, which is taken from one long run.
import * as wsp from "wsp-lab";
import { guideParts } from "./guide.mjs";
import { digits } from "./measure.mjs";

const [SEEDS, TRIALS, LONG_TRIALS] = [500, 500, 400_000];

export async function coverage() {
  const { mine, fairness } = guideParts();
  for (const preset of ["lte", "calibrated"]) {
    const intervals = async (seed, trials) => {
      const params = wsp.parameters(preset, { seed, trials });
      const result = await wsp.sweep({
        params,
        schemes: ["exhaustive", "newton", "greedy", mine],
        metrics: { fairness },
      });
      const gaps = result.gaps("exhaustive").slice(1);
      return {
        ...Object.fromEntries(
          gaps.map((gap) => [
            `mean gap of \`${gap.scheme}\``,
            { value: gap.excessPercent, low: gap.lowPercent, high: gap.highPercent },
          ]),
        ),
        ...Object.fromEntries(
          gaps.map((gap) => [
            `median gap of \`${gap.scheme}\``,
            { value: gap.medianPercent, low: gap.lowMedianPercent, high: gap.highMedianPercent },
          ]),
        ),
        "own metric": result.estimate((mean) => mean("fairness", mine.name)),
      };
    };
    const truth = await intervals(0, LONG_TRIALS);
    const runs = [];
    for (let seed = 1; seed <= SEEDS; seed++) runs.push(await intervals(seed, TRIALS));
    for (const [name, { value }] of Object.entries(truth)) {
      const held = runs.filter((run) => run[name].low <= value && value <= run[name].high).length;
      console.log(`| Coverage under \`${preset}\`: ${name} | ${digits((100 * held) / SEEDS)}% | | | | |`);
    }
  }
}
