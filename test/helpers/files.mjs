import { spawn } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const EXAMPLE = join(ROOT, "data", "example-links.csv");

const scratch = mkdtempSync(join(tmpdir(), "wsp test ")); // The space is part of every test.
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const newFolder = () => mkdtempSync(join(scratch, "case-"));
export const read = (...path) => readFileSync(join(...path), "utf8");

export function newFile(name, content, folder = newFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/**
 * A notebook file. A string is a code cell, with the tag "parameters" if it starts with "// parameters". An object
 * has `code` or `markdown`, and maybe `tags` and `attachments`.
 */
export function newNotebook(name, sources, folder) {
  const cells = sources.map((given, i) => {
    const { code, markdown, tags, attachments } = typeof given === "string" ? { code: given } : given;
    const metadata = tags ? { tags } : code?.startsWith("// parameters") ? { tags: ["parameters"] } : {};
    return markdown === undefined
      ? { id: `cell-${i}`, cell_type: "code", metadata, source: code, outputs: [], execution_count: null }
      : { id: `cell-${i}`, cell_type: "markdown", metadata, source: markdown, attachments };
  });
  return newFile(
    `${name}.ipynb`,
    JSON.stringify({ cells, metadata: {}, nbformat: 4, nbformat_minor: 5 }),
    folder,
  );
}

export const recordIn = (folder, name) =>
  JSON.parse(/id="wsp-report">([^<]*)/.exec(read(folder, `${name}.html`))[1]);
export const snapshot = (folder) =>
  Object.fromEntries(readdirSync(folder).map((file) => [file, read(folder, file)]));

/** Starts a program. The promise gives its status and output, and has the process as `child`. */
export function run(command, args, options = {}) {
  const child = spawn(command, args, { cwd: scratch, ...options });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  const done = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, ...output }));
  });
  return Object.assign(done, { child, output });
}

export const wspWith = (options, ...args) =>
  run(process.execPath, [join(ROOT, "bin", "wsp.js"), ...args], options);
export const wsp = (...args) => wspWith({}, ...args);

/** Runs wsp from a shell after `ulimit LIMIT`, with `redirect` after it. */
export const wspUnder = (limit, args, redirect = "") =>
  run("bash", [
    "-c",
    `ulimit ${limit}; exec "$@" ${redirect}`,
    "bash",
    process.execPath,
    join(ROOT, "bin", "wsp.js"),
    ...args,
  ]);

/** Polls until `condition` gives something. */
export async function until(condition, what, seconds = 120) {
  for (const deadline = Date.now() + 1000 * seconds; Date.now() < deadline;) {
    const value = await condition();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  throw new Error(`Gave up waiting for ${what}.`);
}
