// Users' files of schemes, metrics and networks. They are read anew each time, so an edit counts without a restart.
import Module, { createRequire } from "node:module";
import { dirname, extname, resolve } from "node:path";
import { compileFunction } from "node:vm";
import { readJson, readText, tryStat } from "../files/read";
import { blamed, InputError } from "../model/errors";
import { isModulePath, MODULE_ENDINGS } from "../model/module-path";

/** The text of each local file that a module needed. Another thread loads from these, and so runs the same code. */
export type Sources = Map<string, string>;

const ownRequire = createRequire(__filename);
/** Whichever copy of wsp-lab the file's folder has, it gets the running one. */
const LIBRARY: Record<string, string> = { "wsp-lab": "../index", "wsp-lab/core": "../core" };

/**
 * Runs a TypeScript or JavaScript file and those that it imports by a relative path. Types are not checked.
 * Returns its exports, and adds what it read to `sources`.
 */
export function loadModule(
  path: string,
  sources: Sources,
  loaded: Map<string, Module> = new Map(),
): Record<string, unknown> {
  const file = resolve(path);
  if (loaded.has(file)) return loaded.get(file)!.exports;
  if (!sources.has(file)) sources.set(file, readText(file));
  const own = new Module(file);
  loaded.set(file, own);
  const installed = createRequire(file);
  const require = (id: string): unknown => {
    if (Object.hasOwn(LIBRARY, id)) return ownRequire(LIBRARY[id]);
    if (!/^\.\.?([\\/]|$)/.test(id)) return installed(id);
    const target = resolve(dirname(file), id);
    if (extname(target) === ".json") return readJson(target);
    const guesses = [
      target,
      target.replace(/js$/, "ts"),
      ...[target, resolve(target, "index")].flatMap((stem) => MODULE_ENDINGS.map((ending) => stem + ending)),
    ];
    const found = guesses.find(
      (guess) => isModulePath(guess) && (sources.has(guess) || tryStat(guess)?.isFile()),
    );
    if (!found) throw new InputError(`it imports "${id}", and there is no such file.`);
    return loadModule(found, sources, loaded);
  };
  try {
    // Sucrase keeps every line where it is, so errors name the right one.
    const { transform } = ownRequire("sucrase") as typeof import("sucrase");
    const { code } = transform(sources.get(file)!, {
      transforms: ["typescript", "imports"],
      disableESTransforms: true,
    });
    const run = compileFunction(code, ["exports", "require", "module", "__filename", "__dirname"], {
      filename: file,
    });
    run(own.exports, require, own, file, dirname(file));
  } catch (error) {
    if (error instanceof SyntaxError) {
      const hint = /await|import\.meta/.test(error.message)
        ? ". Such a file cannot use import.meta, or await outside a function"
        : "";
      throw new InputError(`${path}: ${error.message}${hint}.`);
    }
    throw blamed(error, path);
  }
  return own.exports;
}
