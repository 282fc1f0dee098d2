import type * as TS from "@tslab/typescript-for-tslab";
import { importedNames, isOnlyType, isReference } from "./syntax.js";
import { ts } from "./typescript.js";

/** In compiled cells: the variables of the other cells. */
export const SCOPE = "$scope$";
/** In compiled cells: their `CellRuntime`. */
export const RUNTIME = "$cell$";

const { factory, SyntaxKind } = ts;

function runtime(member: string): TS.Expression {
  return factory.createPropertyAccessExpression(factory.createIdentifier(RUNTIME), member);
}

function callRuntime(method: string, args: readonly TS.Expression[], at: TS.Node): TS.Expression {
  return ts.setTextRange(factory.createCallExpression(runtime(method), undefined, args), at);
}

/** `await value`, in a way that an interrupt can end and that knows where it stands. */
function awaiting(value: TS.Expression, at: TS.Node): TS.Expression {
  const guarded = callRuntime("wait", [value, factory.createNumericLiteral(at.getStart())], at);
  return ts.setTextRange(factory.createAwaitExpression(guarded), at);
}

function constant(name: TS.BindingName, value: TS.Expression, at: TS.Node): TS.Statement {
  const declaration = factory.createVariableDeclaration(name, undefined, undefined, value);
  const list = factory.createVariableDeclarationList([declaration], ts.NodeFlags.Const);
  return ts.setTextRange(factory.createVariableStatement(undefined, list), at);
}

function rewriteImport(node: TS.ImportDeclaration): TS.Statement[] {
  if (node.importClause?.isTypeOnly) return [];
  const names = importedNames(node);
  const wanted = names.map(([, name]) => factory.createStringLiteral(name));
  const args = [node.moduleSpecifier, factory.createArrayLiteralExpression(wanted)];
  const locals = names.map(([name]) => factory.createBindingElement(undefined, undefined, name));
  const values = awaiting(callRuntime("importNames", args, node), node.moduleSpecifier);
  return [constant(factory.createArrayBindingPattern(locals), values, node)];
}

function isRead(node: TS.Identifier): boolean {
  const { isAssignmentTarget } = ts as unknown as { isAssignmentTarget(node: TS.Node): boolean };
  return !isAssignmentTarget(node) && !ts.isTypeOfExpression(node.parent);
}

/**
 * Turns a cell into the body of an async function. Its own variables stay plain locals, which keeps
 * loops fast; those of other cells are read through `SCOPE`.
 */
export function rewriteCell(
  checker: TS.TypeChecker,
  isKnown: (name: string) => boolean,
): TS.TransformerFactory<TS.SourceFile> {
  const { resolveName } = checker as unknown as {
    resolveName(name: string, at: TS.Node, meaning: number, noGlobals: true): TS.Symbol | undefined;
  };

  function isLocal(node: TS.Identifier): boolean {
    const meaning = ts.SymbolFlags.Value | ts.SymbolFlags.ExportValue | ts.SymbolFlags.Alias;
    const declaration = resolveName(node.text, node, meaning, true)?.declarations?.[0];
    if (!declaration) return node.text === "arguments";
    return !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient);
  }

  function rewriteName(node: TS.Identifier): TS.Expression {
    if (isLocal(node)) return node;
    const scope = factory.createIdentifier(SCOPE);
    const shared = ts.setTextRange(factory.createPropertyAccessExpression(scope, node), node);
    if (isKnown(node.text)) {
      const { parent } = node;
      const isCalled = ts.isCallExpression(parent) && parent.expression === node;
      // A function must not get the scope as its `this`.
      const unbound = (): TS.Expression =>
        factory.createComma(factory.createNumericLiteral(0), shared);
      return isCalled ? ts.setTextRange(unbound(), node) : shared;
    }
    if (node.text in globalThis || !isRead(node)) return node;
    // A later cell may still declare it.
    const exists = factory.createBinaryExpression(
      factory.createStringLiteral(node.text),
      SyntaxKind.InKeyword,
      scope,
    );
    const either = factory.createConditionalExpression(exists, undefined, shared, undefined, node);
    return ts.setTextRange(factory.createParenthesizedExpression(either), node);
  }

  return (context) => {
    const visitExpression = (node: TS.Expression): TS.Expression => visit(node) as TS.Expression;

    function rewriteShorthand(node: TS.ShorthandPropertyAssignment): TS.Node {
      const value = rewriteName(node.name);
      const fallback = node.objectAssignmentInitializer;
      const assigned = fallback
        ? factory.createAssignment(value, visitExpression(fallback))
        : value;
      return ts.setTextRange(factory.createPropertyAssignment(node.name.text, assigned), node);
    }

    function rewriteForAwait(node: TS.ForOfStatement): TS.Node {
      const loop = ts.visitEachChild(node, visit, context);
      const pause = factory.createExpressionStatement(awaiting(factory.createVoidZero(), node));
      const body = factory.createBlock([pause, loop.statement], true);
      const { awaitModifier, initializer, expression } = loop;
      return factory.updateForOfStatement(loop, awaitModifier, initializer, expression, body);
    }

    function visit(node: TS.Node): TS.Node {
      if (isOnlyType(node)) return node;
      if (ts.isIdentifier(node)) return isReference(node) ? rewriteName(node) : node;
      if (ts.isShorthandPropertyAssignment(node)) return rewriteShorthand(node);
      if (ts.isAwaitExpression(node)) return awaiting(visitExpression(node.expression), node);
      if (ts.isForOfStatement(node) && node.awaitModifier) return rewriteForAwait(node);
      if (ts.isMetaProperty(node) && node.keywordToken === SyntaxKind.ImportKeyword) {
        return runtime("meta");
      }
      if (ts.isCallExpression(node) && node.expression.kind === SyntaxKind.ImportKeyword) {
        return callRuntime("import", node.arguments.slice(0, 1).map(visitExpression), node);
      }
      return ts.visitEachChild(node, visit, context);
    }

    function rewriteStatement(node: TS.Statement, isLast: boolean): TS.Statement[] {
      if (ts.isImportDeclaration(node)) return [];
      if (
        ts.isImportEqualsDeclaration(node) &&
        ts.isExternalModuleReference(node.moduleReference)
      ) {
        const args = [node.moduleReference.expression];
        return [constant(node.name, callRuntime("require", args, node), node)];
      }
      if (isLast && ts.isExpressionStatement(node)) {
        const kept = factory.createAssignment(runtime("result"), visitExpression(node.expression));
        return [ts.setTextRange(factory.createExpressionStatement(kept), node)];
      }
      return [visit(node) as TS.Statement];
    }

    return (file) => {
      const last = file.statements.findLast((node) => !ts.isEmptyStatement(node));
      return factory.updateSourceFile(file, [
        ...file.statements.filter(ts.isImportDeclaration).flatMap(rewriteImport),
        ...file.statements.flatMap((node) => rewriteStatement(node, node === last)),
      ]);
    };
  };
}

/** Removes the `export {}` by which TypeScript marks a module. */
export const removeModuleMark: TS.TransformerFactory<TS.SourceFile> = () => (file) =>
  factory.updateSourceFile(
    file,
    file.statements.filter((node) => !ts.isExportDeclaration(node)),
  );
