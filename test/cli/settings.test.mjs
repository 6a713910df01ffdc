// The texts of -p: words stay as they were typed, and a list may come with spaces, as it does from PowerShell.
import assert from "node:assert/strict";
import { mkdirSync, readdirSync } from "node:fs";
import { resolve } from "node:path";
import { test } from "node:test";
import { paramsFromFlags, readNotebookFlags, readParameterFlags } from "../../dist/cli/options.js";
import { shellWord } from "../../dist/model/shell-word.js";
import { planRuns } from "../../dist/report/report.js";
import { EXAMPLE, newFile, newFolder, newNotebook, ROOT, run, wspWith } from "../helpers/files.mjs";

const WORDS = [
  "1/2",
  "3/4",
  "1,2",
  "64",
  "1.50",
  "007",
  "true",
  "null",
  "[a]",
  "a b",
  "a\\b",
  "$x_1$ *%",
  "v1.js",
];
const definition = `{ value: "1/2", meaning: "Code rate", choices: ${JSON.stringify(WORDS)} }`;

const folder = newFolder();
process.chdir(folder);
process.on("exit", () => process.chdir(ROOT));
mkdirSync("my files");
const scheme = `import { exhaustive } from "wsp-lab"; export default { ...exhaustive, name: "mine" };`;
for (const file of ["mine.ts", "greedy v2.ts", "my files/a scheme.ts", "a,b.ts"])
  newFile(file, scheme, folder);
const mode = `import { MODES } from "wsp-lab"; export default { ...MODES.overlay, name: "mine" };`;
newFile("my files/a mode.ts", mode, folder);
newFile(
  "rate.ts",
  `import * as wsp from "wsp-lab"; export const rate = wsp.defineParameter("codeRate", ${definition});`,
  folder,
);
for (const file of ["a.csv", "b c.csv"]) newFile(file, "", folder);

const study = newNotebook("study", [
  `// parameters
  const trials = 10, label = "first", labels = ["first"], presets = ["lte"], tables = [], counts = [], columns = {};
  const rangesM = [50], computed = [1, 2].map(Math.sqrt), schemes = ["exhaustive"], overrides = {};`,
  `wsp.defineParameter("cellRate", ${definition});`,
]);
const plan = (...param) => planRuns([study], readNotebookFlags({ param }))[0];
const applied = (name, text, ...more) => plan(`${name}=${text}`, ...more).applied[name];

test("a word reaches its parameter as it was typed", () => {
  for (const word of WORDS) {
    assert.equal(applied("label", word, "ownParameters=rate.ts", "codeRate=64"), word);
    assert.equal(applied("cellRate", word), word);
    assert.equal(applied("codeRate", word, "ownParameters=rate.ts"), word);
    assert.equal(
      paramsFromFlags({ param: [`codeRate=${word}`, "ownParameters=rate.ts"] }).params.codeRate,
      word,
    );
  }
  assert.equal(paramsFromFlags({ param: ["codeRate=64"] }, "rate.ts").params.codeRate, "64");
  assert.equal(applied("label", '"1,2"'), "1,2");
  assert.equal(applied("trials", "64"), 64);
  for (const separator of [",", " "]) {
    const text = WORDS.join(separator);
    assert.deepEqual(applied("labels", text), WORDS);
    assert.deepEqual(
      readParameterFlags({ param: ["ownParameters=rate.ts", `codeRate=${text}`] }).codeRate,
      WORDS,
    );
  }
});

test("a list with spaces is the list with commas", () => {
  const lists = [
    ["rangesM", [5, -10, 0.5, 1e-7]],
    ["counts", [5, 10]],
    ["computed", [5, 10]],
    ["presets", ["lte", "as-printed"]],
    ["tables", ["b c.csv", "a.csv"]],
    ["modes", ["overlay", "relay"]],
    ["modes", ["noma", "my files/a mode.ts", "relay"]],
    ["schemes", ["newton", "mine.ts", "greedy v2.ts", "greedy", "./my files/a scheme.ts"]],
    ["schemes", ["newton", "./answers to come/", "my random answers.mat", "./later", "wsee"]],
  ];
  for (const [name, items] of lists) {
    const { applied: spaced, warnings } = plan(`${name}=${items.join(" ")}`);
    assert.deepEqual([spaced[name], warnings], [applied(name, items.join(",")), []]);
    assert.equal(spaced[name].length, items.length);
  }
  assert.deepEqual(applied("rangesM", "[5 10]"), [5, 10]);
  assert.deepEqual(applied("schemes", "newton,a,b.ts"), ["newton", resolve("a,b.ts")]);
  assert.deepEqual(applied("schemes", "greedy v2.ts"), [resolve("greedy v2.ts")]);
  assert.throws(() => applied("schemes", "newtn mine.ts"), /Unknown scheme "newtn"/);
  assert.throws(() => applied("schemes", "./no such/scheme.ts"), /no such\/scheme\.ts/);
  for (const separator of [",", " "])
    assert.deepEqual(applied("columns", `path_loss_db=Loss, at 2${separator}distance_km=How far`), {
      path_loss_db: "Loss, at 2",
      distance_km: "How far",
    });
  assert.deepEqual(applied("columns", "path_loss_db=Loss at f=2"), { path_loss_db: "Loss at f=2" });
});

test("a space that may mean something else is refused or named", () => {
  for (const text of ["1 000", "1 500", "5 10"]) {
    const refusal = new RegExp(`trials = "${text}" is not allowed`);
    assert.throws(() => applied("trials", text), refusal);
    assert.throws(() => paramsFromFlags({ param: [`trials=${text}`] }), refusal);
  }
  assert.throws(() => applied("rangesM", "500 1 000"), /"500 1 000" is neither a number nor a list/);
  assert.throws(() => readParameterFlags({ param: ["cellRadiusM=1 000"] }), /neither a number nor a list/);
  assert.match(plan("rangesM=1 500").warnings.join(), /is read as the 2 values 1, 500\./);
  assert.match(plan("rangesM=1,000").warnings.join(), /is read as the 2 values 1, 0\./);
  const { applied: values, warnings } = plan("labels=my run");
  assert.deepEqual(values.labels, ["my run"]);
  assert.match(warnings.join(), /read as one item\. For a list, write -p "labels=my,run"/);
  const ownNames = newNotebook("own", ['// parameters\nconst schemes = ["our way"];']);
  const [{ applied: own }] = planRuns([ownNames], readNotebookFlags({ param: ["schemes=their way"] }));
  assert.deepEqual(own.schemes, ["their way"]);
  assert.throws(() => plan("trails=5"), /Unknown parameter trails = 5\./);
});

test("drops and solve take lists with spaces", async () => {
  const wsp = (...args) => wspWith({ cwd: folder }, ...args);
  const drops = await wsp("drops", "--out", "out/n.npz", "-p", "trials=2", "-p", "secondaryCount=2 3");
  assert.deepEqual([drops.status, drops.stderr, readdirSync("out")], [0, "", ["n-1.npz", "n-2.npz"]]);
  const solved = await wsp("solve", EXAMPLE, "--json", "-p", "modes=overlay my files/a mode.ts");
  assert.equal(JSON.parse(solved.stdout).params.modes, "overlay,mine");
});

test("a printed word comes through a shell whole, in quotes that PowerShell and cmd share", async () => {
  const shared = [
    "n=5,10",
    "a b.html",
    "it's",
    "C:\\my files\\a.ts",
    ".\\answers\\",
    "a&b|c;(d)<e>^",
    "@θ",
    "50%",
    "",
  ];
  for (const word of shared) assert.match(shellWord(word), /^"[^"]*"$/);
  const words = [...shared, "n=-0.5", "a$b", "`a`", 'say "it\'s"', "a\\\\b", "a!b"];
  const { stdout } = await run("bash", ["-c", `printf '%s\\n' ${words.map(shellWord).join(" ")}`]);
  assert.deepEqual(stdout.split("\n").slice(0, -1), words);
});
