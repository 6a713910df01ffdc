import assert from "node:assert/strict";
import { copyFileSync, existsSync, mkdirSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "csv-parse/sync";
import { pairView } from "../../dist/display/explorer/pair-view.js";
import { fromFragment, paramsOf } from "../../dist/display/explorer/settings.js";
import { inject } from "../../dist/notebook/inject.js";
import { newFile, newFolder, newNotebook, read, ROOT, run, wsp, wspWith } from "../helpers/files.mjs";
import { isolatedEnv, jupyter, noPython } from "../helpers/jupyter.mjs";
import { assertKept, RELEASE, stored } from "../helpers/release.mjs";

const results = stored("results.json");
const solved = async (...args) =>
  JSON.parse((await wspWith({ cwd: RELEASE }, "solve", ...args, "--json")).stdout);

test("a typed program that uses every export of 0.1.0 compiles, and prints the same bits", async () => {
  const require = createRequire(import.meta.url);
  for (const [entry, names] of Object.entries(results.exports))
    for (const name of names) assert.ok(name in require(entry), `${entry} lacks ${name}`);

  const folder = newFolder();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules", "wsp-lab"), "junction");
  copyFileSync(join(RELEASE, "program.ts"), join(folder, "program.ts"));
  const flags = "--strict --module node16 --target es2022 --skipLibCheck --types node --typeRoots".split(" ");
  const compiled = await run(
    process.execPath,
    [require.resolve("typescript/lib/tsc.js"), ...flags, join(ROOT, "node_modules", "@types"), "program.ts"],
    { cwd: folder },
  );
  assert.equal(compiled.status, 0, compiled.stdout);
  const { status, stdout, stderr } = await run(process.execPath, [
    join(folder, "program.js"),
    RELEASE,
    folder,
  ]);
  assert.equal(status, 0, stderr);
  assertKept(JSON.parse(stdout), stored("program.json"));
});

test("an allocation keeps its fields and columns, and reads as a link file", async () => {
  const out = join(newFolder(), "allocation.csv");
  const then = stored("allocation.json");
  assertKept(await solved("links.csv", "-p", "unmatchedPrimary=alone", "--out", out), then);
  assertKept(parse(read(out), { columns: true }), parse(read(RELEASE, "allocation.csv"), { columns: true }));
  assertKept((await solved("allocation.csv", "-p", "unmatchedPrimary=alone")).pairs, then.pairs);
});

test("a link file, a parameter file and trained weights give the same bits", async () => {
  assertKept(
    await solved("odd-links.csv", "-f", "params.json", "--scheme", "drl"),
    results.withParameterFile,
  );
});

test("an explorer address gives the same settings and optimum", () => {
  const { address, settings, wspW } = results.explorer;
  const start = {
    preset: "calibrated",
    primaryDistanceM: 500,
    secondaryDistanceM: 700,
    overrides: { seed: 9 },
  };
  const opened = fromFragment(address, start);
  assert.deepEqual([opened, pairView(opened, paramsOf(opened)).wspW], [settings, wspW]);
});

test(
  "an installed kernelspec still starts the kernel, and is ours to remove",
  { skip: noPython },
  async () => {
    const env = isolatedEnv();
    const kernels = join(env.JUPYTER_DATA_DIR, "kernels", "wsp-lab");
    mkdirSync(kernels, { recursive: true });
    const spec = stored("kernel.json");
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
  assert.match(stdout, /^Identical: all 7 values/, stderr);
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
