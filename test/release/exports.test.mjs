import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import ts from "typescript";
import { read, ROOT } from "../helpers/files.mjs";
import { atLeast } from "../helpers/oracle.mjs";

const entries = ["core", "index", join("display", "index")].map((name) => join(ROOT, "dist", `${name}.d.ts`));
const program = ts.createProgram(entries, { noLib: true, types: [] });
const checker = program.getTypeChecker();
const exported = new Set(
  entries.flatMap((entry) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
      .map((symbol) => checker.getAliasedSymbol(symbol)),
  ),
);

test("every export is documented, a function with each of its arguments and its result", () => {
  const lacking = [];
  for (const symbol of exported) {
    if (symbol.getDocumentationComment(checker).length === 0) lacking.push(`${symbol.name}: a comment`);
    const declaration = symbol.declarations.find(ts.isFunctionDeclaration);
    if (!declaration) continue;
    const count = (tag) => ts.getJSDocTags(declaration).filter(({ tagName }) => tagName.text === tag).length;
    if (count("param") !== declaration.parameters.length) lacking.push(`${symbol.name}: @param`);
    if (count("returns") === 0 && declaration.type.getText() !== "void")
      lacking.push(`${symbol.name}: @returns`);
  }
  assert.ok(exported.size > 100);
  assert.deepEqual(lacking, []);
});

test("docs/library.md names every function and constant", () => {
  const page = read(ROOT, "docs", "library.md");
  const values = [...exported].filter(({ flags }) => flags & ts.SymbolFlags.Value);
  assert.deepEqual(
    atLeast(50, values)
      .map(({ name }) => name)
      .filter((name) => !page.includes(`\`${name}\``)),
    [],
  );
});
