// A parameter that does nothing says so, and one that is said to do nothing changes no number.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { newFile, newFolder, wsp as command } from "../helpers/files.mjs";
import { exampleFile } from "../helpers/problems.mjs";

const SMALL = { trials: 5, primaryCount: 3, secondaryCount: 3 };
const needlessIn = ({ warnings }) =>
  warnings.flatMap((warning) => /^(\w+) does nothing here/.exec(warning)?.[1] ?? []);

async function sweepOf(changes, schemes = ["exhaustive"], options = {}) {
  const result = await wsp.sweep({
    params: wsp.parameters("lte", { ...SMALL, ...changes }),
    schemes,
    ...options,
  });
  return { warnings: result.warnings, means: result.table().map(({ mean }) => mean) };
}

test("a sweep names a parameter exactly where that parameter changes nothing", async () => {
  // The parameter, a setting in which it does nothing, and one in which it counts.
  for (const [name, value, without, within] of [
    ["csiDelayS", 0.01, {}, { dopplerHz: 20 }],
    ["dopplerHz", 20, { csiDelayS: 0 }, {}],
    ["secondaryRangeM", 20, { fixedDistanceM: 100 }, {}],
    ["cellRadiusM", 100, { fixedDistanceM: 100 }, { fixedDistanceM: 20, modes: "underlay" }],
    ["ricianKDb", 3, { losFading: "rician" }, { losFading: "rician", lineOfSight: "always" }],
    ["shadowingScale", 0.5, {}, { primaryChannel: "macro" }],
    ["shadowingDb", 4, { primaryChannel: "macro", shadowingScale: 0 }, {}],
    ["thetaStep", 0.2, { modes: "noma" }, { modes: "noma,relay" }],
    ["sleepPowerW", 0.01, { modes: "underlay" }, { modes: "relay" }],
    ["idle", "allowed", { modes: "relay", circuitPowerW: 0.1 }, { circuitPowerW: 0.1 }],
  ]) {
    const [needless, needed] = [
      await sweepOf({ ...without, [name]: value }),
      await sweepOf({ ...within, [name]: value }),
    ];
    assert.ok(needlessIn(needless).includes(name), name);
    assert.deepEqual(needless.means, (await sweepOf(without)).means, name);
    assert.deepEqual(needlessIn(needed), [], name);
    assert.notDeepEqual(needed.means, (await sweepOf(within)).means, name);
  }
});

test("frameCorrelation does nothing in a sweep of our drops, and sampling nothing in a lifetime", async () => {
  const changes = { frameCorrelation: 0.9 };
  const correlated = await sweepOf(changes);
  assert.deepEqual(
    [needlessIn(correlated), correlated.means],
    [["frameCorrelation"], (await sweepOf({})).means],
  );
  assert.deepEqual(needlessIn(await sweepOf({}, ["newton"], { grid: { frameCorrelation: [0, 0.5] } })), [
    "frameCorrelation",
  ]);
  const networks = (params, trial) => wsp.frames(params, trial).next().value;
  assert.deepEqual(needlessIn(await sweepOf(changes, ["exhaustive"], { networks })), []);
  const params = wsp.parameters("lte", { ...changes, sampling: "deep-fades" });
  assert.deepEqual(needlessIn(wsp.lifetime({ params, batteryJ: 1, frames: 2 })), ["sampling"]);
});

test("a scheme's parameter needs that scheme, or one of the user's own, also in parameters made by hand", async () => {
  const changes = { newtonTolerance: 0.1 };
  assert.deepEqual(needlessIn(await sweepOf(changes, ["newton-exact", "random"])), ["newtonTolerance"]);
  assert.deepEqual(needlessIn(await sweepOf(changes, ["exhaustive", "newton"])), []);
  assert.deepEqual(
    needlessIn(await sweepOf(changes, [{ name: "random", solvePair: wsp.newton.solvePair }])),
    [],
  );
  const params = wsp.parameters("urban-macro");
  assert.deepEqual(needlessIn(wsp.solve(wsp.drop(params), { ...params })), []);
  assert.deepEqual(needlessIn(wsp.solve(wsp.drop(params), { ...params, drlPolicyFile: "mine.json" })), [
    "drlPolicyFile",
  ]);
});

test("the schemes that pass over an idle share or the objective are named", async () => {
  const schemes = ["exhaustive", "newton", "wsee", "random", "greedy", "full-power"];
  const about = async (name, changes) =>
    (await sweepOf(changes, schemes)).warnings
      .filter((warning) => warning.startsWith(name))
      .map((warning) => warning.split(":")[0]);
  assert.deepEqual(await about("idle", { idle: "allowed" }), [
    "idle = allowed does nothing for the pairs of newton, random, full-power",
  ]);
  assert.deepEqual(await about("objective", { objective: "sum-rate" }), [
    "objective changes only the matching of newton, full-power",
    "objective does nothing for the choices of wsee, random",
  ]);
  assert.equal(
    (await about("objective", { objective: "wsee" }))[1],
    "objective does nothing for the choices of random",
  );
  assert.deepEqual(await about("objective", {}), []);
});

/** The parameters that a command says do nothing, and what it printed. */
async function runWith(args, settings) {
  const { status, stdout, stderr } = await command(
    ...args,
    ...settings.flatMap((setting) => ["-p", setting]),
  );
  assert.equal(status, 0, stderr);
  return {
    named: [...stderr.matchAll(/^Warning: (\w+) does nothing here/gm)].map(([, name]) => name).sort(),
    stdout,
    stderr,
  };
}

test("wsp solve names what cannot change the links of a file", async () => {
  const settings = ["estimationError=0.1", "pathLossExponent=3", "primaryQos=2", "seed=5", "trials=7"];
  const solving = (rows, ...more) => ["solve", newFile("links.csv", rows), "--preset=lte", ...more];
  const measured = solving("role,gain_db,qos\nprimary,-100,1\nsecondary,-80,1");
  const [changed, plain, modelled] = await Promise.all([
    runWith(measured, settings),
    runWith(measured, []),
    runWith(solving("role,distance_m\nprimary,100\nsecondary,20", "--scheme=random"), settings),
  ]);
  assert.deepEqual(changed.named, ["estimationError", "pathLossExponent", "primaryQos", "seed", "trials"]);
  assert.deepEqual([changed.stdout, plain.named], [plain.stdout, []]);
  assert.deepEqual(modelled.named, ["estimationError", "trials"]);
});

test("wsp drops, train and fit name what they do not read, and drops what its labels leave out", async () => {
  const out = (name) => ["--out", join(newFolder(), name)];
  const small = ["trials=2", "primaryCount=1", "secondaryCount=1", "powerStepDb=20", "thetaStep=0.2"];
  const ownMode = [`modes=${exampleFile("superposition")}`, "unmatchedPrimary=alone"];
  const losses = newFile("losses.csv", "distance_m,path_loss_db\n10,61\n30,74\n100,92\n300,105");
  const [fit, drops, training] = await Promise.all([
    runWith(["fit", losses], ["baseStationGainDbi=8", "handsetHeightM=2"]),
    runWith(
      ["drops", ...out("a.npz")],
      [...small, ...ownMode, "frameCorrelation=0.7", "precisionShare=0.1", "schemes=newton"],
    ),
    runWith(["train", "--steps=1", ...out("policy.json")], ["circuitPowerW=0.1", "secondaryQos=3"]),
  ]);
  assert.deepEqual(drops.named, ["frameCorrelation", "precisionShare", "schemes"]);
  assert.match(drops.stderr, /whatever the physics of the mode "superposition"/);
  assert.deepEqual(fit.named, ["baseStationGainDbi"]);
  assert.deepEqual(training.named, ["circuitPowerW"]);
});

test("solve says that it takes its gains for the estimate, unless the knowledge is named", () => {
  const solvedUnder = (changes) => {
    const params = wsp.parameters("lte", { estimationError: 0.3, ...changes });
    return wsp.solve(wsp.drop(params), params);
  };
  assert.deepEqual([needlessIn(solvedUnder({})), solvedUnder({}).qosViolations], [["estimationError"], 0]);
  for (const changes of [{ knowledge: "estimated" }, { outageTarget: 0.1 }])
    assert.deepEqual(needlessIn(solvedUnder(changes)), []);
});
