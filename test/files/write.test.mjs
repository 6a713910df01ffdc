import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { changeFiles, writeFile } from "../../dist/files/write.js";
import {
  EXAMPLE,
  newFile,
  newFolder,
  read,
  ROOT,
  run,
  snapshot,
  until,
  wsp,
  wspUnder,
} from "../helpers/files.mjs";

const skip = process.platform !== "linux";
const BIG = `role,gain_db\n${"primary,-100\nsecondary,-90\n".repeat(100)}`;

test(
  "on a disk that fills, every command fails with the cause and the old files stay whole",
  { skip },
  async () => {
    const links = newFile("big.csv", BIG);
    const folder = newFolder();
    const out = newFile("old", "the earlier result", folder);
    for (const args of [
      ["solve", links, "--out", out],
      ["train", "--steps", "1", "--out", out],
      ["init", folder],
    ]) {
      const { status, stderr } = await wspUnder("-f 4", args);
      assert.equal(status, 1);
      assert.match(stderr, /wsp: Cannot write .*size limit/);
      assert.deepEqual(snapshot(folder), { old: "the earlier result" });
    }
    const printed = await wspUnder("-f 4", ["solve", links, "--json"], `> "${out}"`);
    assert.equal(printed.status, 1);
    assert.match(printed.stderr, /Cannot write the output: .*size limit/);
  },
);

test("files change together or not at all, whichever step fails", (t) => {
  for (const [method, failingCall] of [
    ["writeFileSync", 2],
    ["fsyncSync", 1],
    ["renameSync", 0],
    ["renameSync", 2],
  ]) {
    const folder = newFolder();
    for (const name of ["stale", "a", "c"]) newFile(name, `old ${name}`, folder);
    const before = snapshot(folder);
    const contents = new Map(
      Object.entries({ stale: null, a: "1", b: "2", c: "3" }).map(([name, text]) => [
        join(folder, name),
        text,
      ]),
    );
    const { mock } = t.mock.method(fs, method);
    mock.mockImplementationOnce(() => {
      throw Object.assign(new Error(), { code: "ENOSPC" });
    }, failingCall);
    assert.throws(() => changeFiles(contents), /the disk is full/);
    mock.restore();
    assert.deepEqual(snapshot(folder), before);
    changeFiles(contents);
    assert.deepEqual(snapshot(folder), { a: "1", b: "2", c: "3" });
  }
});

test("a file that a virus scanner holds for a moment is still written, and one that stays held is kept", (t) => {
  const failure = (code) => () => {
    throw Object.assign(new Error(), { code });
  };
  const folder = newFolder();
  const [kept, stale] = ["kept", "stale"].map((name) => newFile(name, "old", folder));
  const [rename, unlink] = ["renameSync", "unlinkSync"].map((method) => t.mock.method(fs, method).mock);
  for (const call of [0, 1]) {
    rename.mockImplementationOnce(failure("EPERM"), call);
    unlink.mockImplementationOnce(failure("EBUSY"), call);
  }
  changeFiles(
    new Map([
      [kept, "new"],
      [stale, null],
    ]),
  );
  assert.deepEqual(snapshot(folder), { kept: "new" });
  rename.mockImplementation(failure("EPERM"));
  assert.throws(() => writeFile(kept, "newer"), /Cannot write .*kept: permission is denied/);
  assert.deepEqual(snapshot(folder), { kept: "new" });
});

test(
  "a file keeps its permissions, a link stays a link, and a hard link to the input is seen",
  { skip },
  async () => {
    const target = newFile("target", "old");
    fs.chmodSync(target, 0o600);
    const link = join(newFolder(), "link");
    fs.symlinkSync(target, link);
    writeFile(link, BIG);
    assert.deepEqual(
      [read(target), fs.lstatSync(link).isSymbolicLink(), fs.statSync(target).mode & 0o777],
      [BIG, true, 0o600],
    );
    fs.linkSync(target, `${link}2`);
    assert.match((await wsp("solve", link, "--out", `${link}2`)).stderr, /would replace the link file/);
  },
);

test("under a limit on virtual memory, commands run", { skip }, async () => {
  const args = ["solve", EXAMPLE, "--scheme", "drl"];
  const limited = await wspUnder("-v 4000000", args);
  assert.deepEqual([limited.status, limited.stdout], [0, (await wsp(...args)).stdout]);
  assert.equal((await wspUnder("-v 4000000", ["solve", "absent.csv"])).status, 1);
  const { status, stderr } = await wspUnder("-v 4000000", [
    "report",
    "fig5",
    "-p",
    "trials=20",
    "--out",
    newFolder(),
  ]);
  assert.equal(status, 0, stderr);
});

/** Starts a user's program, which has `write(path)` for an allocation. */
const startProgram = (code) =>
  run(
    process.execPath,
    [
      "-e",
      `const [fs, wsp] = [require("fs"), require("wsp-lab")];
      const params = wsp.parameters("lte");
      const network = wsp.drop(params, 0);
      const write = (path) => wsp.writeAllocation(path, network, wsp.solve(network, params), params);
      ${code}`,
    ],
    { cwd: ROOT },
  );

test(
  "a user's program that is ended in writeAllocation leaves the earlier file, and no draft",
  { skip },
  async () => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGKILL"]) {
      const [first, folder] = [join(newFolder(), "first.csv"), newFolder()];
      const out = newFile("out.csv", "earlier", folder);
      newFile(".wsp-0123456789ab-0.tmp", "another program's draft", folder);
      const before = snapshot(folder);
      const running = startProgram(`write(${JSON.stringify(first)});
      fs.fsyncSync = () => { console.log("writing"); for (;;); };
      write(${JSON.stringify(out)});`);
      await until(() => running.output.stdout, "the draft");
      assert.equal(fs.readdirSync(folder).length, 3);
      running.child.kill(signal);
      await running;
      assert.deepEqual([running.child.signalCode, snapshot(folder)], [signal, before]);
      assert.match(read(first), /^id,role/);
    }
  },
);

test(
  "after writeAllocation a program ends by itself, and Ctrl-C still stops its loop",
  { skip },
  async () => {
    const write = `write(${JSON.stringify(join(newFolder(), "out.csv"))});`;
    assert.deepEqual(await startProgram(write), { status: 0, stdout: "", stderr: "" });
    const looping = startProgram(`${write} console.log("written"); for (;;);`);
    await until(() => looping.output.stdout, "the file");
    looping.child.kill("SIGINT");
    await looping;
    assert.equal(looping.child.signalCode, "SIGINT");
  },
);
