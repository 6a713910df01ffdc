// Usage: npm run bench [-- pair trials threads large memory matching]. docs/performance.md gives the method.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { promisify } from "node:util";
import { munkres } from "munkres";
import * as wsp from "wsp-lab";
import { minCostMatching } from "../dist/solver/matching/dense.js";
import { dualBoundW } from "../test/helpers/certificate.mjs";
import { close } from "../test/helpers/oracle.mjs";
import { startPeer } from "./peer.mjs";

const params = wsp.parameters("calibrated");
const peer = startPeer();
const range = (length) => Array.from({ length }, (_, i) => i);
const sized = (count) => ({ ...params, primaryCount: count, secondaryCount: count });
const digits = (x) => String(Number(x.toPrecision(3)));
const duration = (s) =>
  s < 1e-3 ? `${digits(s * 1e6)} µs` : s < 1 ? `${digits(s * 1e3)} ms` : `${digits(s)} s`;

async function seconds(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/** Runs the contenders in turn, `rounds` times, and keeps the best time of each: other load only adds to a time. */
async function best(rounds, contenders) {
  const times = contenders.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [i, contender] of contenders.entries()) times[i] = Math.min(times[i], await contender());
  }
  return times;
}

async function fresh(work, size) {
  return JSON.parse((await promisify(execFile)(process.execPath, ["bench/fresh.mjs", work, size])).stdout);
}

function verdict(holds, target) {
  if (!holds) process.exitCode = 1;
  return `${holds ? "met" : "MISSED"}: ${target}`;
}

function row(work, oursS, peerName, peerS, must, goal) {
  const ratio = peerS / oursS;
  const target = must
    ? `${verdict(ratio >= must, `${must}×`)} (goal ${goal}×${ratio >= goal ? ", met" : ""})`
    : "";
  console.log(
    `| ${work} | ${duration(oursS)} | ${peerName} | ${duration(peerS)} | ${digits(ratio)}× | ${target} |`,
  );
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
    const drops = range(2000).map((trial) => wsp.drop(params, trial));
    const gains = (side) => drops.map((each) => each[side].map((link) => link.gainDb));
    const theirs = await peer.ask("given_trials", params, {
      primaryDb: gains("primaries"),
      secondaryDb: gains("secondaries"),
    });
    const schemes = ["exhaustive", "newton-exact"];
    const mine = await wsp.sweep({ params: { ...params, trials: drops.length }, schemes, threads: 1 });
    for (const scheme of schemes) {
      mine.samples("wspW", scheme, 10).forEach((wspW, trial) => close(wspW, theirs.wspW[trial]));
      assert.deepEqual(mine.samples("pairs", scheme, 10), theirs.pairs);
      // These differ where several optima tie.
      for (const metric of ["wseeBitPerJ", "primarySe", "secondarySe"]) {
        close(wsp.mean(mine.samples(metric, scheme, 10)), wsp.mean(theirs[metric]), 0.01);
      }
    }

    // Many short rounds, so that each side gets some in which nothing else runs.
    const [trials, peerTrials] = [12_288, 4096];
    const ours = (scheme) => async () =>
      (await seconds(() => wsp.sweep({ params: { ...params, trials }, schemes: [scheme], threads: 1 }))) /
      trials;
    const numpy = (wspOnly, chunkTrials) => async () =>
      (await peer.ask("timed_trials", params, { trials: peerTrials, chunkTrials, wspOnly })).seconds /
      peerTrials;
    // The peer gets the chunk size that suits this machine.
    const chunks = [128, 256, 512, 1024, 2048];
    const tuned = async (wspOnly) => {
      const times = await best(
        10,
        chunks.map((chunk) => numpy(wspOnly, chunk)),
      );
      return numpy(wspOnly, chunks[times.indexOf(Math.min(...times))]);
    };
    const [tables, same, wspOnly] = await best(100, [
      ours("exhaustive"),
      await tuned(false),
      await tuned(true),
    ]);
    row("One trial at 10 × 10, `exhaustive`, one core", tables, "NumPy + SciPy", same, 3, 10);
    row("… against a peer that skips θ, SE and WSEE", tables, "NumPy + SciPy, WSP only", wspOnly);
    row("… with `newton-exact`", (await best(30, [ours("newton-exact")]))[0], "NumPy + SciPy", same);
  },

  async threads() {
    const trials = 250_000;
    const summaries = [];
    const run = (threads) => () =>
      seconds(
        async () =>
          (summaries[threads] = await wsp.sweep({
            params: { ...params, trials },
            schemes: ["newton"],
            threads,
          })),
      );
    const [one, two] = await best(7, [run(1), run(2)]);
    assert.deepEqual(summaries[2].summary("wspW"), summaries[1].summary("wspW"));
    row(`A sweep of ${trials} trials on 2 threads`, two, "one thread", one, 1.7, 1.9);
  },

  async large() {
    const network = wsp.mixedDrop(sized(4000));
    const theirs = await peer.ask("network", params, network);
    const mine = wsp.solve(network, params);
    assert.equal(mine.pairs.length, theirs.pairs);
    close(mine.wspW, theirs.wspW);
    const [ours] = await best(5, [() => seconds(() => wsp.solve(network, params))]);
    row("4,000 × 4,000, mixed QoS and weights", ours, "NumPy + SciPy", theirs.seconds, 50, 500);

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
    const flat = matrices.map((matrix) => Float64Array.from(matrix.flat()));
    matrices.forEach((matrix, i) => {
      const total = (pairs) => pairs.reduce((sum, [m, n]) => sum + matrix[m][n], 0);
      close(total([...minCostMatching(flat[i], 10, 10).entries()]), total(munkres(matrix)));
    });
    const [ours, library] = await best(10, [
      () => seconds(() => flat.map((costs) => minCostMatching(costs, 10, 10))),
      () => seconds(() => matrices.map((matrix) => munkres(matrix))),
    ]);
    row("Kuhn–Munkres alone at 10 × 10", ours / flat.length, "the package `munkres`", library / flat.length);
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections);
try {
  for (const name of chosen)
    assert.ok(name in sections, `No section "${name}". Known: ${Object.keys(sections).join(", ")}.`);
  const { versions } = await peer.ask("versions", params);
  console.log(
    `${cpus()[0].model}, ${availableParallelism()} cores; Node ${process.versions.node}, ${versions}\n`,
  );
  console.log("| Work | wsp-lab | Peer | Peer's time | Ratio | Target |\n|---|---|---|---|---|---|");
  for (const name of chosen) await sections[name]();
} finally {
  peer.stop();
}
