// Node 20 takes no globs and Node 22 no folders, so the test files are listed here.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { filesIn } from "./stamp.mjs";

// Older versions of Node lack options of the test runner, and the flag that the tests under `ulimit -v` need.
const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 15)) {
  console.error(
    `The tests need Node 20.15 or later, and this is ${process.versions.node}. wsp-lab itself runs on 20.3.`,
  );
  process.exit(1);
}

// test/install downloads every dependency twice, so it runs only when it is named.
const usual = readdirSync("test")
  .filter((name) => name !== "install")
  .map((name) => `test/${name}`);
// The model, the solver, the engine and the readers, with no browser and no kernel.
const quick = [
  "test/model",
  "test/solver",
  "test/files",
  "test/problem/built-ins.test.mjs",
  "test/problem/feedback.test.mjs",
  "test/problem/mistakes.test.mjs",
  "test/problem/optimum.test.mjs",
  "test/schemes/baselines.test.mjs",
  "test/schemes/own.test.mjs",
  "test/schemes/solve.test.mjs",
  "test/experiment/fast-ways.test.mjs",
];
const named = process.argv.slice(2).flatMap((argument) => (argument === "--quick" ? quick : argument));
const files = (named.length > 0 ? named : usual)
  .flatMap(filesIn)
  .filter((file) => file.endsWith(".test.mjs"));
// Several test files use the pinned Jupyter, and must not all set it up.
if (files.some((file) => /jupyter|protocol|shipped|release/.test(file))) {
  const { jupyter, noPython } = await import("../test/helpers/jupyter.mjs");
  if (!noPython) jupyter();
}
if (files.some((file) => /programs[\\/]|install/.test(file))) {
  const { noPython } = await import("../test/helpers/jupyter.mjs");
  if (!noPython) (await import("../test/helpers/python.mjs")).schemePython();
}
const flags = ["--test", "--test-reporter=spec", "--test-concurrency=2"];
// Node parses these certificates at each of hundreds of starts, and only the installs use the network.
if (!files.some((file) => file.includes("install"))) delete process.env.NODE_EXTRA_CA_CERTS;
process.exit(spawnSync(process.execPath, [...flags, ...files], { stdio: "inherit" }).status ?? 1);
