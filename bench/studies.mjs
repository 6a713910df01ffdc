// The coverage of each study's headline intervals, computed as in its notebook at the defaults.
import * as wsp from "wsp-lab";
import { sweepCoverage } from "./coverage.mjs";
import { coverageRows, range, SEEDS } from "./measure.mjs";

const params = wsp.parameters("calibrated");

/** For samples of independent items. The truth is the statistic of `all` of them. */
function itemCoverage(label, samples, intervalsOf, all = samples.flat()) {
  coverageRows(
    label,
    samples.map((sample, i) => intervalsOf(sample, i + 1)),
    intervalsOf(all, 0),
  );
}

/** A bootstrap, which the truth does not need. */
const resampled = (items, statistic, seed) =>
  seed ? wsp.bootstrap(items, statistic, seed) : { value: statistic(items) };

async function circuitPower(seed, trials) {
  const result = await wsp.sweep({
    params: { ...params, seed, trials, sampling: "deep-fades" },
    schemes: ["exhaustive", "wsee"],
    values: [5, 10, 15],
  });
  return {
    "`wsee` over the optimum": result.estimate((mean) => mean("wspW", "wsee") / mean("wspW", "exhaustive")),
  };
}

async function sleep(seed, trials) {
  const savings = {};
  for (const [name, circuitPowerW] of Object.entries({ none: 0, "10 µW": 1e-5, "10 W": 10 })) {
    const result = await wsp.sweep({
      params: {
        ...params,
        seed,
        trials,
        sampling: "deep-fades",
        circuitPowerW,
        sleepPowerW: 0.01 * circuitPowerW,
      },
      schemes: ["exhaustive"],
      grid: { idle: ["never", "allowed"] },
    });
    savings[name] = result.estimate(
      (mean) => 1 - mean("wspW", "exhaustive", "allowed") / mean("wspW", "exhaustive", "never"),
    );
  }
  return savings;
}

const realRadios = (preset) => async (seed, trials, isTruth) => {
  const result = await wsp.sweep({
    params: wsp.parameters(preset, { seed, trials: isTruth ? trials : 400, sampling: "deep-fades" }),
    schemes: ["newton", "wsee"],
    values: [5, 10, 15],
    equalTerms: true,
  });
  return Object.fromEntries(
    result.schemes.map((scheme) => [
      `\`${scheme}\``,
      result.estimate((mean) => mean("wspW", scheme) / mean("optimumW", scheme)),
    ]),
  );
};

async function imperfectCsi(seed, trials) {
  const result = await wsp.sweep({
    params: { ...params, seed, trials, estimationError: 0.01 },
    schemes: ["exhaustive"],
    over: "fadeMarginDb",
    values: [0, 4],
  });
  const outage = (marginDb) =>
    result.estimate(
      (mean) => mean("qosViolations", "exhaustive", marginDb) / (2 * mean("pairs", "exhaustive", marginDb)),
    );
  return { outage: outage(0), "with 4 dB": outage(4) };
}

async function learning() {
  const result = await wsp.sweep({
    params: { ...params, primaryCount: 1, secondaryCount: 1, trials: 1000 * SEEDS },
    schemes: ["exhaustive", "drl"],
  });
  const [best, own] = result.schemes.map((scheme) => result.samples("wspW", scheme));
  const gaps = best.flatMap((wspW, trial) => (wspW === null ? [] : own[trial] / wspW - 1));
  const samples = range(SEEDS).map((i) => gaps.slice(1000 * i, 1000 * (i + 1)));
  itemCoverage("`learning`", samples, (sample, seed) => ({
    "gap of a pair": resampled(sample, wsp.mean, seed),
  }));
}

function convergence() {
  const lifted = {
    primaryCount: 1,
    secondaryCount: 1,
    fixedDistanceM: 500,
    minPowerDbm: -150,
    maxPowerDbm: 100,
  };
  const samples = range(SEEDS).map((seed) => {
    const point = wsp.parameters("calibrated", { ...lifted, seed });
    return range(1000).flatMap((trial) => {
      const { primaries, secondaries } = wsp.drop(point, trial);
      const options = { previousTheta: 0.5, random: wsp.stream(seed, trial, "start") };
      const naive = wsp.compareStarts(primaries[0], secondaries[0], point, options)?.runs[0];
      return !naive ? [] : naive.outcome === "converged" ? naive.iterates.length - 1 : NaN;
    });
  });
  itemCoverage("`convergence`", samples, (steps) => ({
    steps: wsp.meanInterval(steps.filter(Number.isFinite)),
    failures: wsp.shareInterval(steps.filter(Number.isNaN).length, steps.length),
  }));
}

/** 50,000 lifetimes would take too long, so each sample is drawn from a pool of them. */
function samplesOf(pool) {
  const random = wsp.stream(1, 0, "samples");
  return range(SEEDS).map(() => range(100).map(() => pool[Math.floor(random() * pool.length)]));
}

function lifetime() {
  const options = { params, frames: 300, batteryJ: 2.94e-7 };
  const pool = range(3000).map((trial) =>
    [{}, { weighting: (left) => 1 / left }].map((policy) => {
      const life = wsp.lifetime({ ...options, ...policy }, trial);
      return {
        first: life.firstEmptyFrame ?? 300,
        alive: life.aliveShare[149],
        fairness: life.fairness[299],
      };
    }),
  );
  const meanFirst = (lives, policy) => wsp.mean(lives.map((life) => life[policy].first));
  const intervals = (lives, seed) => ({
    "gain in lifetime": resampled(lives, (some) => meanFirst(some, 1) / meanFirst(some, 0), seed),
    "links alive": wsp.meanInterval(lives.map(([life]) => life.alive)),
    fairness: wsp.meanInterval(lives.map(([life]) => life.fairness)),
  });
  itemCoverage("`lifetime`", samplesOf(pool), intervals, pool);
}

/** The bound takes longer, so its pool is smaller. */
function lifetimeBound() {
  const options = { params, frames: 300, batteryJ: 2.94e-7 };
  const pool = range(1000).map((trial) =>
    [wsp.lifetime({ ...options, policy: wsp.learnedWeights }, trial), wsp.lifetimeBound(options, trial)].map(
      ({ firstEmptyFrame }) => firstEmptyFrame ?? 300,
    ),
  );
  const share = (some) => wsp.mean(some.map(([own]) => own)) / wsp.mean(some.map(([, bound]) => bound));
  itemCoverage(
    "… against its bound",
    samplesOf(pool),
    (some, seed) => ({ "our policy": resampled(some, share, seed) }),
    pool,
  );
}

/** The corners of the maps, and their middle. */
function underlayMaps() {
  for (const [secondaryRangeM, secondaryQos] of [
    [10, 0.5],
    [10, 6],
    [50, 2],
    [200, 0.5],
    [200, 6],
  ]) {
    const ways = ["overlay", "underlay"].map((sharing) =>
      wsp.parameters("lte", { secondaryRangeM, secondaryQos, sharing }),
    );
    const compare = (trial) => {
      const network = wsp.drop(ways[1], trial);
      const counts = ways.map((way) => wsp.solve(network, way, wsp.exhaustive).pairs.length);
      const [overlayW, underlayW] = ways.map((way) => wsp.leastWspW(network, way, Math.min(...counts)));
      return { powerDb: wsp.linearToDb(underlayW / overlayW), lostPairs: counts[0] - counts[1] };
    };
    const samples = range(SEEDS).map((i) => range(100).map((trial) => compare(100 * i + trial)));
    itemCoverage(`\`underlay\`, ${secondaryRangeM} m and ${secondaryQos} bps/Hz`, samples, (drops) => ({
      power: wsp.medianInterval(drops.map(({ powerDb }) => powerDb).filter(Number.isFinite)),
      outage: wsp.meanInterval([...drops.map(({ lostPairs }) => lostPairs), 1, -1]),
    }));
  }
}

async function underlayMatching(seed, trials, isTruth) {
  const result = await wsp.sweep({
    params: wsp.parameters("lte", { seed, trials: isTruth ? trials : 500, sharing: "underlay" }),
    schemes: ["greedy"],
    grid: { fadingAcrossBlocks: ["same", "independent"] },
    equalTerms: true,
  });
  return Object.fromEntries(
    result
      .againstOptimum()
      .map((row) => [
        row.fadingAcrossBlocks,
        { value: row.excessPercent, low: row.lowPercent, high: row.highPercent },
      ]),
  );
}

export async function studies() {
  await sweepCoverage("`circuit-power`", circuitPower, 400_000);
  await sweepCoverage("… sleep's saving, by circuit power", sleep, 200_000);
  for (const preset of ["urban-macro", "indoor"])
    await sweepCoverage(`\`real-radios\`, \`${preset}\``, realRadios(preset), 200_000);
  await sweepCoverage("`imperfect-csi`", imperfectCsi, 200_000);
  await learning();
  convergence();
  lifetime();
  lifetimeBound();
  underlayMaps();
  await sweepCoverage("… `greedy` in underlay, by fading", underlayMatching, 100_000);
}
