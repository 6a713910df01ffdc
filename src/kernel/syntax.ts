// What a cell does with its variables, read from its syntax alone.
import ts from "@tslab/typescript-for-tslab";

export function parseCell(source: string): ts.SourceFile {
  return ts.createSourceFile("cell.ts", source, ts.ScriptTarget.Latest, true);
}

/** The cell's top-level variables, those in patterns too. */
export function declarationsIn(cell: ts.SourceFile): (ts.VariableDeclaration | ts.BindingElement)[] {
  const named = (node: ts.VariableDeclaration | ts.BindingElement): (typeof node)[] =>
    ts.isIdentifier(node.name) ? [node] : [...node.name.elements].filter(ts.isBindingElement).flatMap(named);
  return cell.statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations.flatMap(named));
}

function nodesIn(root: ts.Node): ts.Node[] {
  const nodes = [root];
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child));
  return nodes;
}

/** The variables that the code reads or sets: every name but a property's and one that is being declared. */
export function namesUsedIn(root: ts.Node): Set<string> {
  const isUse = (node: ts.Identifier): boolean => {
    const { name, propertyName } = node.parent as { name?: ts.Node; propertyName?: ts.Node };
    return ts.isShorthandPropertyAssignment(node.parent) || (name !== node && propertyName !== node);
  };
  return new Set(
    nodesIn(root)
      .filter(ts.isIdentifier)
      .filter(isUse)
      .map(({ text }) => text),
  );
}

/** Whether the cell gives the variable a value that owes nothing to its earlier one. */
export function overwrites(cell: ts.SourceFile, name: string): boolean {
  const assigns = (node: ts.Node): boolean =>
    ts.isBinaryExpression(node) &&
    node.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
    node.left.getText() === name &&
    !namesUsedIn(node.right).has(name);
  return declarationsIn(cell).some((node) => node.name.getText() === name) || nodesIn(cell).some(assigns);
}

/** Whether the cell awaits outside any function. tslab misses `await (…)` and `for await`. */
export function awaitsAtTop(source: string): boolean {
  const awaits = (node: ts.Node): boolean =>
    ts.isAwaitExpression(node) ||
    (ts.isForOfStatement(node) && node.awaitModifier !== undefined) ||
    (!ts.isFunctionLike(node) && ts.forEachChild(node, awaits) === true);
  return source.includes("await") && awaits(parseCell(`export {};\n${source}`));
}
