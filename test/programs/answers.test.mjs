// A file of answers as a scheme.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import * as wsp from "wsp-lab";
import { readArrayFile } from "../../dist/files/arrays/array-file.js";
import { drops } from "../helpers/drops.mjs";
import { newFile, newFolder, recordIn, run, wspWith } from "../helpers/files.mjs";
import { noPython } from "../helpers/jupyter.mjs";
import { atLeast, close } from "../helpers/oracle.mjs";
import { exampleFile } from "../helpers/problems.mjs";
import {
  ANSWER_EXACTLY,
  dropsCommandsIn,
  example,
  noOctave,
  python,
  schemePython,
} from "../helpers/python.mjs";

async function followAdvice(cwd, message, ending = ".npz") {
  for (const args of atLeast(1, dropsCommandsIn(message))) {
    const { status, stderr } = await wspWith({ cwd }, ...args.map((word) => word.replace(/\.mat$/, ending)));
    assert.equal(status, 0, stderr);
  }
}

const failureOf = (work) =>
  work.then(
    () => assert.fail("It ran."),
    ({ message }) => message,
  );

describe("a file of answers", { skip: noPython }, () => {
  test("is the optimum after the command in the message, over N and under any sampling or knowledge", async () => {
    for (const changes of [
      {},
      { sampling: "deep-fades" },
      { sampling: "adaptive" },
      { estimationError: 0.05, outageTarget: 0.1 },
    ]) {
      const cwd = newFolder();
      const options = {
        params: wsp.parameters("calibrated", { trials: 50, primaryCount: 4, ...changes }),
        schemes: ["exhaustive", "wsee", join(cwd, "answers")],
        values: [3, 5],
      };
      await followAdvice(cwd, await failureOf(wsp.sweep(options)));
      await python(cwd, ANSWER_EXACTLY);
      const result = await wsp.sweep(options);
      for (const count of [3, 5]) {
        const [own, best] = ["answers", "exhaustive"].map((scheme) => result.samples("wspW", scheme, count));
        atLeast(50, own).forEach((wspW, trial) => close(wspW, best[trial]));
      }
      assert.doesNotMatch(String(result.warnings), /Scheme "answers"/);
      assert.match(
        await failureOf(wsp.sweep({ ...options, params: { ...options.params, maxPowerDbm: 22 } })),
        /has no answer.*100 other networks/,
      );
    }
  });

  test("takes the labels of any modes, a user's too, and says that they are labels", async () => {
    const cwd = newFolder();
    const options = {
      params: wsp.parameters("lte", {
        trials: 8,
        primaryCount: 3,
        secondaryCount: 3,
        thetaStep: 0.2,
        powerStepDb: 7,
        idle: "allowed",
        circuitPowerW: 0.01,
      }),
      schemes: ["exhaustive", join(cwd, "networks")],
      grid: { modes: ["overlay,relay,noma", exampleFile("superposition")], secondaryQos: [0.5, 1] },
    };
    await followAdvice(cwd, await failureOf(wsp.sweep(options)), ".mat");
    const { table, warnings } = await wsp.sweep(options);
    const rows = table("wspW");
    atLeast(4, rows.slice(4)).forEach((row, point) => close(row.mean, rows[point].mean));
    assert.match(String(warnings), /holds the labels/);
  });

  test("from the MATLAB example equals the NumPy example in Figure 3", { skip: noOctave }, async () => {
    const cwd = newFolder();
    const env = { ...process.env, WSP_PYTHON: schemePython() };
    process.env.WSP_PYTHON = env.WSP_PYTHON;
    const schemes = `schemes=newton-exact,./answers/,${example("sorted_pairs.py")}`;
    const report = () =>
      wspWith({ cwd, env }, "report", "fig3", "-p", "trials=20", "-p", "secondaryCounts=5,12", "-p", schemes);
    const first = await report();
    assert.equal(first.status, 1);
    await followAdvice(cwd, first.stderr, ".mat");
    assert.equal((await run("octave", ["-q", example("answer_networks.m")], { cwd })).status, 0);
    const second = await report();
    assert.equal(second.status, 0, second.stderr);
    const { data, inputs } = recordIn(join(cwd, "reports"), "fig3-wsp");
    const meansOf = (name) =>
      data[0].rows.filter(([scheme]) => scheme === name).map((row) => row[data[0].columns.indexOf("meanW")]);
    atLeast(2, meansOf("answers")).forEach((meanW, i) => close(meanW, meansOf("sorted_pairs")[i]));
    assert.equal(inputs.filter(({ path }) => path.endsWith(".mat")).length, 2);
  });

  test("is read alike however NumPy, SciPy or Octave saved it", { skip: noOctave }, async () => {
    const cwd = newFolder();
    await python(
      cwd,
      `values = np.arange(24).reshape(2, 3, 4) - 1
arrays = {f"a{i}": values.astype(kind) for i, kind in enumerate(["f8", "f4", "f2", ">f8", "i8", ">i4", "i2", "i1"])}
np.savez("plain.npz", **arrays, fortran=np.asfortranarray(values), other=np.array([{}], dtype=object))
np.savez_compressed("packed.npz", **arrays)
native = {name: array for name, array in arrays.items() if array.dtype.isnative}
scipy.io.savemat("plain.mat", {**native, "other": {"a": 1}})
scipy.io.savemat("packed.mat", native, do_compression=True)`,
    );
    await run("octave", ["-q", "--eval", "load plain.mat; save -v6 six.mat; save -v7 seven.mat"], { cwd });
    for (const name of ["plain.npz", "packed.npz", "plain.mat", "packed.mat", "six.mat", "seven.mat"]) {
      const file = readArrayFile(join(cwd, name));
      for (const array of atLeast(
        6,
        file.names.filter((each) => each !== "other"),
      ))
        assert.deepEqual(
          file.get(array),
          { shape: [2, 3, 4], values: Float64Array.from({ length: 24 }, (_, i) => i - 1) },
          `${name} ${array}`,
        );
      if (file.names.includes("other"))
        assert.throws(() => file.get("other"), /other is no array of real numbers/);
    }
  });

  test("whose keys have lost digits says so, however they lost them", async () => {
    const cwd = newFolder();
    const changes = { trials: 5, primaryCount: 3, secondaryCount: 2, seed: 7 };
    await drops(cwd, "set.npz", changes);
    const names = await python(
      cwd,
      `data = dict(np.load("set.npz"))
key = data["key"]
printed = lambda form, keys=key: np.array([float(form % each) for each in keys])
lossy = {
    **{f"digits-{count}": printed(f"%.{count}g") for count in [3, 6, 10, 14, 15]},
    "cut": key // 10 * 10,
    "single": key.astype("f4"),
    "single-as-text": printed("%.9g", key.astype("f4")),
    "one-single": np.append(key[:-1], key[-1].astype("f4")),
    "int32": key.astype("i4"),
    "uint32": key.astype("u4"),
    "int16": key.astype("i2"),
    "saturated": np.minimum(key, 2**31 - 1),
}
for name, keys in lossy.items():
    np.savez(name, **{**data, "key": keys})
    print(f"{name}.npz")
scipy.io.savemat("digits.mat", {**data, "key": lossy["digits-15"]})
print("digits.mat")`,
    );
    const failureWith = (name, more) =>
      failureOf(
        wsp.sweep({ params: wsp.parameters("lte", { ...changes, ...more }), schemes: [join(cwd, name)] }),
      );
    for (const name of atLeast(14, names.trim().split(/\s+/))) {
      const message = await failureWith(name);
      assert.match(message, /key has lost digits/, name);
      assert.doesNotMatch(message, /parameter|wsp drops/, name);
    }
    for (let seed = 8; seed < 40; seed++)
      assert.match(await failureWith("set.npz", { seed }), /has no answer/);
  });

  test("has each mistake named", async () => {
    const cwd = newFolder();
    await wspWith({ cwd }, "drops", "--preset=lte", "-p", "trials=30", "--out=set.npz");
    await python(
      cwd,
      `import os
data = np.load("set.npz")
good = {name: data[name] for name in ["key", "partner", "theta", "primary_power_dbm", "secondary_power_dbm"]}
save = lambda name, **changes: np.savez(name, **{field: value for field, value in {**good, **changes}.items() if value is not None})
save("good")
save("no-key", key=None)
save("short-key", key=good["key"].astype("f4"))
save("from-one", partner=good["partner"] + 1)
save("turned", theta=good["theta"].T)
save("no-theta", theta=None)
save("later", format_version=2)
save("half", **{name: value[:15] for name, value in good.items()})
os.mkdir("twins")
save("twins/a")
save("twins/b", theta=good["theta"] / 2)
scipy.io.savemat("struct.mat", {"answer": good})`,
    );
    newFile("cut.npz", readFileSync(join(cwd, "good.npz")).subarray(0, 3000), cwd);
    newFile("cut.mat", readFileSync(join(cwd, "struct.mat")).subarray(0, 3000), cwd);
    newFile("text.mat", "# Created by Octave\n# name: key\n", cwd);
    newFile("hdf.mat", `${"MATLAB 7.3 MAT-file".padEnd(126)}IM`, cwd);
    const sweepOf = (name) =>
      wsp.sweep({ params: wsp.parameters("lte", { trials: 30 }), schemes: [join(cwd, name)] });
    assert.equal((await sweepOf("good.npz")).table("qosViolations")[0].mean, 0);
    for (const [name, message] of Object.entries({
      "no-key.npz": /no array named key.*never by position/,
      "short-key.npz": /key has lost digits/,
      "from-one.npz": /partner = 10.*subtract 1/,
      "turned.npz": /theta has the shape 10 × 30, and must be 30 × 10/,
      "no-theta.npz": /has no theta/,
      "later.npz": /format_version = 2/,
      "half.npz": /has no answer for the network[^]*npx wsp drops --out networks\/networks\.npz/,
      twins: /two answers that differ in theta/,
      "struct.mat": /no array named key, only answer/,
      "cut.npz": /cut\.npz: it is damaged/,
      "cut.mat": /cut short/,
      "text.mat": /option -v7/,
      "hdf.mat": /option -v7/,
    }))
      await assert.rejects(sweepOf(name), message);
  });
});

test("a continuous answer of any scheme loses no link to float32, under a table of rates too", () => {
  const params = wsp.parameters("lte", { rateModel: "cqi-64qam" });
  const { noiseDbm } = wsp.gridsOf(params);
  const efficiency = (6 * 948) / 1024;
  const aiming = (shortDb) => ({
    name: "aiming",
    solvePair: (primary, secondary) => ({
      theta: Math.fround(primary.qos / efficiency),
      primaryPowerDbm: Math.fround(22.7 + noiseDbm - primary.gainDb - shortDb),
      secondaryPowerDbm: Math.fround(22.7 + noiseDbm - secondary.gainDb - shortDb),
    }),
  });
  for (let step = 1; step <= 20; step++) {
    const [primary, secondary] = [step / 4, efficiency - step / 4].map((qos) => ({
      gainDb: -100 + step / 7,
      qos,
      weight: 1,
    }));
    assert.deepEqual(
      [0, 0.001].map((shortDb) => wsp.solvePair(primary, secondary, params, aiming(shortDb)).qosViolations),
      [0, 2],
    );
  }
});
