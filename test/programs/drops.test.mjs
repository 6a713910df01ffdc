// wsp drops, as NumPy, SciPy and Octave read its files.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { drops } from "../helpers/drops.mjs";
import { newFolder, read, run, until, wspUnder, wspWith } from "../helpers/files.mjs";
import { noPython } from "../helpers/jupyter.mjs";
import { close } from "../helpers/oracle.mjs";
import { noOctave, python } from "../helpers/python.mjs";

/** NaN comes as null. */
async function arraysIn(cwd, name) {
  const code = `data = np.load("${name}")\nprint(json.dumps({name: data[name].tolist() for name in data}).replace("NaN", "null"))`;
  return JSON.parse(await python(cwd, code));
}

test(
  "a file holds the networks that a sweep shows its schemes, their weights and the optimum",
  { skip: noPython },
  async () => {
    for (const changes of [{}, { sampling: "deep-fades", estimationError: 0.05 }, { sampling: "adaptive" }]) {
      const cwd = newFolder();
      const settings = { ...changes, trials: 40, primaryCount: 4 };
      await drops(cwd, "set.npz", { ...settings, secondaryCount: "3,6" });
      const shown = { 3: [], 6: [] };
      const watch = (table) => {
        shown[table.secondaryCount].push(table.network.secondaries.map(({ gainDb }) => gainDb));
        return wsp.optimalMatching(table);
      };
      const schemes = [wsp.defineScheme({ name: "watching", rule: wsp.exhaustive, matchPairs: watch })];
      const result = await wsp.sweep({ params: wsp.parameters("lte", settings), schemes, values: [3, 6] });
      for (const [index, count] of [3, 6].entries()) {
        const file = await arraysIn(cwd, `set-${index + 1}.npz`);
        assert.deepEqual(file.secondary_gain_db, shown[count].slice(-40)); // A pilot run comes first.
        const samples = result.weightedSamples("wspW", "watching", count);
        assert.deepEqual(
          file.trial_weight,
          samples.map(({ weight }) => weight),
        );
        assert.deepEqual(
          file.wsp_w,
          samples.map(({ value }) => value ?? 0),
        );
        assert.deepEqual([file.format_version, file.secondary_count, file.modes], [1, count, "overlay"]);
        close(file.noise_dbm, -174 + 10 * Math.log10(180_000) + 7);
      }
    }
  },
);

test(
  "the labels of overlay are the solver's answers, also where no pair is served",
  { skip: noPython },
  async () => {
    for (const more of [
      {},
      { primaryQos: 9, secondaryQos: 9 },
      { idle: "allowed" },
      { unmatchedPrimary: "alone" },
    ]) {
      const cwd = newFolder();
      const changes = { primaryCount: 5, secondaryCount: 3, trials: 30, ...more };
      await drops(cwd, "set.npz", changes);
      const file = await arraysIn(cwd, "set.npz");
      const params = wsp.parameters("lte", changes);
      for (let row = 0; row < 30; row++) {
        const { pairs, wspW, objectiveValue } = wsp.solve(wsp.drop(params, row), params, wsp.exhaustive);
        close(file.wsp_w[row], wspW);
        assert.equal(file.objective_value[row] === null, objectiveValue === null);
        assert.equal(file.partner[row].filter((n) => n >= 0).length, pairs.length);
        for (const { primaryIndex: m, secondaryIndex: n, theta, primaryPowerDbm, secondaryPowerDbm } of pairs)
          assert.deepEqual(
            [file.partner, file.theta, file.primary_power_dbm, file.secondary_power_dbm].map(
              (array) => array[row][m],
            ),
            [n, theta, primaryPowerDbm, secondaryPowerDbm],
          );
      }
    }
  },
);

test(
  "the labels of several modes are the solver's answer, and the cross gains the drop's",
  { skip: noPython },
  async () => {
    const cwd = newFolder();
    const changes = {
      modes: "overlay,relay",
      objective: "sum-rate",
      fadingAcrossBlocks: "independent",
      primaryCount: 4,
      secondaryCount: 3,
      trials: 6,
    };
    await drops(cwd, "set.npz", changes, "--first-trial=100");
    const file = await arraysIn(cwd, "set.npz");
    const params = wsp.parameters("lte", changes);
    for (let row = 0; row < 6; row++) {
      const network = wsp.drop(params, 100 + row);
      const { pairs, objectiveValue } = wsp.solve(network, params);
      close(file.objective_value[row], objectiveValue);
      assert.equal(file.partner[row].filter((n) => n >= 0).length, pairs.length);
      for (const { primaryIndex: m, secondaryIndex: n, mode, theta, relayPowerDbm } of pairs) {
        const { byPrimary } = network.secondaries[n];
        assert.deepEqual(
          [file.partner, file.mode, file.theta, file.relay_power_dbm].map((array) => array[row][m]),
          [n, Number(mode === "relay"), theta, relayPowerDbm],
        );
        assert.deepEqual(
          [file.between_transmitters_db, file.secondary_block_gain_db].map((array) => array[row][m][n]),
          [byPrimary.betweenTransmittersDb[m], byPrimary.gainDb[m]],
        );
      }
    }
  },
);

test(
  "a key uses all its bits, follows the parameters, and is the same in every release",
  { skip: noPython },
  async () => {
    const cwd = newFolder();
    await drops(cwd, "set.npz", { trials: 3000, maxPowerDbm: "23,20" });
    await drops(cwd, "job.npz", { trials: 2 }, "--first-trial=2500");
    const keysIn = async (name) => JSON.parse(await python(cwd, `print(np.load("${name}")["key"].tolist())`));
    const [keys, others, ofJob] = await Promise.all(["set-1.npz", "set-2.npz", "job.npz"].map(keysIn));
    assert.equal(new Set([...keys, ...others]).size, 6000);
    for (let bit = 0; bit < 52; bit++)
      close(wsp.mean(keys.map((key) => Math.floor(key / 2 ** bit) % 2)), 0.5, 0.1);
    assert.deepEqual(ofJob, keys.slice(2500, 2502));
    assert.equal(keys[0], 521070288216962);
  },
);

test("SciPy and Octave load the same arrays from a .mat file", { skip: noPython || noOctave }, async () => {
  const cwd = newFolder();
  const changes = {
    modes: "overlay,noma",
    rateModel: "cqi-64qam",
    primaryCount: 2,
    secondaryCount: 3,
    trials: 1200,
  };
  await Promise.all(["set.npz", "set.mat"].map((out) => drops(cwd, out, changes)));
  const octave = await run(
    "octave",
    ["-q", "--eval", "all = load('set.mat'); save('again.mat', '-struct', 'all', '-v7'); disp(all.modes)"],
    { cwd },
  );
  assert.equal(octave.stdout, "overlay,noma\n");
  const compared = await python(
    cwd,
    `import zipfile
assert zipfile.ZipFile("set.npz").testzip() is None
data = np.load("set.npz")
for path in ["set.mat", "again.mat"]:
    other = scipy.io.loadmat(path, squeeze_me=True)
    for name in data:
        if data[name].dtype.kind != "U" or data[name] != "":
            np.testing.assert_array_equal(other[name], data[name], name)
print(len(data.files))`,
  );
  assert.ok(Number(compared) > 60);
});

test("a bad request, a full disk and an interrupt leave the earlier file", async () => {
  const cwd = newFolder();
  await drops(cwd, "set.npz", { trials: 2 });
  const out = join(cwd, "set.npz");
  const earlier = read(out);
  for (const [args, message] of [
    [["--out=set.csv"], /must end in \.npz, for NumPy, or in \.mat/],
    [["--out=set.npz", "--first-trial=-1"], /--first-trial = -1/],
    [["--out=set.npz", "-p", "trials=9000000"], /too many .* --first-trial/],
    [
      ["--out=set.npz", "-p", "sampling=adaptive", "-p", "trials=10", "--first-trial=10"],
      /at least 1000 trials/,
    ],
  ]) {
    const { status, stderr } = await wspWith({ cwd }, "drops", ...args);
    assert.equal(status, 1);
    assert.match(stderr, message);
  }
  assert.match((await wspUnder("-f 100", ["drops", "--out", out])).stderr, /size limit/);
  const long = wspWith({ cwd }, "drops", "--out=set.npz", "-p", "modes=relay", "-p", "trials=1000000");
  await until(() => long.output.stderr.includes("networks"), "the first batch");
  long.child.kill("SIGINT");
  assert.equal((await long).status, 130);
  assert.deepEqual([readdirSync(cwd), read(out)], [["set.npz"], earlier]);
});
