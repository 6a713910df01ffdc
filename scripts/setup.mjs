// Lets `npm start` and `npm test` work in a fresh clone: installs and builds, each only when needed.
import { spawnSync } from "node:child_process";
import { stamp } from "./stamp.mjs";

const installed = stamp("node_modules/.wsp-stamp", ["package-lock.json"]);
if (!installed.current) {
  const { status } = spawnSync("npm ci --include=dev --no-audit --no-fund", {
    stdio: "inherit",
    shell: true,
  });
  if (status !== 0) process.exit(status ?? 1);
  installed.write();
}
await import("./build.mjs");
