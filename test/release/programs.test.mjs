import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { newFile, newFolder, newNotebook, read, ROOT, run, wsp as command } from "../helpers/files.mjs";
import { assertKept, releaseFolder, rowsOf, stored, VERSIONS } from "../helpers/release.mjs";

const require = createRequire(import.meta.url);
const TSC = require.resolve("typescript/lib/tsc.js");
const FLAGS = ["--strict", "--module", "node16", "--target", "es2022", "--skipLibCheck", "--types", "node"];

const caseSource = (name) => read(ROOT, "test", "fixtures", "cases", `typed-${name}.ts`);

/** Programs of 0.1.0 that no type can serve beside those of 0.2.0, with their upgrade step from docs/library.md. */
const UPGRADES = {
  class: (source) => source.replace("private metrics", "#metrics").replace("this.metrics", "this.#metrics"),
  links: (source) => source.replace("Required<wsp.Link>[]", 'wsp.LinkFile["primaries"]'),
};

const sources = {
  ...Object.fromEntries(
    VERSIONS.map((version) => [`program-${version}`, read(releaseFolder(version), "program.ts")]),
  ),
  score: caseSource("score"),
  params: caseSource("params"),
  class: UPGRADES.class(caseSource("class")),
  links: UPGRADES.links(caseSource("links")),
  // The types of the later fields still catch a mistake, in an argument and in a result.
  mistakes: `import * as wsp from "wsp-lab";
    // @ts-expect-error
    export const misspelt = () => wsp.parameters("lte", { sharing: "undrlay" });
    // @ts-expect-error
    export const text: string = wsp.parameters().carrierGhz;
    // @ts-expect-error
    export const share = (): string => wsp.solve(wsp.drop(wsp.parameters())).pairs[0].secondaryShare;
    // @ts-expect-error
    export const unknown: Partial<wsp.Params> = { carrierMhz: 800 };`,
};

// One run of the compiler, in a user's folder, serves all programs.
const folder = newFolder();
mkdirSync(join(folder, "node_modules"));
symlinkSync(ROOT, join(folder, "node_modules", "wsp-lab"), "junction");
const files = Object.entries(sources).map(([name, source]) => newFile(`${name}.ts`, source, folder));
const compiled = await run(
  process.execPath,
  [TSC, ...FLAGS, "--typeRoots", join(ROOT, "node_modules", "@types"), ...files],
  { cwd: folder },
);

test("the typed programs of every release compile under --strict", () => {
  assert.equal(compiled.status, 0, compiled.stdout);
});

test("programs of 0.1.0 that build our types run, also those that need an upgrade step to compile", async () => {
  const printed = async (name) => {
    const { status, stdout, stderr } = await run(process.execPath, [join(folder, `${name}.js`)]);
    assert.equal(status, 0, stderr);
    return stdout.trim().split("\n");
  };
  const lte = wsp.parameters("lte", { trials: 20 });
  const meanW = String((await wsp.sweep({ params: lte, schemes: ["newton"] })).summary("wspW")[0].mean);
  assert.deepEqual(await printed("score"), ["1"]);
  assert.deepEqual(await printed("params"), [String(wsp.solve(wsp.drop(lte), lte).wspW), meanW]);
  assert.deepEqual(await printed("class"), [meanW]);
  assert.match((await printed("links"))[0], /^0\.\d+ 0\.5 5 1 \[\]$/);

  // In a scheme's file and in JavaScript no type is checked, and the field keeps its name.
  const counting = { name: "counting", metrics: { calls: 0 }, solvePair: wsp.newton.solvePair };
  const result = await wsp.sweep({ params: lte, schemes: [counting] });
  assert.equal(String(result.summary("wspW")[0].mean), meanW);
  assert.match(result.warnings[0], /"counting" has no function in its field "metrics", which is ignored/);
});

test("parameters as 0.1.0 had them give every rule the answers of complete ones", () => {
  const complete = wsp.parameters("lte", { primaryWeight: 2 });
  const names = Object.keys(stored("0.1.0", "program.json").parameters[0]);
  const first = Object.fromEntries(names.map((name) => [name, complete[name]]));
  const { primaries, secondaries } = wsp.drop(first);
  for (const scheme of [
    wsp.newton,
    wsp.newtonExact,
    wsp.exhaustive,
    wsp.wsee,
    wsp.fullPower,
    wsp.equalSplit,
  ]) {
    const [answer, expected] = [first, complete].map((params) =>
      scheme.solvePair(primaries[0], secondaries[0], { params }),
    );
    assert.ok(expected.theta > 0);
    assert.deepEqual(answer, expected, scheme.name);
  }
});

test("the cells of 0.1.0 and 0.2.0 compile in a notebook, whose types are not strict", async () => {
  const cells = [
    caseSource("score"),
    caseSource("params").replace("wsp.sweep(", "await wsp.sweep("),
    // As in 0.2.0, a variable takes parameters from any source, and a function may require a later field.
    `let current = wsp.parameters("lte");
    const annotated: wsp.Params = { ...current, carrierGhz: 3.5 };
    current = annotated;
    const wavelengthM = ({ carrierGhz }) => 0.3 / carrierGhz;
    const pairs: wsp.MatchedPair[] = wsp.solve(wsp.drop(current), current).pairs;
    const modeOf = ({ mode }) => mode;
    console.log("wavelength", wavelengthM(annotated).toFixed(4), pairs.map(modeOf)[0]);`,
    { code: 'const wrong: Partial<wsp.Params> = { sharing: "undrlay" };', tags: ["raises-exception"] },
  ];
  const out = newFolder();
  const { status, stderr } = await command("report", newNotebook("types", cells), "--out", out);
  assert.equal(status, 0, stderr);
  const shown = JSON.stringify(JSON.parse(read(out, "types.ipynb")).cells.map((cell) => cell.outputs));
  assert.match(shown, /wavelength 0\.0857 overlay/);
  assert.match(shown, /undrlay.* is not assignable/);
});

test("every export of every release is still there", () => {
  for (const version of VERSIONS)
    for (const [entry, names] of Object.entries(stored(version, "results.json").exports))
      for (const name of names) assert.ok(name in require(entry), `${entry} lacks ${name} of ${version}`);
});

const compiledProgram = (version) => join(folder, `program-${version}.js`);

/** Runs a release's program with `scratch` for its files, and holds what it prints to the file `printed`. */
async function assertPrintsAsThen(version, program, printed, scratch = newFolder()) {
  const { status, stdout, stderr } = await run(process.execPath, [program, releaseFolder(version), scratch]);
  assert.equal(status, 0, stderr);
  assertKept(JSON.parse(stdout), stored(version, printed));
}

test("the typed program of 0.1.0 prints the same pairs and values", () =>
  assertPrintsAsThen("0.1.0", compiledProgram("0.1.0"), "program.json"));

for (const version of ["0.2.0", "0.3.0"])
  test(`the typed program of ${version} prints the same pairs and values, and replaces its raw trials with the same`, async () => {
    const scratch = newFolder();
    const then = join(releaseFolder(version), "trials.csv");
    copyFileSync(then, join(scratch, "trials.csv"));
    await assertPrintsAsThen(version, compiledProgram(version), "program.json", scratch);
    assertKept(rowsOf(scratch, "trials.csv"), rowsOf(then));
  });

test("the JavaScript program of 0.3.0 prints the same pairs and values for every built-in part", () =>
  assertPrintsAsThen("0.3.0", join(releaseFolder("0.3.0"), "plain.mjs"), "plain.json"));
