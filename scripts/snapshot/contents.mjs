// Leaves the compiler and the parsed types in a V8 snapshot. Node runs only one file for that, so the build bundles it.
import { resolve } from "node:path";
import ts from "@tslab/typescript-for-tslab";
import { skipDocComments } from "../../dist/kernel/declarations.js";
import { editionOf } from "../../dist/kernel/snapshot.js";

const CELL = resolve("cell.ts").replaceAll("\\", "/");
const CODE = `import * as wsp from "./dist";
import * as ui from "./dist/display";
import { DataFrame } from "danfojs-node";
export const rows: { x: number }[] = await Promise.all([1, 2].map((x) => ({ x, ...wsp.parameters() })));
for (const { x } of rows) if (x > 1) ui.showTable(new DataFrame(rows), { name: \`\${x}\` });`;
/** Those of tslab's options that decide which files are read, and how. */
const OPTIONS = {
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.es2022.d.ts"],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Node10,
};

/** Compiles the cell, so that the compiler's bytecode is in the snapshot too. Returns the declarations that it took. */
function compileCell(typeRoot) {
  const options = { ...OPTIONS, declaration: true, typeRoots: [resolve(typeRoot)] };
  const host = ts.createIncrementalCompilerHost(options, {
    ...ts.sys,
    getCurrentDirectory: () => process.cwd(), // The compiler's own would keep this folder for good.
    createHash: undefined, // It would load crypto.
    readFile: (path) => (path === CELL ? CODE : ts.sys.readFile(path)),
  });
  const program = ts.createEmitAndSemanticDiagnosticsBuilderProgram([CELL], options, host);
  program.getSemanticDiagnostics(program.getSourceFile(CELL));
  program.emit(program.getSourceFile(CELL), () => {});
  ts.transpileModule(CODE, { compilerOptions: { target: OPTIONS.target, module: ts.ModuleKind.CommonJS } });
  return program.getSourceFiles().filter((file) => file.isDeclarationFile);
}

const { readFile } = ts.sys;
skipDocComments();
const declarations = new Map();
// A notebook in this checkout sees its types of Node, and one elsewhere those of tslab.
const typeRoots = ["node_modules/@types", "node_modules/tslab/node_modules/@types"];
for (const { fileName, text, version } of typeRoots.flatMap(compileCell)) {
  // A program leaves its resolved imports in a file, where the next would take them for its own. So parse again.
  const file = Object.assign(ts.createSourceFile(fileName, text, OPTIONS.target), { version });
  ts.bindSourceFile(file, OPTIONS);
  declarations.set(fileName, { edition: editionOf(fileName), file });
}
ts.sys.readFile = readFile;
globalThis.wspSnapshot = { compiler: ts, declarations };
