// A Python scheme finds its modules, its pickled classes and its workers as a script does, and runs today's code.
import assert from "node:assert/strict";
import { chmodSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import * as wsp from "wsp-lab";
import { EXAMPLE, newFolder, read, run, wspWith } from "../helpers/files.mjs";
import { noPython } from "../helpers/jupyter.mjs";
import { example, powerScheme, usePlainPython, writeFiles } from "../helpers/python.mjs";

const params = wsp.parameters("lte", { primaryCount: 1, secondaryCount: 1 });
const network = wsp.drop(params);

async function powerFrom(...path) {
  return wsp.solve(network, params, await wsp.loadScheme(join(...path))).pairs[0].primaryPowerDbm;
}

async function runPython(cwd, ...args) {
  const { status, stderr } = await run(process.env.WSP_PYTHON, args, { cwd });
  assert.equal(status, 0, stderr);
}

const NO_MAIN = '\nif __name__ == "__main__":\n    raise SystemExit("The main block ran.")\n';
const inPool = (method, call) =>
  `with multiprocessing.get_context("${method}").Pool(1) as pool:\n    power = pool.apply(${call})`;

describe("a Python scheme", { skip: noPython, timeout: 600_000 }, () => {
  before(usePlainPython);

  test("starts anew when data outside its folder has changed", async () => {
    const scheme = powerScheme('level = float(open("../shared/level.txt").read())', "power = level");
    const folder = writeFiles({ "code/scheme.py": scheme, "shared/level.txt": "7" });
    assert.equal(await powerFrom(folder, "code", "scheme.py"), 7);
    writeFiles({ "shared/level.txt": "9" }, folder);
    assert.equal(await powerFrom(folder, "code", "scheme.py"), 9);
  });

  test("has a script's arguments, path and settings, but skips the main block", async () => {
    const top = `from __future__ import annotations
import dataclasses, os, pickle, sys, threading
assert "numpy" not in sys.modules and threading.active_count() == 1
assert sys.argv == [__file__] and sys.path[0] == os.path.realpath(os.path.dirname(__file__))
assert sys.modules[__name__].__dict__ is globals() and sys.stdin.read() == ""

@dataclasses.dataclass
class Setting:
    power: float = 7
${NO_MAIN}`;
    const folder = writeFiles({
      "2 my-scheme.v1.py": powerScheme(top, "power = pickle.loads(pickle.dumps(Setting())).power"),
    });
    assert.equal(await powerFrom(folder, "2 my-scheme.v1.py"), 7);
  });

  test("imports from its package, also in workers", async () => {
    const scheme = (imports) =>
      powerScheme(
        `import multiprocessing\n${imports}\ndef work():\n    return A + B\n${NO_MAIN}`,
        inPool("spawn", "work"),
      );
    const folder = writeFiles({
      "radio/__init__.py": "",
      "radio/common.py": "A = 3",
      "radio/rules/__init__.py": "",
      "radio/rules/sibling.py": "B = 4",
      "radio/rules/nested.py": scheme("from ..common import A\nfrom sibling import B"),
      "radio/rules/absolute.py": scheme("from radio.common import A\nfrom radio.rules.sibling import B"),
      // No __init__.py, a dot in a name, and a module with the name of one of Python's
      "v1.2/random.py": "A = 3",
      "v1.2/inner/levels.py": "B = 4",
      "v1.2/inner/my.scheme.py": scheme("from ..random import A\nfrom .levels import B"),
      "json/signal.py": "A, B = 3, 4",
      "json/scheme.py": scheme("from .signal import A, B\nimport json, signal\njson.dumps(signal.SIGINT)"),
      "same/__init__.py": "A, B = 3, 4",
      "same/same.py": scheme("from . import A, B"),
      "whole/__init__.py": scheme("from .levels import A, B"),
      "whole/levels.py": "A, B = 3, 4",
      // `python scheme.py` runs no __init__.py.
      "unused/__init__.py": "1 / 0",
      "unused/scheme.py": scheme("A, B = 3, 4"),
    });
    const paths = [
      "radio/rules/nested.py",
      "radio/rules/absolute.py",
      "v1.2/inner/my.scheme.py",
      "json/scheme.py",
      "same/same.py",
      "whole/__init__.py",
      "unused/scheme.py",
    ];
    for (const path of paths) assert.equal(await powerFrom(folder, path), 7, path);
    writeFiles({ "radio/common.py": "A = 5" }, folder);
    assert.equal(await powerFrom(folder, paths[0]), 9);
  });

  test("runs once if its package imports it", async () => {
    const folder = writeFiles({
      "radio/__init__.py": "from .scheme import allocate",
      "radio/levels.py": "runs = []",
      "radio/scheme.py": powerScheme("from .levels import runs\nruns.append(1)", "power = len(runs)"),
    });
    assert.equal(await powerFrom(folder, "radio/scheme.py"), 1);
  });

  test("may have a library's name, and so may a module beside it", async () => {
    const top = "import multiprocessing, random, numpy.random\ndef work():\n    return random.choice([6])";
    assert.equal(
      await powerFrom(writeFiles({ "random.py": powerScheme(top, inPool("spawn", "work")) }), "random.py"),
      6,
    );
    const folder = writeFiles({
      "signal.py": "power = 8",
      "numbers.py": "1 / 0",
      "host.py": "power = 1",
      "mine.py": powerScheme("import host, signal, numpy", "power = signal.power + host.power"),
    });
    assert.equal(await powerFrom(folder, "mine.py"), 9);
  });

  test("loads its classes from pickles and from joblib, whichever program wrote them", async () => {
    const top = `import joblib, pickle
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

class Policy:
    def __init__(self, power):
        self.power = power

def doubled(x):
    return [[2 * row[0]] for row in x]

if __name__ == "__main__":
    model = make_pipeline(FunctionTransformer(doubled), LinearRegression()).fit([[0], [1]], [0, 1])
    joblib.dump((model, Policy(1)), "script.joblib")
    import test
    with open("module.pkl", "wb") as file:
        pickle.dump(test.Policy(2), file)`;
    const body = `model, first = joblib.load("script.joblib")
with open("module.pkl", "rb") as file:
    second = pickle.load(file)
assert type(first) is type(second) is Policy
power = model.predict([[4]])[0] + first.power + second.power`;
    const folder = writeFiles({ "test.py": powerScheme(top, body) });
    await runPython(folder, "test.py");
    assert.equal(await powerFrom(folder, "test.py"), 7);
  });

  test("gives joblib's workers its globals as they are now, and does not run again in them", async () => {
    const top =
      'import joblib\nopen("imports.txt", "a").write("x")\nlevel = 1\ndef work():\n    return level';
    const body =
      "global level\nlevel = 4\npower = sum(joblib.Parallel(2)(joblib.delayed(work)() for _ in range(2)))";
    const folder = writeFiles({ "mine.py": powerScheme(top, body) });
    assert.equal(await powerFrom(folder, "mine.py"), 8);
    assert.equal(read(folder, "imports.txt"), "x");
  });

  test("runs no stale bytecode, in its own process or in a worker", async () => {
    const byPath = `spec = importlib.util.spec_from_file_location("any", "levels.py")
levels = importlib.util.module_from_spec(spec)
spec.loader.exec_module(levels)
power = levels.power`;
    const top =
      "import importlib.util, joblib, multiprocessing, sys\ndef work():\n    import levels\n    return levels.power";
    const schemes = {
      "own/plain.py": powerScheme(top, "power = work()"),
      "own/by_path.py": powerScheme(top, byPath),
      "own/spawned.py": powerScheme(top, inPool("spawn", "work")),
      "own/loky.py": powerScheme(top, "[power] = joblib.Parallel(2)([joblib.delayed(work)()])"),
      "other/far.py": powerScheme(`${top}\nsys.path.append("../own")`, "power = work()"),
    };
    const folder = writeFiles(schemes);
    const helper = join(folder, "own", "levels.py");
    function setPower(power) {
      writeFiles({ "own/levels.py": `power = ${power}` }, folder);
      utimesSync(helper, 1e9, 1e9);
    }
    for (const path of Object.keys(schemes)) {
      rmSync(join(folder, "own", "__pycache__"), { recursive: true, force: true });
      setPower(1);
      await runPython(join(folder, "own"), "-c", "import levels");
      setPower(2);
      await runPython(
        join(folder, "own"),
        "-c",
        "import levels; assert levels.power == 1, 'Python is not misled'",
      );
      assert.equal(await powerFrom(folder, path), 2, path);
      setPower(3);
      assert.equal(await powerFrom(folder, path), 3, path);
    }
  });

  test("may copy its folder with the bytecode, and keeps the installation's sitecustomize in its workers", async () => {
    const top = "import multiprocessing, shutil, sys, levels\ndef work():\n    return sys.site_power";
    const folder = writeFiles({
      "site/sitecustomize.py": "import sys\nsys.site_power = 5",
      "own/levels.py": "",
      "own/mine.py": powerScheme(top, `shutil.copytree(".", "../copy")\n${inPool("spawn", "work")}`),
    });
    const env = { ...process.env, PYTHONPATH: join(folder, "site") };
    const links = join(
      writeFiles({ "links.csv": "role,gain_db\nprimary,-90\nsecondary,-70\n" }),
      "links.csv",
    );
    const { stdout, stderr } = await wspWith(
      { env },
      "solve",
      links,
      "--json",
      "--scheme",
      join(folder, "own/mine.py"),
    );
    assert.ok(stdout, stderr);
    assert.equal(JSON.parse(stdout).pairs[0].primaryPowerDbm, 5);
    assert.ok(statSync(join(folder, "copy", "__pycache__")).isDirectory());
  });

  test("notices new weights behind a symbolic link, and a link that leads elsewhere", async () => {
    const scheme = powerScheme(
      'import levels\nweight = int(open("weight.txt").read())',
      "power = weight + levels.power",
    );
    const version = (name, weight) => ({
      [`${name}/mine.py`]: scheme,
      [`${name}/levels.py`]: "power = 10",
      [`${name}/weight.txt`]: weight,
    });
    const folder = writeFiles({ ...version("v1", "1"), ...version("v2", "3"), "alone/weight.txt": "4" });
    symlinkSync("v1", join(folder, "current"));
    assert.equal(await powerFrom(folder, "current/mine.py"), 11);
    writeFiles({ "v1/weight.txt": "2" }, folder);
    assert.equal(await powerFrom(folder, "current/mine.py"), 12);
    rmSync(join(folder, "current"));
    symlinkSync("v2", join(folder, "current"));
    assert.equal(await powerFrom(folder, "current/mine.py"), 13);
    // The modules are beside the file that the link leads to.
    symlinkSync("../v1/mine.py", join(folder, "alone/mine.py"));
    assert.equal(await powerFrom(folder, "alone/mine.py"), 14);
    writeFiles({ "v1/levels.py": "power = 11" }, folder);
    assert.equal(await powerFrom(folder, "alone/mine.py"), 15);
  });

  test("notices an edit that comes between its reading a file and its answer", async () => {
    const top = `import subprocess\nweight = int(open("weight.txt").read())
if weight == 1:
    subprocess.run("echo 2 > weight.txt", shell=True)`;
    const folder = writeFiles({ "mine.py": powerScheme(top, "power = weight"), "weight.txt": "1" });
    assert.deepEqual([await powerFrom(folder, "mine.py"), await powerFrom(folder, "mine.py")], [1, 2]);
  });

  test("has Python's own cause if NumPy fails to load, and advice if NumPy is missing", async () => {
    const stderrWith = async (numpy) => {
      const env = { ...process.env, PYTHONPATH: writeFiles({ "numpy/__init__.py": numpy }) };
      const scheme = join(writeFiles({ "mine.py": powerScheme("", "power = 1") }), "mine.py");
      return (await wspWith({ env }, "solve", EXAMPLE, "--scheme", scheme)).stderr;
    };
    assert.match(
      await stderrWith('raise ImportError("libopenblas.so.0: no such file")'),
      /ImportError: libopenblas/,
    );
    assert.match(await stderrWith("import numpy._core"), /No module named 'numpy._core'/);
    assert.match(await stderrWith('raise ModuleNotFoundError(name="numpy")'), /has no NumPy.*WSP_PYTHON/);
  });

  test("passes over a program on the path that is no Python, as the stub of Windows' Store", async () => {
    const stub = '#!/bin/sh\necho "Python was not found" >&2\nexit 9009\n';
    async function solveWith(python) {
      const PATH = writeFiles({ python3: stub, python }, newFolder());
      for (const name of ["python3", "python"]) chmodSync(join(PATH, name), 0o755);
      return wspWith({ env: { PATH } }, "solve", EXAMPLE, "--scheme", example("sorted_pairs.py"));
    }
    const { status, stderr } = await solveWith(`#!/bin/sh\nexec "${process.env.WSP_PYTHON}" "$@"\n`);
    assert.equal(status, 0, stderr);
    assert.doesNotMatch(stderr, /not found/);
    assert.match((await solveWith(stub)).stderr, /could not be started.*Python was not found.*WSP_PYTHON/);
  });
});
