// Usage: npm run bench [-- SECTION...], with the sections below. docs/performance.md gives the method.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { promisify } from "node:util";
import { munkres } from "munkres";
import * as wsp from "wsp-lab";
import { dualBoundW } from "../test/helpers/certificate.mjs";
import { atLeast, close } from "../test/helpers/oracle.mjs";
import { coverage, figureCoverage, rareEventCoverage } from "./coverage.mjs";
import { figure } from "./figure.mjs";
import { fitCoverage } from "./fit.mjs";
import { problemCoverage } from "./problems.mjs";
import { best, digits, limitRow, range, row, seconds, verdict } from "./measure.mjs";
import { guideParts, schemeFile } from "./guide.mjs";
import { builtInModes, modeWithoutShortcut, sumRate } from "./mode-speed.mjs";
import { modeCoverage } from "./modes.mjs";
import { startPeer } from "./peer.mjs";
import { precision } from "./precision.mjs";
import { programs } from "./programs.mjs";
import { againstRelease } from "./release.mjs";
import { studies } from "./studies.mjs";

const params = wsp.parameters("calibrated");
const peer = startPeer();
const sized = (count) => ({ ...params, primaryCount: count, secondaryCount: count });

async function fresh(work, size, settings = ["calibrated"]) {
  return JSON.parse(
    (await promisify(execFile)(process.execPath, ["bench/fresh.mjs", work, size, JSON.stringify(settings)]))
      .stdout,
  );
}

const CHECKED_TRIALS = 2000;

/** The peer's answers for our first drops. */
function peerOnDrops(kind) {
  const drops = range(CHECKED_TRIALS).map((trial) => wsp.drop(params, trial));
  const gains = (side) => drops.map((each) => each[side].map((link) => link.gainDb));
  return peer.ask("given_trials", params, {
    ...kind,
    primaryDb: gains("primaries"),
    secondaryDb: gains("secondaries"),
  });
}

// Rounds are short and many, so that each side gets some in which nothing else runs. These give the time of one trial.
function ourTrials(options, trials = 12_288) {
  return async () =>
    (await seconds(() =>
      wsp.sweep({ ...options, params: { ...(options.params ?? params), trials }, threads: 1 }),
    )) / trials;
}

/** The peer gets the chunk size that suits this machine. */
async function peerTrials(kind, trials = 4096) {
  const contenders = [128, 256, 512, 1024, 2048].map(
    (chunkTrials) => async () =>
      (await peer.ask("timed_trials", params, { ...kind, trials, chunkTrials })).seconds / trials,
  );
  const times = await best(10, contenders);
  return contenders[times.indexOf(Math.min(...times))];
}

async function twoThreads(work, scheme, trials, must) {
  const results = [];
  const run = (threads) => () =>
    seconds(
      async () =>
        (results[threads] = await wsp.sweep({
          params: { ...params, trials },
          schemes: [scheme],
          threads,
        })),
    );
  const [one, two] = await best(7, [run(1), run(2)]);
  assert.deepEqual(results[2].table(), results[1].table());
  row(work, two, "one thread", one, must, 1.9);
}

const sections = {
  async pair() {
    for (const [name, draw, must, goal] of [
      ["One pair, `newton-exact`", wsp.drop, 300, 1000],
      ["… every pair with its own QoS and weights", wsp.mixedDrop],
    ]) {
      const pairs = range(500).map((trial) => draw(sized(1), trial));
      const context = { params };
      const solveAll = (scheme) =>
        pairs.map((pair) => scheme.solvePair(pair.primaries[0], pair.secondaries[0], context));
      assert.ok(solveAll(wsp.exhaustive).some(Boolean));
      assert.deepEqual(solveAll(wsp.newtonExact), solveAll(wsp.exhaustive));
      const [ours, literal] = await best(5, [
        async () =>
          (await seconds(() => range(200).forEach(() => solveAll(wsp.newtonExact)))) / 200 / pairs.length,
        async () => (await seconds(() => solveAll(wsp.exhaustive))) / pairs.length,
      ]);
      row(name, ours, "literal search", literal, must, goal);
    }
  },

  async trials() {
    const schemes = ["exhaustive", "newton-exact"];
    const mine = await wsp.sweep({ params: { ...params, trials: CHECKED_TRIALS }, schemes, threads: 1 });
    for (const theirs of [await peerOnDrops(), await peerOnDrops({ numba: true })]) {
      for (const scheme of schemes) {
        atLeast(CHECKED_TRIALS, mine.samples("wspW", scheme, 10)).forEach((wspW, trial) =>
          close(wspW, theirs.wspW[trial]),
        );
        assert.deepEqual(mine.samples("pairs", scheme, 10), theirs.pairs);
        // These differ where several optima tie.
        for (const metric of ["wseeBitPerJ", "primarySe", "secondarySe"])
          close(wsp.mean(mine.samples(metric, scheme, 10)), wsp.mean(theirs[metric]), 0.01);
      }
    }
    const ours = (scheme) => ourTrials({ schemes: [scheme] });
    const [tables, newtonExact, numba, numpy] = await best(100, [
      ours("exhaustive"),
      ours("newton-exact"),
      async () => (await peer.ask("timed_trials", params, { numba: true, trials: 12_288 })).seconds / 12_288,
      await peerTrials({}),
    ]);
    row("One trial at 10 × 10, `exhaustive`, one core", tables, "Numba", numba, 1.3, 3);
    row("… against NumPy", tables, "NumPy + SciPy", numpy);
    row("… with `newton-exact`", newtonExact, "Numba", numba);
  },

  async own() {
    const { mine, fairness } = guideParts();
    const options = { schemes: [mine], metrics: { fairness } };
    const theirs = await peerOnDrops({ own: true });
    const result = await wsp.sweep({ ...options, params: { ...params, trials: CHECKED_TRIALS } });
    // Partners on the power floor tie but for rounding, and which of them is taken shapes the later choices.
    for (const metric of ["wspW", "fairness", "pairs"]) {
      const agrees = (value, peers) => value === peers || Math.abs(value / peers - 1) <= 1e-9;
      const misses = atLeast(CHECKED_TRIALS, result.samples(metric, mine.name)).filter(
        (value, trial) => !agrees(value, theirs[metric][trial]),
      );
      assert.ok(misses.length <= 0.01 * CHECKED_TRIALS, `${metric} differs in ${misses.length} trials`);
    }
    const [ours, numpy] = await best(100, [ourTrials(options), await peerTrials({ own: true })]);
    row("… with the guide's own matching and metric", ours, "the same in NumPy", numpy, 1.5, 5);
  },

  threads: () => twoThreads("A sweep of 250,000 trials on 2 threads", "newton", 250_000, 1.7),

  file: () => twoThreads("… of 50,000 trials of the guide's scheme file", schemeFile(), 50_000, 1.5),

  async large() {
    const network = wsp.mixedDrop(sized(4000));
    const mine = wsp.solve(network, params);
    const warmPeer = (growth) => async () => {
      const answer = await peer.ask("network", params, { ...network, growth });
      assert.equal(mine.pairs.length, answer.pairs);
      close(mine.wspW, answer.wspW);
      return answer.seconds;
    };
    const solving = async () => (await best(5, [() => seconds(() => wsp.solve(network, params))]))[0];
    const [ours, ...peers] = await best(5, [solving, warmPeer(2), warmPeer(4)]);
    const theirs = { seconds: Math.min(...peers) };
    row("4,000 × 4,000, mixed QoS and weights", ours, "SciPy with warm prices", theirs.seconds, 50, 200);

    const huge = await fresh("mixed", 100_000);
    close(huge.wspW, dualBoundW(wsp.mixedDrop(sized(100_000)), huge.pairs, huge.certificate, params));
    row("100,000 × 100,000, mixed", huge.seconds, "that peer at 4,000 × 4,000", theirs.seconds, 1, 10);
    const tied = await fresh("tied", 100_000);
    close(tied.wspW, dualBoundW(wsp.drop(sized(100_000)), tied.pairs, tied.certificate, params));
    row(
      "100,000 × 100,000, equal QoS and weights",
      tied.seconds,
      "that peer at 4,000 × 4,000",
      theirs.seconds,
    );
    const peakMb = Math.max(huge.peakMb, tied.peakMb);
    console.log(
      `| … peak memory | ${Math.round(peakMb)} MB | | | | ${verdict(peakMb < 1000, "under 1 GB")} |`,
    );
    const warm = (count) =>
      (
        (links) => () =>
          seconds(() => wsp.solve(links, params))
      )(wsp.mixedDrop(sized(count)));
    const [small, big] = await best(3, [warm(10_000), warm(100_000)]);
    console.log(
      `| … time from 10,000 to 100,000 a side | ${digits(big / small)}× | | | | ${verdict(big / small <= 20, "at most 20×")} |`,
    );
  },

  async underlay() {
    const shared = wsp.parameters("lte", { primaryCount: 1000, secondaryCount: 1000, sharing: "underlay" });
    const network = wsp.drop(shared);
    const mine = wsp.solve(network, shared);
    const ways = [0, 2, 4].flatMap((growth) => [false, true].map((transposed) => ({ growth, transposed })));
    const [ours, ...peers] = await best(3, [
      () => seconds(() => wsp.solve(network, shared)),
      ...ways.map((way) => async () => {
        const answer = await peer.ask("underlay", shared, { ...network, ...way });
        assert.equal(mine.pairs.length, answer.pairs);
        close(mine.wspW, answer.wspW);
        return answer.seconds;
      }),
    ]);
    row("1,000 × 1,000 in underlay", ours, "NumPy + SciPy", Math.min(...peers), 1.5, 5);
  },

  async beyond() {
    await builtInModes(peer);
    await modeWithoutShortcut(peer);
    await sumRate(fresh);
  },

  async radios() {
    const slower = (work, oursS, name, otherS) => limitRow(work, oursS, name, otherS, 3);
    const under = (preset) => ourTrials({ schemes: ["exhaustive"], params: wsp.parameters(preset) });
    const [urban, calibrated] = await best(30, [under("urban-macro"), under("calibrated")]);
    slower("One trial under `urban-macro`, `exhaustive`", urban, "`calibrated`", calibrated);
    let peakMb = 0;
    const large = wsp.parameters("urban-macro", { primaryCount: 100_000, secondaryCount: 100_000 });
    for (const [work, draw, name] of [
      ["mixed", wsp.mixedDrop, "mixed"],
      ["tied", wsp.drop, "equal QoS and weights"],
    ]) {
      let answer;
      const [cqi, shannon] = await best(3, [
        async () => (answer = await fresh(work, 100_000, ["urban-macro"])).seconds,
        async () => (await fresh(work, 100_000, ["urban-macro", { rateModel: "shannon" }])).seconds,
      ]);
      close(answer.wspW, dualBoundW(draw(large), answer.pairs, answer.certificate, large));
      slower(`100,000 × 100,000 with CQI rates, ${name}`, cqi, "Shannon's rate", shannon);
      peakMb = Math.max(peakMb, answer.peakMb);
    }
    console.log(
      `| … peak memory | ${Math.round(peakMb)} MB | | | | ${verdict(peakMb < 1000, "under 1 GB")} |`,
    );
  },

  async memory() {
    const { peakMb } = await fresh("million", 1_000_000);
    console.log(
      `| A million trials at 22 points, peak memory | ${Math.round(peakMb)} MB | | | | ${verdict(peakMb < 1000, "under 1 GB")} |`,
    );
  },

  async matching() {
    const matrices = range(2000).map((trial) => {
      const { primaries, secondaries } = wsp.drop(params, trial);
      return primaries.map((p) => secondaries.map((s) => wsp.solvePair(p, s, params).wspW ?? 1));
    });
    const tables = matrices.map((matrix) => ({
      primaryCount: 10,
      secondaryCount: 10,
      cost: (m, n) => matrix[m][n],
    }));
    matrices.forEach((matrix, i) => {
      const total = (pairs) => pairs.reduce((sum, [m, n]) => sum + matrix[m][n], 0);
      close(total(wsp.optimalMatching(tables[i])), total(munkres(matrix)));
    });
    const [ours, library] = await best(10, [
      () => seconds(() => tables.map(wsp.optimalMatching)),
      () => seconds(() => matrices.map((matrix) => munkres(matrix))),
    ]);
    row(
      "Kuhn–Munkres alone at 10 × 10",
      ours / tables.length,
      "the package `munkres`",
      library / tables.length,
    );
  },

  programs: () => programs(peer),

  precision,

  figure,

  release: againstRelease,

  coverage,

  fig3: figureCoverage,

  events: rareEventCoverage,

  fit: fitCoverage,

  studies,

  problems: problemCoverage,

  modes: modeCoverage,
};

const chosen =
  process.argv.length > 2
    ? process.argv.slice(2)
    : Object.keys(sections).filter((name) => name !== "release");
try {
  for (const name of chosen)
    assert.ok(name in sections, `No section "${name}". Known: ${Object.keys(sections).join(", ")}.`);
  const { versions } = await peer.ask("versions", params);
  console.log(
    `${cpus()[0].model}, ${availableParallelism()} cores; Node ${process.versions.node}, ${versions}\n`,
  );
  let shown;
  for (const name of chosen) {
    const heading = ["coverage", "fig3", "events", "fit", "studies", "problems", "modes"].includes(name)
      ? "\n| Interval | Coverage | Target |\n|---|---|---|"
      : "| Work | wsp-lab | Peer | Peer's time | Ratio | Target |\n|---|---|---|---|---|---|";
    if (heading !== shown) console.log((shown = heading));
    await sections[name]();
  }
} finally {
  peer.stop();
}
