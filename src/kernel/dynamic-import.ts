import ts from "@tslab/typescript-for-tslab";
import Module from "node:module";

type Import = (id: string, options?: unknown) => Promise<unknown>;

const IMPORT = "__wspImport";
/** `require` says one of these of what only `import` can load. */
const NEEDS_IMPORT = /^(ERR_REQUIRE_\w+|ERR_PACKAGE_PATH_NOT_EXPORTED)$/;

/** Node's own `import()`, as if it stood in `file`. */
function importFrom(file: string): Import {
  const host = new Module(file) as Module & { _compile(code: string, file: string): void };
  host._compile("module.exports = (id, options) => import(id, options);", `${file}.cjs`);
  return host.exports;
}

async function importAnyKind(
  file: string,
  required: Import,
  id: string,
  options?: unknown,
): Promise<unknown> {
  if (/^(file|data):/.test(id)) return importFrom(file)(id, options);
  try {
    return await required(id);
  } catch (error) {
    if (!NEEDS_IMPORT.test((error as NodeJS.ErrnoException)?.code ?? "")) throw error;
    return importFrom(file)(id, options);
  }
}

/** The compiler turns `import()` into `require`, which knows the notebook's TypeScript files. This adds a second try. */
export function dynamicImports(file: string): ts.TransformerFactory<ts.SourceFile> {
  Object.assign(globalThis, { [IMPORT]: importAnyKind });
  return (context) => {
    const { factory } = context;
    const visit = (node: ts.Node): ts.Node => {
      node = ts.visitEachChild(node, visit, context);
      if (!ts.isCallExpression(node) || node.expression.kind !== ts.SyntaxKind.ImportKeyword) return node;
      const id = factory.createIdentifier("id");
      const required = factory.createArrowFunction(
        undefined,
        undefined,
        [factory.createParameterDeclaration(undefined, undefined, id)],
        undefined,
        undefined,
        factory.createCallExpression(node.expression, undefined, [id]),
      );
      const args = [factory.createStringLiteral(file), required, ...node.arguments];
      return factory.updateCallExpression(node, factory.createIdentifier(IMPORT), undefined, args);
    };
    return (source) => visit(source) as ts.SourceFile;
  };
}
