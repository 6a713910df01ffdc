import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { pairView } from "../../dist/display/explorer/pair-view.js";
import { fromFragment, explorerParams } from "../../dist/display/explorer/settings.js";
import { inject } from "../../dist/notebook/inject.js";
import { newFile, newFolder, newNotebook, read, ROOT, run, wsp, wspWith } from "../helpers/files.mjs";
import { isolatedEnv, jupyter, noPython } from "../helpers/jupyter.mjs";
import { atLeast } from "../helpers/oracle.mjs";
import {
  assertKept,
  CONFIRMED,
  RELEASE,
  releaseFolder,
  rowsOf,
  stored,
  VERSIONS,
} from "../helpers/release.mjs";

const solved = async (version, ...args) =>
  JSON.parse((await wspWith({ cwd: releaseFolder(version) }, "solve", ...args, "--json")).stdout);

test("an allocation of 0.1.0 keeps its fields and columns, and reads as a link file", async () => {
  const out = join(newFolder(), "allocation.csv");
  const then = stored("0.1.0", "allocation.json");
  assertKept(await solved("0.1.0", "links.csv", "-p", "unmatchedPrimary=alone", "--out", out), then);
  assertKept(rowsOf(out), rowsOf(RELEASE, "allocation.csv"));
  assertKept((await solved("0.1.0", "allocation.csv", "-p", "unmatchedPrimary=alone")).pairs, then.pairs);
});

test("a link file, a parameter file and trained weights of 0.1.0 give the same numbers", async () => {
  assertKept(
    await solved("0.1.0", "odd-links.csv", "-f", "params.json", "--scheme", "drl"),
    stored("0.1.0", "results.json").withParameterFile,
  );
});

for (const version of VERSIONS)
  test(`an explorer address of ${version} gives the same settings and optimum`, () => {
    const { address, settings, wspW } = stored(version, "results.json").explorer;
    const start = {
      preset: "calibrated",
      primaryDistanceM: 500,
      secondaryDistanceM: 700,
      overrides: { seed: 9 },
    };
    const opened = fromFragment(address, start);
    assert.deepEqual(opened, settings);
    assertKept(pairView(opened, explorerParams(opened)).wspW, wspW);
  });

test("a rate table and cross gains of 0.2.0 give its allocation", async () => {
  const out = join(newFolder(), "allocation.csv");
  const settings = ["--preset", "lte", "-p", "sharing=best", "-p", "rateTableFile=rates.csv"];
  const files = ["links.csv", "--column", "path_loss_db=PL", "--cross", "cross.csv", "--out", out];
  assertKept(await solved("0.2.0", ...files, ...settings), stored("0.2.0", "allocation.json"));
  assertKept(rowsOf(out), rowsOf(releaseFolder("0.2.0"), "allocation.csv"));
});

test("a parameter file and weights of 0.2.0 give the same numbers", async () => {
  const links = ["links.csv", "--column", "path_loss_db=PL"];
  assertKept(
    await solved("0.2.0", ...links, "-f", "params.json", "--scheme", "drl-plain"),
    stored("0.2.0", "results.json").withParameterFile,
  );
});

test("a parameter file with parts and a scheme's file of 0.3.0 give its allocation", async () => {
  const out = join(newFolder(), "allocation.csv");
  const flags = ["-f", "params.json", "--scheme", "./parts/boosted.ts", "--out", out];
  const withoutProse = (rows) =>
    rows.map((row) =>
      Object.fromEntries(Object.entries(row).filter(([field]) => !["reason", "description"].includes(field))),
    );
  const then = stored("0.3.0", "allocation.json");
  assertKept(await solved("0.3.0", "links.csv", ...flags), {
    ...then,
    unmatched: withoutProse(then.unmatched),
    parts: withoutProse(then.parts),
  });
  assertKept(rowsOf(out), withoutProse(rowsOf(releaseFolder("0.3.0"), "allocation.csv")));
});

for (const [version, links, flags] of [
  ["0.2.0", "placed-links.csv", []],
  ["0.3.0", "links.csv", ["--carrier", "3500MHz"]],
])
  test(`measurements give the fit of ${version}, and its parameter file the same numbers`, async () => {
    const out = join(newFolder(), "fitted.json");
    const measurements = join(releaseFolder(version), "measurements.csv");
    const fit = await wsp("fit", measurements, ...flags, "--json", "--out", out);
    assertKept(JSON.parse(fit.stdout), stored(version, "fit.json"));
    assert.deepEqual(JSON.parse(read(out)), stored(version, "fitted.json"));
    assertKept(
      await solved(version, links, "--preset", "lte", "-f", "fitted.json"),
      stored(version, "results.json").withFit,
    );
  });

for (const [version, notebook] of [
  ["0.2.0", "fig3-wsp"],
  ["0.3.0", "your-problem"],
])
  test(`files that ${version} exported are still ours to replace, and get the same data`, async () => {
    const [release, figures] = [releaseFolder(version), newFolder()];
    cpSync(join(release, "figures"), figures, { recursive: true });
    const packed = readFileSync(join(release, "reports", `${notebook}.html.gz`));
    const report = newFile("report.html", gunzipSync(packed));
    const { status, stdout, stderr } = await wsp("export", report, "--format", "pgfplots", "--out", figures);
    assert.equal(status, 0, stderr);
    for (const file of atLeast(2, readdirSync(join(release, "figures")))) {
      assert.ok(stdout.includes(file), `${file} was not written`);
      if (file.endsWith(".dat")) assert.equal(read(figures, file), read(release, "figures", file));
    }
  });

test(
  "an installed kernelspec still starts the kernel, and is ours to remove",
  { skip: noPython },
  async () => {
    const env = isolatedEnv();
    const kernels = join(env.JUPYTER_DATA_DIR, "kernels", "wsp-lab");
    mkdirSync(kernels, { recursive: true });
    const spec = stored("0.1.0", "kernel.json");
    spec.argv = [process.execPath, join(ROOT, spec.argv[1].replace("PACKAGE", "")), spec.argv[2]];
    newFile("kernel.json", JSON.stringify(spec), kernels);
    const path = newNotebook("sum", ['console.log("sum", 6 * 7)']);
    const flags = ["--execute", "--to", "markdown", "--stdout", "--ExecutePreprocessor.kernel_name=wsp-lab"];
    const { stdout, stderr } = await run(jupyter(), ["nbconvert", ...flags, path], { env });
    assert.match(stdout, /sum .*42/, stderr);
    await wspWith({ env }, "kernel", "remove");
    assert.equal(existsSync(kernels), false);
  },
);

test("a report of a user's notebook verifies, although its rows now have more columns", async () => {
  const notebook = newFile("mine.ipynb", read(RELEASE, "mine.ipynb"));
  const { stdout, stderr } = await wsp(
    "verify",
    join(RELEASE, "folder", "mine.html"),
    "--notebook",
    notebook,
  );
  assert.match(stdout, CONFIRMED, stderr);
  assert.match(stdout, / 7 values|only plotted points/);
});

test("a notebook's own variable may have the name of a parameter that came later", () => {
  const given = (own, sampling) => {
    const source = `const sampling = ${own};\nconst overrides = {};`;
    const cells = [{ cell_type: "code", metadata: { tags: ["parameters"] }, source }];
    return inject({ nbformat: 4, nbformat_minor: 4, metadata: {}, cells }, { sampling }).applied;
  };
  assert.deepEqual([given("3", 4), given('"sobol"', "halton")], [{ sampling: 4 }, { sampling: "halton" }]);
  assert.throws(() => given('"plain"', "halton"), /must be plain or deep-fades/);
});
