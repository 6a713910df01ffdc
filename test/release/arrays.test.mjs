// The .npz and .mat files, the answers and the Python scheme of release 0.3.0.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { newFolder, run, wspWith } from "../helpers/files.mjs";
import { noPython } from "../helpers/jupyter.mjs";
import { atLeast } from "../helpers/oracle.mjs";
import { python, schemePython } from "../helpers/python.mjs";
import { assertKept, releaseFolder, stored } from "../helpers/release.mjs";

const release = releaseFolder("0.3.0");
const { scores, pythonScores } = stored("0.3.0", "results.json");
const networkFiles = atLeast(7, readdirSync(join(release, "networks")));

/** The arguments of `wsp drops` that wrote networks/. */
const DROPS = [
  "-f overlay.json --out networks/overlay.npz",
  "-f overlay.json --out networks/overlay.mat",
  "-f modes.json --out networks/modes.npz",
  "-f modes.json --out networks/modes.mat",
  "-f overlay.json -p secondaryCount=2,5 -p sampling=adaptive -p schemes=exhaustive,wsee --out networks/series.npz",
  "-f overlay.json -p objective=max-min -p knowledge=feedback -p modes=noma --first-trial 1000 --out networks/later.mat",
];

/** A user's folder with the parameter files, what those name, and the folders that are asked for. */
function userFolder(...folders) {
  const cwd = newFolder();
  for (const name of ["overlay.json", "modes.json", "rates.csv", "parts", ...folders])
    cpSync(join(release, name), join(cwd, name), { recursive: true });
  return cwd;
}

async function writeNetworks(cwd, ...moreArgs) {
  for (const line of DROPS) {
    const { status, stderr } = await wspWith({ cwd }, "drops", ...line.split(" "), ...moreArgs);
    assert.equal(status, 0, stderr);
  }
}

/** Each array in networks/, as NumPy and SciPy read it. Keys are text, since they are too large to pass for counts. */
const PRINT_ARRAYS = `
import os
def plain(value):
    if isinstance(value, np.ndarray): return [plain(each) for each in value.ravel().tolist()]
    return value if isinstance(value, str) or np.isfinite(value) else str(value)
def described(name, array):
    return [array.dtype.kind, array.shape, plain(array.astype(str) if name == "key" else array)]
def arrays(path):
    loaded = np.load(path) if path.endswith(".npz") else scipy.io.loadmat(path)
    return {name: described(name, array) for name, array in loaded.items() if not name.startswith("__")}
print(json.dumps({file: arrays(f"networks/{file}") for file in os.listdir("networks")}))
`;

async function assertScoresAsThen(cwd, parameterFile, then, env) {
  const args = [join(release, "score.mjs"), parameterFile, ...atLeast(1, Object.keys(then))];
  const { status, stdout, stderr } = await run(process.execPath, args, { cwd, env });
  assert.equal(status, 0, stderr);
  assertKept(JSON.parse(stdout), then);
}

test("wsp drops writes the arrays and keys of 0.3.0", { skip: noPython }, async () => {
  const cwd = userFolder();
  mkdirSync(join(cwd, "networks"));
  await writeNetworks(cwd);
  const [now, then] = await Promise.all([cwd, release].map((folder) => python(folder, PRINT_ARRAYS)));
  assertKept(JSON.parse(now), JSON.parse(then));
});

test("files that wsp drops of 0.3.0 wrote are still ours to replace", async () => {
  const cwd = userFolder("networks");
  await writeNetworks(cwd, "-p", "seed=18");
  for (const file of networkFiles) {
    const [now, then] = [cwd, release].map((folder) => readFileSync(join(folder, "networks", file)));
    assert.ok(!now.equals(then), `${file} was not replaced`);
  }
});

for (const parameterFile of ["overlay.json", "modes.json"])
  test(`answers and labels for ${parameterFile} of 0.3.0 are found by key, and score the same`, () =>
    assertScoresAsThen(userFolder("networks", "answers"), parameterFile, scores[parameterFile]));

test("a Python scheme of 0.3.0 scores the same", { skip: noPython }, () =>
  assertScoresAsThen(userFolder("python"), "overlay.json", pythonScores, {
    ...process.env,
    WSP_PYTHON: schemePython(),
  }),
);
