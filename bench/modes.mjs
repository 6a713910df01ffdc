// The coverage of the intervals in the notebooks sharing-modes and limited-feedback, at their defaults.
import * as wsp from "wsp-lab";
import { sweepCoverage } from "./coverage.mjs";
import { coverageRows, range, SEEDS } from "./measure.mjs";

/** 200,000 drops would take too long, so each sample of 400 is drawn from a pool, whose own statistic is the truth. */
function sharingModes() {
  const overlay = wsp.parameters("lte");
  const all = wsp.parameters("lte", { modes: "overlay,underlay,relay,noma" });
  const pool = range(10_000).map((trial) => {
    const network = wsp.drop(all, trial);
    const { pairs } = wsp.solve(network, all);
    const count = wsp.solve(network, overlay).pairs.length;
    const atEdge = pairs.filter((pair) => network.primaries[pair.primaryIndex].distanceM >= 200);
    return {
      ratio: wsp.leastWspW(network, all, count) / wsp.leastWspW(network, overlay, count),
      atEdge: atEdge.length,
      relayed: atEdge.filter((pair) => pair.mode === "relay").length,
    };
  });
  const relayedShare = (drops) =>
    wsp.mean(drops.map((each) => each.relayed)) / wsp.mean(drops.map((each) => each.atEdge));
  const intervalsOf = (drops, seed) => ({
    "power over overlay's": wsp.medianInterval(drops.map(({ ratio }) => ratio)),
    "relays at the edge": wsp.bootstrap(drops, relayedShare, seed),
  });
  const random = wsp.stream(1, 0, "samples");
  const sample = () => range(400).map(() => pool[Math.floor(random() * pool.length)]);
  coverageRows(
    "`sharing-modes`",
    range(SEEDS).map((seed) => intervalsOf(sample(), seed)),
    intervalsOf(pool, 0),
    true,
  );
}

const powerRatio = (mean, at) => mean("wspW", "exhaustive", at) / mean("optimumW", "exhaustive", at);

async function feedback(seed, trials) {
  const params = wsp.parameters("lte", { seed, trials, knowledge: "feedback" });
  const result = await wsp.sweep({ params, schemes: ["exhaustive"], equalTerms: true });
  return {
    "power over the optimum's": result.estimate((mean) => powerRatio(mean)),
    "pairs not served": result.estimate((mean) => mean("outageRate", "exhaustive")),
  };
}

async function outageTarget(seed, trials) {
  const params = wsp.parameters("lte", { seed, trials, estimationError: 0.01, outageTarget: 0.01 });
  const result = await wsp.sweep({ params, schemes: ["exhaustive"], equalTerms: true });
  return {
    "power over the optimum's": result.estimate((mean) => powerRatio(mean)),
    "links in outage": result.estimate(
      (mean) => mean("qosViolations", "exhaustive") / (2 * mean("pairs", "exhaustive")),
    ),
  };
}

async function objectivesOfRate(seed, trials) {
  const result = await wsp.sweep({
    params: wsp.parameters("calibrated", { seed, trials, sampling: "deep-fades" }),
    schemes: ["exhaustive"],
    grid: { objective: ["sum-rate", "max-min"] },
  });
  return Object.fromEntries(
    result.table("objectiveValue").map((row) => [`\`${row.objective}\``, { ...row, value: row.mean }]),
  );
}

export async function modeCoverage() {
  sharingModes();
  await sweepCoverage("`limited-feedback`, 4 bits", feedback, 200_000, true);
  await sweepCoverage("… an outage target of 1%", outageTarget, 200_000, true);
  await sweepCoverage("An objective of rate, `calibrated`", objectivesOfRate, 200_000, true);
}
