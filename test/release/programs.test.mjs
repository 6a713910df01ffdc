import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { newFolder, read, ROOT, run } from "../helpers/files.mjs";
import { assertKept, releaseFolder, stored, VERSIONS } from "../helpers/release.mjs";

const require = createRequire(import.meta.url);
const TSC = require.resolve("typescript/lib/tsc.js");
const FLAGS = ["--strict", "--module", "node16", "--target", "es2022", "--skipLibCheck", "--types", "node"];

// One run of the compiler, in a user's folder, serves all programs.
const folder = newFolder();
mkdirSync(join(folder, "node_modules"));
symlinkSync(ROOT, join(folder, "node_modules", "wsp-lab"), "junction");
for (const version of VERSIONS)
  copyFileSync(join(releaseFolder(version), "program.ts"), join(folder, `program-${version}.ts`));
const programs = VERSIONS.map((version) => `program-${version}.ts`);
const compiled = await run(
  process.execPath,
  [TSC, ...FLAGS, "--typeRoots", join(ROOT, "node_modules", "@types"), ...programs],
  { cwd: folder },
);

test("the typed programs of every release compile under --strict", () => {
  assert.equal(compiled.status, 0, compiled.stdout);
});

/** Runs a release's program with `scratch` for its files, and holds what it prints to what it printed then. */
async function assertSameBits(version, scratch) {
  const program = join(folder, `program-${version}.js`);
  const { status, stdout, stderr } = await run(process.execPath, [program, releaseFolder(version), scratch]);
  assert.equal(status, 0, stderr);
  assertKept(JSON.parse(stdout), stored(version, "program.json"));
}

test("every export of every release is still there", () => {
  for (const version of VERSIONS)
    for (const [entry, names] of Object.entries(stored(version, "results.json").exports))
      for (const name of names) assert.ok(name in require(entry), `${entry} lacks ${name} of ${version}`);
});

test("the program of 0.1.0 prints the same bits", () => assertSameBits("0.1.0", newFolder()));

test("the program of 0.2.0 prints the same bits under every option, and replaces its raw trials with the same", async () => {
  const scratch = newFolder();
  const then = join(releaseFolder("0.2.0"), "trials.csv");
  copyFileSync(then, join(scratch, "trials.csv"));
  await assertSameBits("0.2.0", scratch);
  assert.equal(read(scratch, "trials.csv"), read(then));
});
