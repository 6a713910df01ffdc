// Kernelspecs, environments and the build's link, on other systems and after a move.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { ensureEnvironment, programsFolder } from "../../dist/notebook/python.js";
import { linkSelf } from "../../scripts/link-self.mjs";
import { newFile, newFolder, ROOT, run } from "../helpers/files.mjs";
import { noPython } from "../helpers/jupyter.mjs";

test("the kernel is installed where Jupyter looks, and removed under either layout", async () => {
  for (const [platform, JUPYTER_PLATFORM_DIRS, expected] of [
    ["darwin", undefined, "Library/Jupyter"],
    ["darwin", "1", "Library/Application Support/Jupyter"],
    ["win32", "Off", "Roaming/jupyter"],
    ["win32", "true", "Local/Jupyter"],
    ["linux", "1", ".local/share/jupyter"],
  ]) {
    const home = newFolder();
    const env = {
      HOME: home,
      USERPROFILE: home,
      APPDATA: join(home, "Roaming"),
      LOCALAPPDATA: join(home, "Local"),
    };
    const call = async (action, layout) => {
      const script = `const kernelspec = require("./dist/notebook/kernelspec");
        Object.defineProperty(process, "platform", { value: "${platform}" });
        kernelspec.${action}();`;
      const options = { cwd: ROOT, env: { ...env, PATH: home, JUPYTER_PLATFORM_DIRS: layout } };
      assert.equal((await run(process.execPath, ["-e", script], options)).stderr, "");
      return fs.existsSync(join(home, expected, "kernels", "wsp-lab", "kernel.json"));
    };
    assert.equal(await call("installKernel", JUPYTER_PLATFORM_DIRS), true, expected);
    assert.equal(await call("removeKernel", JUPYTER_PLATFORM_DIRS ? undefined : "1"), false, expected);
  }
});

test("a Python environment is set up again after a move, and only then", { skip: noPython }, (t) => {
  const { mock } = t.mock.method(console, "error", () => {});
  const requirements = newFile("requirements.txt", "pip\n");
  const [first, moved] = [join(newFolder(), "environment"), join(newFolder(), "environment")];
  const pipStatus = () => spawnSync(join(programsFolder(moved), "pip"), ["--version"]).status;
  ensureEnvironment(first, requirements, "a test");
  fs.renameSync(first, moved);
  assert.notEqual(pipStatus(), 0);
  for (let i = 0; i < 2; i++) ensureEnvironment(moved, requirements, "a test");
  assert.deepEqual([pipStatus(), mock.callCount()], [0, 2]);
});

test("the build replaces a link that dangles, also where rmSync leaves it", (t) => {
  const root = newFolder();
  const link = join(root, "node_modules", "wsp-lab");
  fs.mkdirSync(join(root, "node_modules"));
  fs.symlinkSync(join(root, "gone"), link, "junction");
  t.mock.method(fs, "rmSync", () => {});
  linkSelf(root);
  assert.equal(fs.realpathSync(link), fs.realpathSync(root));
});

test("on too old a Node, npm test names the one that it needs", async () => {
  const older = newFile("older.mjs", 'Object.defineProperty(process.versions, "node", { value: "20.3.0" });');
  const args = ["--import", pathToFileURL(older).href, "scripts/test.mjs", "no-such-folder"];
  const { status, stderr } = await run(process.execPath, args, { cwd: ROOT });
  assert.equal(status, 1);
  assert.match(stderr, /^The tests need Node 20\.15 or later, and this is 20\.3\.0/);
});
