// Powers in watts or mW where dBm belong.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { batchScheme } from "../../dist/engine/batch/allocator.js";
import { newFolder, wspWith } from "../helpers/files.mjs";
import { noPython } from "../helpers/jupyter.mjs";
import { python } from "../helpers/python.mjs";

const lte = (changes) =>
  wsp.parameters("lte", {
    trials: 40,
    primaryCount: 3,
    secondaryCount: 3,
    primaryQos: 1,
    secondaryQos: 1,
    ...changes,
  });
const inMw = (powerDbm) => 10 ** (powerDbm / 10);
const inW = (powerDbm) => inMw(powerDbm) / 1000;
const unitWarning = ({ warnings }) => warnings.find((warning) => /watts|mW/.test(warning)) ?? "";
/** Spread evenly from 0 to 1. */
const spread = (index) => ((index + 1) * 0.6180339887) % 1;

/** Primary m takes secondary m with θ = 1/2. `power` gets the dBm that a link needs, the link's index and its side. */
function scheme(power) {
  function allocateNow({ batch: { byNetwork, shared }, problem: { params } }) {
    const { shape, values } = byNetwork.primary_gain_db;
    const array = (value) => ({ shape, values: values.map((_, i) => value(i)) });
    const neededDbm = (side, i) =>
      10 * Math.log10(2 ** (2 * byNetwork[`${side}_qos`].values[i]) - 1) +
      shared[side === "primary" ? "noise_dbm" : "secondary_noise_dbm"].values[0] -
      byNetwork[`${side}_gain_db`].values[i];
    const powers = (side) =>
      array((i) => power(Math.min(Math.max(neededDbm(side, i), params.minPowerDbm), 10), i, side));
    const arrays = {
      partner: array((i) => i % shape[1]),
      theta: array(() => 0.5),
      primary_power_dbm: powers("primary"),
      secondary_power_dbm: powers("secondary"),
    };
    return { arrays, givenNames: Object.keys(arrays) };
  }
  return batchScheme("mine", {
    path: "mine",
    allocateNow,
    allocate: async (request) => allocateNow(request),
  });
}

const warningInSweep = async (power, changes) =>
  unitWarning(await wsp.sweep({ params: lte(changes), schemes: [scheme(power)] }));

/** Two pairs whose links need these powers. */
function warningInSolve(power, neededDbm) {
  const params = lte({
    handsetNoiseFigureDb: 0,
    baseStationNoiseFigureDb: 0,
  });
  const noiseDbm = -174 + 10 * Math.log10(params.bandwidthHz) + params.noiseFigureDb;
  const links = neededDbm.map((dbm) => ({ gainDb: 10 * Math.log10(3) + noiseDbm - dbm, qos: 1, weight: 1 }));
  const network = { primaries: links.slice(0, 2), secondaries: links.slice(2) };
  return unitWarning(wsp.solve(network, params, scheme(power)));
}

test("powers in watts or mW get a warning", async () => {
  const mistakes = {
    "fixed watts": (_, i, side) => (side === "primary" ? 0.1 : 0.02),
    "the highest power in watts": () => 0.2,
    "the needed watts": inW,
    "a microwatt in watts": () => 1e-6,
    "a level of the grid in mW": () => inMw(7),
  };
  for (const [name, power] of Object.entries(mistakes))
    assert.match(await warningInSweep(power), /"mine" gives primary_power_dbm and secondary_power_dbm/, name);
  // The primaries mostly send 10 mW here, which no reader could tell from 10 dBm.
  for (const power of [inMw, (dbm, i) => inMw(dbm + 3 * spread(i))])
    assert.match(await warningInSweep(power), /secondary_power_dbm from/);
  assert.match(
    await warningInSweep((dbm, i, side) => (side === "primary" ? dbm : inW(dbm))),
    /gives secondary_power_dbm from/,
  );
  assert.match(warningInSolve(inMw, [2.3, 4.4, -1.7, 0.6]), /looks like mW,/);
  assert.match(warningInSolve(inW, [-23.3, -24.4, -31.7, -30.6]), /looks like watts,/);
  assert.match(warningInSolve(inW, [2.3, 4.4, -1.7, 0.6]), /looks like watts,/);
});

test("powers in dBm get none, also near 0 dBm", async () => {
  const honest = {
    needed: (dbm) => dbm,
    "needed, but at least 0": (dbm) => Math.max(0, dbm),
    "needed, but at least 0.1": (dbm) => Math.max(0.1, dbm),
    zero: () => 0,
    "0 with a rounding error": () => 2 ** -20,
    one: () => 1,
    half: () => 0.5,
    "10 and 0.1": (_, i, side) => (side === "primary" ? 10 : 0.1),
    "around 0": (_, i) => 0.1 * spread(i) - 0.05,
    "from 0 to 1": (_, i) => spread(i),
    "from 0 to 23": (_, i) => 23 * spread(i),
  };
  for (const [name, power] of Object.entries(honest)) assert.equal(await warningInSweep(power), "", name);
  assert.equal(await warningInSweep(() => 0.1, { powerStepDb: 0.1 }), "");
  assert.equal(
    warningInSolve((dbm) => dbm, [0.004, 0.008, 0.05, 0.1]),
    "",
  );
});

test("a file of answers in watts gets the warning", { skip: noPython }, async () => {
  const cwd = newFolder();
  await wspWith({ cwd }, "drops", "--preset=lte", "-p", "trials=10", "--out=labelled.npz");
  await python(
    cwd,
    `answer = dict(np.load("labelled.npz"))
for name in ["primary_power_dbm", "secondary_power_dbm"]:
    answer[name] = (10 ** (answer[name] / 10 - 3)).astype("float32")
np.savez("watts.npz", **{name: answer[name] for name in ["key", "partner", "theta", "primary_power_dbm", "secondary_power_dbm"]})`,
  );
  const params = wsp.parameters("lte", { trials: 10 });
  const sweepOf = (name) => wsp.sweep({ params, schemes: [join(cwd, name)] });
  assert.match(unitWarning(await sweepOf("watts.npz")), /looks like watts/);
  assert.equal(unitWarning(await sweepOf("labelled.npz")), "");
});
