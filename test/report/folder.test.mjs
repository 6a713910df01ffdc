import assert from "node:assert/strict";
import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { newFile, newFolder, newNotebook, read, snapshot, wsp, wspUnder } from "../helpers/files.mjs";
import { RELEASE } from "../helpers/release.mjs";

const notebook = newNotebook("study", [
  { markdown: "# Study" },
  '// parameters\nconst names = ["a", "b", "c"];\nconst value = 1;\nconst inputFile = "";',
  `import * as ui from "wsp-lab/display";
   if (inputFile) require("fs").readFileSync(inputFile);
   for (const name of names) ui.showTable({ columns: ["x"], values: [[value]] }, { name });`,
]);
const first = newFolder();
before(async () => assert.equal((await wsp("report", notebook, "--out", first)).status, 0));

function copyOf(folder, edits = {}) {
  const copy = newFolder();
  cpSync(folder, copy, { recursive: true });
  for (const [file, edit] of Object.entries(edits))
    newFile(file, typeof edit === "string" ? edit : edit(read(copy, file)), copy);
  return copy;
}

async function assertRefused(out, running, message) {
  const files = snapshot(out);
  const { status, stdout, stderr } = await running();
  assert.deepEqual([status, stdout], [1, ""]);
  assert.match(stderr, message);
  assert.deepEqual(snapshot(out), files);
}

test("a file that is not ours, was changed or is the input stays, and so does the whole report", async () => {
  for (const [edits, message, flags = () => []] of [
    [{ "study-d.csv": "mine" }, /study-d.csv belongs to no report/, () => ["-p", "names=a,d"]],
    [{ "study-b.csv": (text) => `${text}2\n` }, /study-b.csv was changed/],
    [{}, /study-a.csv was read by the notebook/, (out) => ["-p", `inputFile=${join(out, "study-a.csv")}`]],
    [{ "study.ipynb": (text) => text.replace("# Study", "# My notes") }, /study.ipynb was changed/],
    [{ "study.html": (text) => text.replace("</main>", "A remark.</main>") }, /study.html was changed/],
    [{ "index.html": (text) => `${text}<p>More` }, /index.html was changed/],
  ]) {
    const out = copyOf(first, edits);
    await assertRefused(
      out,
      () => wsp("report", notebook, "--out", out, "-p", "value=2", ...flags(out)),
      message,
    );
  }
});

test(
  "a disk that fills leaves the earlier report whole",
  { skip: process.platform !== "linux" },
  async () => {
    const out = copyOf(first);
    await assertRefused(
      out,
      () => wspUnder("-f 8", ["report", notebook, "--out", out, "-p", "value=2"]),
      /study.html: .*size limit/,
    );
  },
);

test("our stale CSV files go, also after the page was moved away, and edited ones stay", async () => {
  const out = copyOf(first, { "study-c.csv": "edited", "study-z.csv": "mine" });
  rmSync(join(out, "study.html"));
  const { status, stderr } = await wsp("report", notebook, "--out", out, "-p", "names=a", "-p", "value=2");
  assert.equal(status, 0, stderr);
  const tables = Object.entries(snapshot(out)).filter(([file]) => file.endsWith(".csv"));
  assert.deepEqual(Object.fromEntries(tables), {
    "study-a.csv": "x\n2\n",
    "study-c.csv": "edited",
    "study-z.csv": "mine",
  });
});

test("a folder of release 0.1.0 is replaced, unless the user has edited it", async () => {
  const old = join(RELEASE, "folder");
  const mine = newNotebook("mine", [
    'require("wsp-lab/display").showTable({ columns: ["x"], values: [[1]] }, { name: "" })',
  ]);
  for (const [from, to] of [
    ["12 apples", "13 apples"],
    ["link(-110)", "link(-120)"],
  ]) {
    const out = copyOf(old, { "mine.ipynb": (text) => text.replace(from, to) });
    await assertRefused(out, () => wsp("report", mine, "--out", out), /mine.ipynb was changed/);
  }
  const out = copyOf(old);
  const { status, stderr } = await wsp("report", mine, "--out", out);
  assert.equal(status, 0, stderr);
  assert.deepEqual(Object.keys(snapshot(out)), ["index.html", "mine.csv", "mine.html", "mine.ipynb"]);
});
