import ts from "@tslab/typescript-for-tslab";
import { declarationsIn, parseCell } from "../kernel/syntax";
import type { ParameterDefinition } from "../model/parameters";
import { hasTag, runs, cellSource, type Cell, type Notebook } from "./document";

/** The variable of a parameters cell that takes the model parameters which it does not declare itself. */
export const OVERRIDES = "overrides";

/** The cells tagged `parameters`, and if wanted those tagged `injected-parameters`. */
export function parameterCells({ cells }: Notebook, withInjected: boolean = false): Cell[] {
  return cells.filter(
    (cell) =>
      runs(cell) && (hasTag(cell, "parameters") || (withInjected && hasTag(cell, "injected-parameters"))),
  );
}

/** The variables of the cells, each with its last value, or undefined if that is not a literal. */
export function declaredIn(cells: Cell[]): Map<string, unknown> {
  const declared = new Map<string, unknown>();
  for (const file of cells.map((cell) => parseCell(cellSource(cell)))) {
    for (const node of declarationsIn(file)) {
      const initializer = ts.isVariableDeclaration(node) ? node.initializer : undefined;
      const name = node.name.getText();
      declared.set(name, initializer && literal(initializer, name === OVERRIDES));
    }
    // How an injected cell adds to the overrides.
    for (const { expression } of file.statements.filter(ts.isExpressionStatement)) {
      const call = ts.isVoidExpression(expression) && expression.expression;
      if (
        call &&
        ts.isCallExpression(call) &&
        call.getText().startsWith(`Object.assign(${OVERRIDES},`) &&
        call.arguments[1]
      )
        declared.set(OVERRIDES, {
          ...(declared.get(OVERRIDES) as object),
          ...(literal(call.arguments[1]) as object),
        });
    }
  }
  return declared;
}

/** Variables as parameters: what is in `overrides` comes last in a notebook, so it wins. */
export function flattened({
  [OVERRIDES]: overrides,
  ...rest
}: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries({ ...rest, ...(overrides as object) });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** With `inPart`, an object may have properties that are no literals. They are undefined. */
function literal(node: ts.Expression, inPart: boolean = false): unknown {
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
  if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
  if (node.kind === ts.SyntaxKind.NullKeyword) return null;
  if (ts.isAsExpression(node) || ts.isSatisfiesExpression(node) || ts.isParenthesizedExpression(node))
    return literal(node.expression, inPart);
  if (ts.isArrayLiteralExpression(node)) {
    const items = node.elements.map((element) => literal(element));
    return items.includes(undefined) ? undefined : items;
  }
  if (ts.isObjectLiteralExpression(node)) {
    const entries = node.properties.map((property) =>
      property.name && "text" in property.name
        ? [property.name.text, ts.isPropertyAssignment(property) ? literal(property.initializer) : undefined]
        : [],
    );
    return entries.some(([name, value]) => name === undefined || (value === undefined && !inPart))
      ? undefined
      : Object.fromEntries(entries);
  }
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
    const operand = literal(node.operand);
    return typeof operand === "number" ? -operand : undefined;
  }
  return undefined;
}

/** The literal fields of each `defineParameter` in the cells, by the parameter's name. */
export function definedInCells({ cells }: Notebook): Map<string, Partial<ParameterDefinition>> {
  const defined = new Map<string, Partial<ParameterDefinition>>();
  const visit = (node: ts.Node): void => {
    if (ts.isCallExpression(node) && /\bdefineParameter$/.test(node.expression.getText())) {
      const [name, definition] = node.arguments.map((argument) => literal(argument, true));
      if (typeof name === "string") defined.set(name, definition ?? {});
    }
    ts.forEachChild(node, visit);
  };
  for (const source of cells.filter(runs).map(cellSource))
    if (source.includes("defineParameter")) visit(parseCell(source));
  return defined;
}

/** The literal values of the parameters cells. */
export function writtenParameters(notebook: Notebook): Record<string, unknown> {
  return flattened(Object.fromEntries(declaredIn(parameterCells(notebook))));
}
