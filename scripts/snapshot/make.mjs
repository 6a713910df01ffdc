import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { build } from "esbuild";

const require = createRequire(import.meta.url);
const FOLDER = "dist/kernel";
const [SCRIPT, DRAFT] = ["script", "draft"].map((name) => resolve(FOLDER, `${name}.snapshot`));

/** Writes the draft, and tries it in another folder and time zone. Returns what is wrong with it, if anything. */
async function draft(flags) {
  await build({
    entryPoints: ["scripts/snapshot/contents.mjs"],
    outfile: SCRIPT,
    bundle: true,
    platform: "node",
    logLevel: "error",
    alias: { crypto: "./scripts/snapshot/lazy-crypto.mjs" },
    // The compiler looks for lib.d.ts beside itself.
    define: { __filename: JSON.stringify(require.resolve("@tslab/typescript-for-tslab")) },
  });
  const node = (args, options) =>
    spawnSync(process.execPath, [...flags, ...args], { encoding: "utf8", timeout: 120_000, ...options });
  const blob = `--snapshot-blob=${DRAFT}`;
  const made = node([blob, "--build-snapshot", SCRIPT]);
  if (made.status !== 0) return `It could not be made.\n${made.stderr}`;
  const elsewhere = { cwd: "scripts/snapshot", env: { ...process.env, TZ: "Pacific/Chatham" } };
  const [tried, usual] = [[blob], []].map((args) => node([...args, "probe.mjs"], elsewhere));
  if (tried.status !== 0) return `A process that started from it failed.\n${tried.stderr}`;
  if (tried.stdout !== usual.stdout) return `With it:\n${tried.stdout}Without:\n${usual.stdout}`;
}

/** Makes the kernel's snapshot, once for each Node and folder. A kernel can do without. */
export async function makeSnapshot() {
  const { KERNEL_FLAGS, snapshotFile } = require("../../dist/kernel/code-cache.js");
  const [target, log] = [snapshotFile(), `${snapshotFile()}.log`];
  if (existsSync(target) || existsSync(log)) return;
  const fault = await draft(KERNEL_FLAGS);
  const leftovers = readdirSync(FOLDER).filter((file) => file.includes(".snapshot"));
  if (fault) {
    writeFileSync(log, fault);
    console.error(`Reports will start more slowly, because this Node made no sound snapshot. See ${log}.`);
  } else renameSync(DRAFT, target);
  for (const file of leftovers) rmSync(resolve(FOLDER, file), { force: true });
}
