// What wsp drops refuses, what it replaces, and how it stops.
import assert from "node:assert/strict";
import { copyFileSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { readArrayFile } from "../../dist/files/arrays/array-file.js";
import { Target } from "../../dist/files/arrays/targets.js";
import { labelledDrops, layoutOfDrops } from "../../dist/experiment/drops.js";
import { buildPlan } from "../../dist/experiment/plan.js";
import { drops, flagsOf, startDrops } from "../helpers/drops.mjs";
import { newFile, newFolder, newNotebook, read, run, snapshot, until, wspWith } from "../helpers/files.mjs";
import { noPython } from "../helpers/jupyter.mjs";
import { noOctave, python } from "../helpers/python.mjs";

const SMALL = { trials: 3, primaryCount: 2, secondaryCount: 2 };
const posix = { skip: process.platform === "win32" };

/** A mode's file. `onPair` is code that runs for each pair, and `parameters` has the definitions of its own. */
function modeFile(onPair, parameters = {}) {
  return newFile(
    "mode.js",
    `const [fs, wsp] = [require("fs"), require("wsp-lab")];
    module.exports = {
      name: "own",
      fields: wsp.MODES.overlay.fields,
      parameters: Object.entries(${JSON.stringify(parameters)}).map((entry) => wsp.defineParameter(...entry)),
      candidates() { ${onPair}; return [{ theta: 0.5, primaryPowerDbm: 23, secondaryPowerDbm: 23 }]; },
      evaluate: wsp.MODES.overlay.evaluate,
    };`,
  );
}

const NO_WORK = 'throw new Error("The work has started.")';
const number = (value) => ({ value, meaning: "A number", min: 0, max: 9 });
const word = (value) => ({ value, meaning: "A word", choices: [value] });

async function assertRefused(cwd, running, message) {
  const before = snapshot(cwd);
  const { status, stderr } = await running();
  assert.match(stderr, message);
  assert.deepEqual([status, snapshot(cwd)], [1, before]);
}

/** A copy of our .mat file with the header of release 0.3.0, which has no checksum. */
function withoutChecksum(cwd, from, to) {
  newFile(
    to,
    readFileSync(join(cwd, from)).fill(" ", "MATLAB 5.0 MAT-file, written by wsp-lab".length, 116),
    cwd,
  );
}

test(
  "only a file that wsp drops wrote, and nobody has changed, is replaced",
  { skip: noPython || noOctave },
  async () => {
    const cwd = newFolder();
    await Promise.all(["ours.npz", "ours.mat"].map((out) => drops(cwd, out, SMALL)));
    withoutChecksum(cwd, "ours.mat", "older.mat");
    for (const [from, to] of [
      ["ours.npz", "added.npz"],
      ["ours.npz", "edited.npz"],
      ["ours.mat", "edited.mat"],
      ["ours.mat", "added.mat"],
      ["older.mat", "added-older.mat"],
      ["older.mat", "scipy-older.mat"],
    ])
      copyFileSync(join(cwd, from), join(cwd, to));
    await python(
      cwd,
      `import zipfile
data = dict(np.load("ours.npz"))
np.savez("saved.npz", **{**data, "theta": data["theta"] / 2})
scipy.io.savemat("saved.mat", data)
np.savez("own.npz", weights=[1, 2])
with zipfile.ZipFile("added.npz", "a") as archive, archive.open("mine.npy", "w") as member:
    np.save(member, data["theta"])
with open("scipy-older.mat", "ab") as file:
    scipy.io.savemat(file, {"my_theta": data["theta"]})
for name in ["edited.npz", "edited.mat"]:
    whole = open(name, "rb").read()
    open(name, "wb").write(whole.replace(data["wsp_w"].tobytes(), (2 * data["wsp_w"]).tobytes()))`,
    );
    const append = "score = 3; save -append -v7 added.mat score; save -append -v6 added-older.mat score";
    await run("octave", ["-q", "--eval", append], { cwd });
    newFile("empty.npz", "", cwd);
    newFile("text.mat", "my notes", cwd);
    const replaceable = ["empty.npz", "older.mat", "ours.mat", "ours.npz"];
    assert.equal(readdirSync(cwd).length, 14);
    for (const name of readdirSync(cwd)) {
      const check = () => new Target(join(cwd, name)).checkReplaceable();
      if (replaceable.includes(name)) check();
      else
        assert.throws(check, /^(saved|added)/.test(name) ? /was changed after/ : /would be replaced/, name);
    }
    await drops(cwd, "older.mat", { ...SMALL, trials: 4 });
    assert.equal(readArrayFile(join(cwd, "older.mat")).get("key").values.length, 4);
  },
);

test("a user's file is refused before any work, also under a number and with a notebook", async () => {
  const cwd = newFolder();
  newFile("set-2.npz", "mine", cwd);
  const changes = { ...SMALL, modes: modeFile(NO_WORK), sampling: "adaptive" };
  const notebook = newNotebook("study", [NO_WORK]);
  for (const running of [
    () => startDrops(cwd, "set-2.npz", changes),
    () => startDrops(cwd, "set.npz", { ...changes, secondaryCount: "2,3" }),
    () => wspWith({ cwd }, "drops", notebook, "--out=set.npz"),
  ])
    await assertRefused(cwd, running, /set-2\.npz was not written by wsp drops.* choose another --out/);
});

test("answers that are saved under the name while the work goes on stay", async () => {
  const cwd = newFolder();
  const modes = modeFile('fs.writeFileSync("set.mat", "answers")');
  const { status, stderr } = await startDrops(cwd, "set.mat", { ...SMALL, modes });
  assert.match(stderr, /would be replaced/);
  assert.deepEqual([status, snapshot(cwd)], [1, { "set.mat": "answers" }]);
});

test("the layout that is checked before the work is that of the networks", () => {
  const rowShapes = ({ byNetwork }) =>
    Object.entries(byNetwork).map(([name, { shape }]) => [name, shape.slice(1)]);
  for (const modes of ["overlay", "underlay", "overlay,relay,noma"])
    for (const fadingAcrossBlocks of wsp.PARAMETERS.fadingAcrossBlocks.choices)
      for (const more of [
        {},
        { estimationError: 0.1 },
        { sampling: "deep-fades" },
        { knowledge: "feedback" },
      ]) {
        const params = wsp.parameters("lte", { ...SMALL, modes, fadingAcrossBlocks, ...more });
        const plan = buildPlan(params, { secondaryCount: [1, 3] }, 1, false);
        plan.paramsAt.forEach((atPoint, point) => {
          const [layout, batch] = [layoutOfDrops(atPoint), labelledDrops(plan, point, 0, 1)];
          assert.deepEqual([rowShapes(layout), layout.shared], [rowShapes(batch), batch.shared]);
        });
      }
});

test("what is too large at any point is refused before the first file", async () => {
  const cwd = newFolder();
  const modes = modeFile(NO_WORK);
  const smallDisk = newFile(
    "disk.cjs",
    'require("fs").statfsSync = () => ({ blocks: 9, bfree: 1, bsize: 1e6 });',
  );
  for (const [changes, message, NODE_OPTIONS] of [
    [{ modes: "noma", primaryCount: 5000, secondaryCount: "1,5000" }, /1000 networks are too many for set-2/],
    [{ modes, primaryCount: 6000, secondaryCount: "1,6000", trials: 1 }, /6000 × 6000 links are too many/],
    [
      { objective: "max-min", primaryCount: 2, secondaryCount: "1,200000", trials: 1 },
      /levels of θ are too many/,
    ],
    [{ thetaStep: 0.001, secondaryCount: "1,300000", trials: 1 }, /levels of θ are too many/],
    [
      { modes: "noma", primaryCount: 5000, secondaryCount: "1,5000", trials: 1 },
      /One network of 5000 × 5000 links takes \d+ MB/,
      "--max-old-space-size=100",
    ],
    [
      { modes, secondaryCount: "10,11" },
      /set-2\.npz: the networks need 2 MB/,
      `-r ${JSON.stringify(smallDisk)}`,
    ],
  ]) {
    const options = { cwd, env: { ...process.env, NODE_OPTIONS } };
    await assertRefused(cwd, () => wspWith(options, "drops", "--out=set.npz", ...flagsOf(changes)), message);
  }
});

test("own parameters reach NumPy, SciPy and Octave whole", { skip: noPython || noOctave }, async () => {
  const cwd = newFolder();
  const longest = "n".repeat(63);
  const modes = modeFile("", { rule: word("θ-fair 公平 é"), wsp_w: number(7), [longest]: number(3) });
  await Promise.all(["set.npz", "set.mat"].map((out) => drops(cwd, out, { ...SMALL, modes })));
  await python(
    cwd,
    `for data in [np.load("set.npz"), scipy.io.loadmat("set.mat", squeeze_me=True)]:
    found = [str(data["rule"]), data["parameter_wsp_w"], data["wsp_w"].shape, data["${longest}"]]
    assert found == ["θ-fair 公平 é", 7, (3,), 3], found`,
  );
  const octave = await run("octave", ["-q", "--eval", "load set.mat; disp(rule)"], { cwd });
  assert.equal(octave.stdout, "θ-fair 公平 é\n");
  new Target(join(cwd, "set.mat")).checkReplaceable();
});

test("what MATLAB or SciPy could not read is refused before the work", async () => {
  const cwd = newFolder();
  for (const [parameters, message] of [
    [{ [`${"n".repeat(62)}W`]: number(1) }, /variable named n{62}_w: .* 63 characters/],
    [{ Kappa: number(1) }, /variable named _kappa/],
    [{ rule: word("𝜃") }, /beyond U\+FFFF/],
  ]) {
    const modes = modeFile(NO_WORK, parameters);
    await assertRefused(cwd, () => startDrops(cwd, "set.mat", { modes }), message);
  }
});

test("no array and no column replaces another whose name is the same in snake case", () => {
  const withNumbers = (...names) =>
    wsp.parameters("lte", { ownParameters: names.map((name) => wsp.defineParameter(name, number(1))) });
  const { fields, evaluate } = wsp.MODES.overlay;
  function withFields(...more) {
    const choice = { theta: 0.5, primaryPowerDbm: 23, secondaryPowerDbm: 23 };
    const candidates = () => [{ ...choice, ...Object.fromEntries(more.map((field) => [field, 1])) }];
    return wsp.parameters("lte", {
      modes: { name: "own", fields: [...fields, ...more], candidates, evaluate },
    });
  }
  for (const [params, message] of [
    [withNumbers("codeRate", "code_rate"), /"codeRate" and "code_rate" would both be written as code_rate/],
    [withNumbers("parameterKey", "key"), /Two arrays would have the name parameter_key/],
    [withFields("beamIndex", "beam_index"), /fields "beamIndex" and "beam_index"/],
    [withFields("key"), /would replace the array key/],
    [withFields("noiseDbm"), /would replace the array noise_dbm/],
    [withFields("wsp_w"), /would replace the array wsp_w/],
  ])
    assert.throws(() => layoutOfDrops(params), message);
  const params = withFields("gain_db");
  const network = wsp.drop(params, 0);
  const write = () =>
    wsp.writeAllocation(join(newFolder(), "out.csv"), network, wsp.solve(network, params), params);
  assert.throws(write, /columns "gainDb" and "gain_db"/);
});

/** A mode that runs `stuck` in its first pair, and a function that waits for that and gives the id of its process. */
function stuckMode(stuck = "for (;;);") {
  const marker = join(newFolder(), "stuck");
  const modes = modeFile(`fs.writeFileSync(${JSON.stringify(marker)}, String(process.pid)); ${stuck}`);
  return [modes, () => until(() => existsSync(marker) && Number(read(marker)), "the mode to start")];
}

test(
  "a signal stops one endless network, or the pilot run, and leaves no draft and no process",
  posix,
  async () => {
    for (const [signal, code, sampling, drafts] of [
      ["SIGINT", 130, "plain", 1],
      ["SIGTERM", 143, "adaptive", 0],
      ["SIGHUP", 129, "plain", 1],
    ]) {
      const [cwd, [modes, untilStuck]] = [newFolder(), stuckMode()];
      const running = startDrops(cwd, "set.mat", { modes, sampling });
      const processId = await untilStuck();
      assert.equal(readdirSync(cwd).length, drafts);
      running.child.kill(signal);
      const { status, stderr } = await running;
      assert.deepEqual([status, stderr, readdirSync(cwd)], [code, "", []]);
      assert.throws(() => process.kill(processId, 0), { code: "ESRCH" });
    }
  },
);

test("no draft is left if either process is killed, or the work hears Ctrl-C first", posix, async () => {
  for (const [signal, code, message] of [
    ["SIGKILL", 1, /ended by SIGKILL.*memory/],
    ["SIGINT", 130, /^$/],
  ]) {
    const [cwd, [modes, untilStuck]] = [newFolder(), stuckMode()];
    const running = startDrops(cwd, "set.npz", { modes });
    process.kill(await untilStuck(), signal);
    const { status, stderr } = await running;
    assert.match(stderr, message);
    assert.deepEqual([status, readdirSync(cwd)], [code, []]);
  }
  const cwd = newFolder();
  const running = startDrops(cwd, "set.npz", { modes: "relay", trials: 1_000_000 });
  await until(() => running.output.stderr, "the first batch");
  running.child.kill("SIGKILL");
  assert.match((await running).stderr, /its work stops/);
  assert.deepEqual(readdirSync(cwd), []);
});

test("with a notebook, Ctrl-C or too many trials leave no temporary folder", posix, async () => {
  const [cwd, temporary, [modes, untilStuck]] = [newFolder(), newFolder(), stuckMode()];
  function start(trials) {
    const params = `wsp.parameters("lte", ${JSON.stringify({ modes, trials })})`;
    const code = `import * as wsp from "wsp-lab";\nawait wsp.sweep({ params: ${params}, schemes: ["./answers/"] });`;
    const env = { ...process.env, TMPDIR: temporary };
    return wspWith({ cwd, env }, "drops", newNotebook("study", [code]), "--out=set.npz");
  }
  await assertRefused(cwd, () => start(9_000_000), /9000000 networks are too many/);
  const running = start(5);
  await untilStuck();
  running.child.kill("SIGINT");
  assert.deepEqual([(await running).status, readdirSync(cwd), readdirSync(temporary)], [130, [], []]);
});

test("numbered files of an earlier, longer list are named", async () => {
  const out = join(newFolder(), "set.npz");
  const write = (counts) =>
    wspWith({}, "drops", "--out", out, "-p", "trials=1", "-p", `secondaryCount=${counts}`);
  assert.equal((await write("1,2,3")).stderr, "");
  assert.match((await write("4,5")).stderr, /^Warning: .*older ones of such a name: [^,]*set-3\.npz\.\n$/);
});
