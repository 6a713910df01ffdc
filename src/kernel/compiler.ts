// tslab compiles a cell twice: to an ES module with its types checked, then to CommonJS. This hooks both steps.
import ts from "@tslab/typescript-for-tslab";
import { createRequire, SourceMap, type SourceMapping } from "node:module";
import { resolve } from "node:path";
import { isAboutLaterField, reworded } from "./diagnostics";
import { dynamicImports } from "./dynamic-import";

interface Compiled {
  /** Undefined for a cell. */
  readonly file?: string;
  /** The cell that was running. */
  readonly label: string;
  /** The source maps as JSON, from the last step to the first. */
  readonly maps: string[];
}

/** A line of a cell, or of a file that a cell imported. */
export interface SourceLine extends Omit<Compiled, "maps"> {
  readonly line: number;
}

const CELL_FILE = "__tslab__.ts";
const INLINE_MAP = /\/\/# sourceMappingURL=data:application\/json;base64,(\S+)\s*$/;
/** Stack frames name compiled code as this, with its index in `compiled`. */
const SCRIPT = "wsp-code-";
const compiled: Compiled[] = [];
let runningLabel = "";

export function labelNextCell(label: string): void {
  runningLabel = label;
}

/** The line in the user's code behind a stack frame; undefined if the frame is not from compiled code. */
export function findSourceLine(frame: string): SourceLine | undefined {
  const [index, ...position] =
    new RegExp(`${SCRIPT}(\\d+):(\\d+):(\\d+)`).exec(frame)?.slice(1).map(Number) ?? [];
  if (!compiled[index]) return undefined;
  const { file, label, maps } = compiled[index];
  let [line, column] = position.map((counted) => counted - 1);
  for (const map of maps) {
    const entry = new SourceMap(JSON.parse(map)).findEntry(line, column) as SourceMapping;
    if (entry.generatedLine !== line) return undefined; // A helper that the compiler added.
    [line, column] = [entry.originalLine, entry.originalColumn];
  }
  return { file, label, line: file ? line + 1 : line }; // tslab puts one line before a cell.
}

function transpileModule(code: string, options: ts.TranspileOptions): ts.TranspileOutput {
  const inline = INLINE_MAP.exec(code);
  if (!inline) return ts.transpileModule(code, options);
  const firstMap = Buffer.from(inline[1], "base64").toString();
  const path = resolve(JSON.parse(firstMap).sourceRoot, JSON.parse(firstMap).sources[0]);
  const { outputText, sourceMapText } = ts.transpileModule(code.slice(0, inline.index), {
    ...options,
    compilerOptions: { ...options.compilerOptions, sourceMap: true },
    transformers: { before: [dynamicImports(path)] },
  });
  const file = path === resolve(CELL_FILE) ? undefined : path;
  const index = compiled.push({ file, label: runningLabel, maps: [sourceMapText!, firstMap] }) - 1;
  return { outputText: outputText.replace(/\/\/# sourceMappingURL=\S+$/, `//# sourceURL=${SCRIPT}${index}`) };
}

type Host = ts.WatchCompilerHostOfFilesAndCompilerOptions<ts.BuilderProgram>;

function createWatchCompilerHost(files: string[], options: ts.CompilerOptions, ...rest: unknown[]): Host {
  const create = ts.createWatchCompilerHost as (...args: unknown[]) => Host;
  const host = create(files, { ...options, inlineSourceMap: true, sourceRoot: options.rootDir }, ...rest);
  // tslab's way of finding modules ignores "exports" in package.json, and many ES modules have nothing else.
  const byExports = { ...options, moduleResolution: ts.ModuleResolutionKind.Bundler };
  const cache = ts.createModuleResolutionCache(process.cwd(), (name) => name, options);
  const incomplete = new Set<string>();
  host.resolveModuleNameLiterals = (names, file) =>
    names.map(({ text }) => {
      // The user may yet write or install what a cell did not find.
      const usual = ts.resolveModuleName(
        text,
        file,
        options,
        host,
        file.endsWith(".d.ts") ? cache : undefined,
      );
      const found =
        usual.resolvedModule || file.endsWith(".d.ts")
          ? usual
          : ts.resolveModuleName(text, file, byExports, host);
      if (!found.resolvedModule && !file.endsWith(".d.ts")) incomplete.add(file);
      return found;
    });
  host.hasInvalidatedResolutions = (file) => incomplete.has(file);
  // A change in a watched folder, as from npm install, starts a second timer, and tslab throws on that.
  host.watchDirectory = () => ({ close: () => {} });
  return host;
}

const getPreEmitDiagnosticsOfFiles: typeof ts.getPreEmitDiagnosticsOfFiles = (...args) =>
  ts
    .getPreEmitDiagnosticsOfFiles(...args)
    .filter((diagnostic) => !isAboutLaterField(diagnostic))
    .map(reworded);

/** Gives tslab a compiler that maps lines back to their cells, and that can import any ES module. */
export function extendCompiler(): void {
  const asTslab = createRequire(require.resolve("tslab"));
  const id = asTslab.resolve("@tslab/typescript-for-tslab");
  const own = asTslab(id);
  require.cache[id]!.exports = {
    ...own,
    createWatchCompilerHost,
    getPreEmitDiagnosticsOfFiles,
    transpileModule,
  };
}
