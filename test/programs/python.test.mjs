// A Python file as a scheme.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import { before, describe, test } from "node:test";
import * as wsp from "wsp-lab";
import { fileDigest } from "../../dist/files/read.js";
import { blocksIn } from "../helpers/docs.mjs";
import { EXAMPLE, newFile, newFolder, read, recordIn, run, wspWith } from "../helpers/files.mjs";
import { noPython } from "../helpers/jupyter.mjs";
import { close } from "../helpers/oracle.mjs";
import { example, schemePython } from "../helpers/python.mjs";

const params = wsp.parameters("lte", { trials: 60, primaryCount: 4, secondaryCount: 5 });

/** A scheme that changes the answer of one of the examples, with `answer` and `batch` in scope. */
function schemeFile(change, base = "exact", top = "") {
  const body = change.replaceAll("\n", "\n    ");
  const path = newFile(
    "mine.py",
    `import os, sys, time\nimport numpy as np\nimport ${base}\n${top}\ndef allocate(batch):\n    answer = ${base}.allocate(batch)\n    ${body}\n    return answer\n`,
  );
  cpSync(example(`${base}.py`), join(dirname(path), `${base}.py`));
  return path;
}

describe("a Python scheme", { skip: noPython }, () => {
  before(() => (process.env.WSP_PYTHON = schemePython()));

  test("as printed in the docs sends at full power for half of the subframe", async () => {
    const path = newFile("mine.py", blocksIn("docs/python.md", "python")[0]);
    const result = await wsp.sweep({ params, schemes: [path] });
    close(result.table("wspW")[0].mean, 4 * wsp.dbmToW(params.maxPowerDbm));
  });

  test("that solves exactly equals the optimum in every trial, under any sampling and knowledge", async () => {
    for (const changes of [
      {},
      { sampling: "deep-fades" },
      { sampling: "adaptive" },
      { estimationError: 0.05, fadeMarginDb: 2 },
      { knowledge: "feedback" },
    ]) {
      const result = await wsp.sweep({
        params: { ...params, ...changes },
        schemes: ["exhaustive", example("exact.py")],
        values: [2, 4, 7],
        batchTrials: 25,
      });
      for (const count of [2, 4, 7]) {
        const [own, best] = ["exact", "exhaustive"].map((scheme) => result.samples("wspW", scheme, count));
        assert.equal(own.length, 60);
        own.forEach((wspW, trial) => close(wspW, best[trial]));
      }
      assert.deepEqual(
        result.warnings.filter((warning) => warning.includes("Scheme")),
        [],
      );
    }
  });

  test("takes networks of changing sizes from a generator", async () => {
    const networks = (point, trial) => ({
      ...wsp.drop(point, trial),
      secondaries: wsp.drop(point, trial).secondaries.slice(0, trial % 4),
    });
    const result = await wsp.sweep({ params, schemes: ["exhaustive", example("exact.py")], networks });
    result
      .samples("wspW", "exact")
      .forEach((wspW, trial) => close(wspW, result.samples("wspW", "exhaustive")[trial]));
  });

  test("is imported once for all sweeps and solves, and again after an edit of a module that it imports", async () => {
    const path = schemeFile("", "exact", 'open("imports.txt", "a").write("x")');
    const imports = () => read(dirname(path), "imports.txt").length;
    await wsp.sweep({ params, schemes: [path], values: [2, 3], batchTrials: 10 });
    const network = wsp.drop(params);
    close(wsp.solve(network, params, await wsp.loadScheme(path)).wspW, wsp.solve(network, params).wspW);
    assert.equal(imports(), 1);
    newFile("exact.py", `${read(example("exact.py"))}\n# Edited\n`, dirname(path));
    await wsp.sweep({ params, schemes: [path] });
    assert.equal(imports(), 2);
  });

  test("may print, from Python and from compiled code, without harming the JSON of wsp solve", async () => {
    const path = schemeFile(
      'print("from Python")\nos.write(1, b"from C")\ntime.sleep(0.1)',
      "exact",
      'SCHEME_NAME = "proposed"',
    );
    const { stdout, stderr } = await wspWith({}, "solve", EXAMPLE, "--json", "--scheme", path);
    assert.equal(JSON.parse(stdout).scheme, "proposed");
    close(JSON.parse(stdout).wspW, wsp.solve(wsp.readLinks(EXAMPLE)).wspW);
    for (const text of ["from Python", "from C"]) assert.ok(stderr.includes(text), stderr);
  });

  test("has each mistake named", async () => {
    const shifted = 'answer["partner"] = np.where(answer["partner"] < 0, -1, answer["partner"] + 1)';
    for (const [change, message] of [
      ["1 / 0", /Traceback[^]*mine\.py", line 7, in allocate[^]*ZeroDivisionError/],
      ["os._exit(3)", /ended with the exit code 3/],
      ["sys.exit()", /SystemExit/],
      ["return [1]", /returned a list: it must return a dict/],
      ['answer["theta"] = answer["theta"].T', /theta has the shape 4 × 60, and must be 60 × 4/],
      ['answer["thetas"] = answer.pop("theta")', /has no theta, but has "thetas"/],
      ['answer["theta"] = answer["theta"] + 0j', /theta with the dtype complex128/],
      ['answer["theta"][5] = np.nan', /key \d+, primary \d has theta = NaN/],
      ['answer["primary_power_dbm"][:] = 23.01', /primary_power_dbm = 23.01: it must be from -40 to 23/],
      ['answer["primary_power_dbm"][:] = 200', /primary_power_dbm = 200.*If it is in mW or watts/],
      ['answer["partner"] = answer["partner"] / 2', /partner = \d\.5/],
      ['answer["partner"][:] = 0', /partner = 0, and so has primary 0/],
      [shifted, /partner = 5, and there are 5 secondaries.*subtract 1/],
      [
        `answer = exact.allocate({**batch, **{name: batch[name][:, :4] for name in batch if name.startswith("secondary_") and batch[name].ndim}})\n${shifted}`,
        /no partner is 0.*subtract 1/,
      ],
    ])
      await assert.rejects(wsp.sweep({ params, schemes: [schemeFile(change)] }), message);
    await assert.rejects(
      wsp.loadScheme(newFile("empty.py", "")),
      /empty\.py: it defines no function allocate/,
    );
    await assert.rejects(wsp.loadScheme(newFile("bad.py", "def (")), /SyntaxError/);
    const scheme = await wsp.loadScheme(example("exact.py"));
    assert.throws(() => wsp.timePair(scheme, params), /answers whole networks/);
    const env = { ...process.env, WSP_PYTHON: "no-such-python" };
    assert.match(
      (await wspWith({ env }, "solve", EXAMPLE, "--scheme", example("exact.py"))).stderr,
      /could not be started.*WSP_PYTHON/,
    );
  });

  test("loses no link to the rounding of float32, and hears of a larger miss and of leaving the grids", async () => {
    const sweepOf = (change) =>
      wsp.sweep({
        params: wsp.parameters("calibrated", { trials: 200 }),
        schemes: [schemeFile(change, "sorted_pairs")],
      });
    const rounded = await sweepOf(
      'answer = sorted_pairs.allocate({name: value.astype("f4") if value.dtype == float else value for name, value in batch.items()})',
    );
    assert.equal(rounded.table("qosViolations")[0].mean, 0);
    assert.match(String(rounded.warnings), /"mine" answers off the grids.*may beat/);
    assert.doesNotMatch(String(rounded.warnings), /misses/);
    const short = await sweepOf(
      'answer["primary_power_dbm"] = np.maximum(-40, answer["primary_power_dbm"] - 0.002)',
    );
    assert.ok(short.table("qosViolations")[0].mean > 1);
    assert.match(
      String(short.warnings),
      /misses the QoS of \d+ of its \d+ matched links.*typically by 0\.002 dB/,
    );
  });

  test("leaves a masked partner unmatched, and has a masked value of a pair refused", async () => {
    const wspOf = async (change) =>
      (await wsp.sweep({ params, schemes: [schemeFile(change)] })).samples("wspW", "mine");
    const weak = 'weak = batch["primary_gain_db"] < np.median(batch["primary_gain_db"])';
    const masked = 'np.ma.masked_where(weak, answer["partner"])';
    const expected = await wspOf(`${weak}\nanswer["partner"] = np.where(weak, -1, answer["partner"])`);
    assert.notDeepEqual(expected, await wspOf(""));
    for (const change of [
      "answer = {name: np.ma.masked_where(weak, values) for name, values in answer.items()}",
      `answer["partner"] = ${masked}.astype("uint8")`,
      `answer["partner"] = list(${masked})`,
      `answer["partner"] = tuple(list(row) for row in ${masked})`,
      'answer["partner"] = np.ma.masked_invalid(np.where(weak, np.nan, answer["partner"]))',
    ])
      assert.deepEqual(await wspOf(`${weak}\n${change}`), expected, change);
    for (const [name, wrap] of [
      ["theta", ""],
      ["secondary_power_dbm", "list"],
    ])
      await assert.rejects(
        wspOf(`${weak}\nanswer["${name}"] = ${wrap}(np.ma.masked_where(weak, answer["${name}"]))`),
        new RegExp(`${name} = NaN.*A masked value counts as NaN`),
      );
  });

  test("that is trained on wsp drops appears in Figure 3, whose record has its files", async () => {
    const cwd = newFolder();
    for (const name of ["learned.py", "exact.py"]) cpSync(example(name), join(cwd, name));
    await wspWith(
      { cwd },
      "drops",
      "--preset=calibrated",
      "-p",
      "trials=300",
      "-p",
      "seed=2",
      "--out=train.npz",
    );
    assert.equal((await run(schemePython(), ["learned.py", "train.npz"], { cwd })).status, 0);
    const { status, stderr } = await wspWith(
      { cwd },
      "report",
      "fig3",
      "-p",
      "trials=20",
      "-p",
      "schemes=newton-exact,./learned.py",
    );
    assert.equal(status, 0, stderr);
    const { inputs, data } = recordIn(join(cwd, "reports"), "fig3-wsp");
    for (const name of ["learned.py", "exact.py", "learned.pkl"])
      assert.equal(inputs.find(({ path }) => path.endsWith(name)).sha256, fileDigest(join(cwd, name)));
    const { columns, rows } = data.find(({ name }) => name === "gap");
    const gaps = rows
      .filter(([scheme]) => scheme === "learned")
      .map((row) => row[columns.indexOf("excessPercent")]);
    assert.ok(gaps.length === 11 && gaps.every((percent) => percent > 0 && percent < 200), String(gaps));
    assert.doesNotMatch(read(cwd, "reports", "fig3-wsp.ipynb"), /"output_type": "stream"/);
    assert.match(
      (await wspWith({ cwd }, "verify", "reports/fig3-wsp.html")).stderr,
      /nothing that a report names is run/,
    );
  });
});
