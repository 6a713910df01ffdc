// Node 20 takes no globs and Node 22 no folders, so the test files are listed here.
import { spawnSync } from "node:child_process";
import { filesIn } from "./stamp.mjs";

const roots = process.argv.length > 2 ? process.argv.slice(2) : ["test"];
const files = roots.flatMap(filesIn).filter((file) => file.endsWith(".test.mjs"));
const flags = ["--test", "--test-reporter=spec", "--test-concurrency=2"];
process.exit(spawnSync(process.execPath, [...flags, ...files], { stdio: "inherit" }).status ?? 1);
