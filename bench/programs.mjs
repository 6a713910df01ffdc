// Labelled networks to a file, and a Python scheme in a sweep.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import * as wsp from "wsp-lab";
import { close } from "../test/helpers/oracle.mjs";
import { best, digits, limitRow, row, seconds, verdict } from "./measure.mjs";
import { peerPython } from "./peer.mjs";

const params = wsp.parameters("calibrated");
const NETWORKS = 1_000_000;

/** Runs the whole command, and returns the peak memory of its two processes in MB. */
function writeDrops(out, trials) {
  const report =
    "data:text/javascript,process.on('exit',()=>console.log(process.resourceUsage().maxRSS/1024))";
  const command = ["bin/wsp.js", "drops", "--preset=calibrated", "-p", `trials=${trials}`, "--out", out];
  const printed = execFileSync(process.execPath, ["--import", report, ...command], { stdio: "pipe" });
  const [writerMb, commandMb] = String(printed).trim().split("\n").slice(-2).map(Number);
  return writerMb + commandMb;
}

async function labelledNetworks(peer, folder) {
  const [ours, theirs] = ["ours.npz", "theirs.npz"].map((name) => join(folder, name));
  writeDrops(ours, 2000);
  assert.ok((await peer.ask("check_labels", params, { path: ours })).largestError < 1e-9);
  const peerRun = (trials, chunkTrials) => async () =>
    (await peer.ask("labelled_file", params, { trials, chunkTrials, path: theirs })).seconds;
  const chunks = [128, 256, 512, 1024, 2048];
  const chunkTimes = await best(
    3,
    chunks.map((size) => peerRun(8192, size)),
  );
  let peakMb;
  const [oursS, peerS] = await best(2, [
    () => seconds(() => (peakMb = writeDrops(ours, NETWORKS))),
    peerRun(NETWORKS, chunks[chunkTimes.indexOf(Math.min(...chunkTimes))]),
  ]);
  row("A million labelled 10 × 10 networks to a file", oursS, "NumPy + SciPy", peerS, 3);
  console.log(`| … peak memory | ${digits(peakMb)} MB | | | | ${verdict(peakMb < 1000, "under 1 GB")} |`);
}

/** The scheme adds up the time inside its own `allocate`, during the sweep that is timed. */
async function pythonScheme(label, module, trials, folder, isTarget) {
  const path = join(folder, `timed_${module}.py`);
  writeFileSync(
    path,
    `import sys, time
sys.dont_write_bytecode = True
sys.path += ${JSON.stringify([resolve("examples"), resolve("bench")])}
import ${module}
def allocate(batch):
    started = time.perf_counter()
    answer = ${module}.allocate(batch)
    with open("times.txt", "a") as times:
        print(time.perf_counter() - started, file=times)
    return answer
`,
  );
  const checked = await wsp.sweep({ params, schemes: ["exhaustive", path] });
  if (isTarget) close(...checked.table("wspW").map(({ mean }) => mean));
  const runs = [];
  for (let round = 0; round < 3; round++) {
    writeFileSync(join(folder, "times.txt"), "");
    const sweepS = await seconds(() => wsp.sweep({ params: { ...params, trials }, schemes: [path] }));
    const times = readFileSync(join(folder, "times.txt"), "utf8").trim().split("\n");
    runs.push([sweepS, times.reduce((sum, time) => sum + Number(time), 0)]);
  }
  const [sweepS, ownS] = runs.reduce((a, b) => (b[0] < a[0] ? b : a));
  limitRow(label, sweepS / trials, "its own time", ownS / trials, isTarget ? 1.5 : undefined);
}

export async function programs(peer) {
  process.env.WSP_PYTHON = peerPython();
  const folder = mkdtempSync(join(tmpdir(), "wsp-bench-"));
  try {
    await labelledNetworks(peer, folder);
    await pythonScheme("A trial of a Python scheme: the NumPy + SciPy peer", "peer", 100_000, folder, true);
    await pythonScheme("… `examples/exact.py`", "exact", 30_000, folder, true);
    await pythonScheme(
      "… `examples/sorted_pairs.py`, which only sorts",
      "sorted_pairs",
      100_000,
      folder,
      false,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
