// Reading the declarations of Node and the libraries is most of the compiler's start. A report's kernel cuts it short.
import ts from "@tslab/typescript-for-tslab";
import { editionOf, snapshot } from "./snapshot";

/** Doc comments serve only Shift-Tab, and parsing them is a third of the work. */
export function skipDocComments(): void {
  const { readFile } = ts.sys;
  ts.sys.readFile = (path, encoding) => {
    const text = readFile(path, encoding);
    return path.endsWith(".d.ts") ? text?.replace(/^([ \t]*\/\*)\*(?!\/)/gm, "$1 ") : text;
  };
}

/** Makes a program take a file from the snapshot, unless it has changed since. */
export function withParsedDeclarations<T extends ts.BuilderProgram>(
  create: ts.CreateProgram<T>,
): ts.CreateProgram<T> {
  const parsed = new Map<string, ts.SourceFile>();
  for (const [name, { edition, file }] of snapshot?.declarations ?? [])
    if (edition === editionOf(name)) parsed.set(name, file);
  return (files, options, host, ...rest) => {
    const { getSourceFile, getSourceFileByPath } = host!;
    const reusing: ts.CompilerHost = {
      ...host!,
      getSourceFile: (name, ...how) => parsed.get(name) ?? getSourceFile(name, ...how),
      getSourceFileByPath: (name, ...how) => parsed.get(name) ?? getSourceFileByPath!(name, ...how),
    };
    return create(files, options, reusing, ...rest);
  };
}
