import ts from "@tslab/typescript-for-tslab";
import { hasTag, sourceOf, type Notebook } from "./document";

/** The variables of the cell tagged `parameters`, each with its value, or undefined if that is not a literal. */
export function declaredParameters(notebook: Notebook): Map<string, unknown> {
  const declared = new Map<string, unknown>();
  const cell = notebook.cells.find((candidate) => hasTag(candidate, "parameters"));
  if (!cell) return declared;
  const file = ts.createSourceFile("parameters.ts", sourceOf(cell), ts.ScriptTarget.Latest);
  for (const statement of file.statements.filter(ts.isVariableStatement)) {
    for (const { name, initializer } of statement.declarationList.declarations) {
      if (ts.isIdentifier(name)) declared.set(name.text, initializer && literal(initializer));
    }
  }
  return declared;
}

function literal(node: ts.Expression): unknown {
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
  if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
  if (ts.isAsExpression(node)) return literal(node.expression);
  if (ts.isArrayLiteralExpression(node)) {
    const items = node.elements.map(literal);
    return items.includes(undefined) ? undefined : items;
  }
  if (ts.isObjectLiteralExpression(node)) {
    const entries = node.properties.map((property) =>
      ts.isPropertyAssignment(property) && "text" in property.name
        ? [property.name.text, literal(property.initializer)]
        : [],
    );
    return entries.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(entries);
  }
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
    const operand = literal(node.operand);
    return typeof operand === "number" ? -operand : undefined;
  }
  return undefined;
}
