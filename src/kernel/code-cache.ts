// The compiler is 8 MB of JavaScript. The build keeps V8's bytecode for it, which a kernel then need not compile.
import { existsSync, readFileSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import { textDigest } from "../files/read";
import { editionOf, snapshot } from "./snapshot";

/** Node's flags for a report's kernel. Parsing types keeps nearly all that it allocates, so collect less often. */
export const KERNEL_FLAGS = ["--min-semi-space-size=32", "--max-semi-space-size=32"];

/** One for those flags, and one for none. */
export const CACHE_FILE = join(
  __dirname,
  process.execArgv.includes(KERNEL_FLAGS[0]) ? "compiler.cache" : "plain.cache",
);

/** A snapshot holds paths, and suits only the very Node that made it. So both are in its name. */
export function snapshotFile(): string {
  const key = [__dirname, process.version, editionOf(process.execPath)].join();
  return join(__dirname, `${textDigest(key).slice(0, 16)}.snapshot`);
}

/**
 * Loads the compiler before anything imports it. V8 ignores bytecode from another Node, or from other flags.
 * @returns Its script, unless it came with the snapshot.
 */
export function loadCompiler(): Script | undefined {
  const filename = require.resolve("@tslab/typescript-for-tslab");
  const loaded = Object.assign(new Module(filename), { filename, loaded: true });
  require.cache[filename] = loaded;
  if (snapshot) {
    loaded.exports = snapshot.compiler;
    return undefined;
  }
  const cachedData = existsSync(CACHE_FILE) ? readFileSync(CACHE_FILE) : undefined;
  const script = new Script(Module.wrap(readFileSync(filename, "utf8")), { filename, cachedData });
  script.runInThisContext()(loaded.exports, createRequire(filename), loaded, filename, dirname(filename));
  return script;
}
