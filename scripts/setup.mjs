// Lets `npm start` and `npm test` work in a fresh clone: installs and builds, each only when needed.
import { spawnSync } from "node:child_process";
import { stamp } from "./stamp.mjs";

// The compiler of our kernels is WebAssembly, which by default cannot start under `ulimit -v`.
const FLAG = "--disable-wasm-trap-handler";
const flags = process.allowedNodeEnvironmentFlags.has(FLAG) ? FLAG : "";
const env = { ...process.env, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} ${flags}` };

function run(command) {
  const { status } = spawnSync(command, { stdio: "inherit", shell: true, env });
  if (status !== 0) process.exit(status ?? 1);
}

const installed = stamp("node_modules/.wsp-stamp", ["package-lock.json"]);
if (!installed.current) {
  run("npm ci --include=dev --no-audit --no-fund");
  installed.write();
}
run(`"${process.execPath}" scripts/build.mjs`);
