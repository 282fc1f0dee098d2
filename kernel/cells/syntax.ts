import type * as TS from "@tslab/typescript-for-tslab";
import { ts } from "./typescript.js";

export function hasModifier(node: TS.Node, kind: TS.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (node.modifiers ?? []).some((one) => one.kind === kind);
}

function boundNames(name: TS.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return [...name.elements].flatMap((part) =>
    ts.isBindingElement(part) ? boundNames(part.name) : [],
  );
}

/** The values that an import brings in, as pairs of their name here and there. `*` is all. */
export function importedNames({ importClause: clause }: TS.ImportDeclaration): [string, string][] {
  if (!clause || clause.isTypeOnly) return [];
  const names: [string, string][] = clause.name ? [[clause.name.text, "default"]] : [];
  const bindings = clause.namedBindings;
  if (!bindings) return names;
  if (ts.isNamespaceImport(bindings)) return [...names, [bindings.name.text, "*"]];
  for (const { name, propertyName = name, isTypeOnly } of bindings.elements) {
    if (!isTypeOnly) names.push([name.text, propertyName.text]);
  }
  return names;
}

/** The variables that a top-level statement creates when it runs. */
export function declaredNames(statement: TS.Statement): string[] {
  if (hasModifier(statement, ts.SyntaxKind.DeclareKeyword)) return [];
  if (ts.isImportDeclaration(statement)) return importedNames(statement).map(([name]) => name);
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.flatMap(({ name }) => boundNames(name));
  }
  const isNamed =
    ts.isFunctionDeclaration(statement) ||
    ts.isClassDeclaration(statement) ||
    ts.isEnumDeclaration(statement) ||
    ts.isModuleDeclaration(statement) ||
    ts.isImportEqualsDeclaration(statement);
  return isNamed && statement.name ? [statement.name.text] : [];
}

/** The `var`s that a statement's blocks and loops hoist to the top level. */
export function hoistedNames(node: TS.Node): string[] {
  if (ts.isFunctionLike(node) || ts.isExpression(node) || ts.isClassLike(node)) return [];
  if (ts.isModuleDeclaration(node) || hasModifier(node, ts.SyntaxKind.DeclareKeyword)) return [];
  if (ts.isVariableDeclarationList(node)) {
    if (node.flags & ts.NodeFlags.BlockScoped) return [];
    return node.declarations.flatMap(({ name }) => boundNames(name));
  }
  const names: string[] = [];
  ts.forEachChild(node, (child) => void names.push(...hoistedNames(child)));
  return names;
}

/** Whether a later cell may assign to what this statement declares. */
export function isReassignable(statement: TS.Statement): boolean {
  if (ts.isFunctionDeclaration(statement)) return true;
  return (
    ts.isVariableStatement(statement) && !(statement.declarationList.flags & ts.NodeFlags.Const)
  );
}

/** Whether an identifier reads or writes a variable, rather than naming something. */
export function isReference(node: TS.Identifier): boolean {
  const parent: TS.Node & { name?: TS.Node; propertyName?: TS.Node; label?: TS.Node } = node.parent;
  return parent.name !== node && parent.propertyName !== node && parent.label !== node;
}

/** Whether nothing of this node is left once types are removed. */
export function isOnlyType(node: TS.Node): boolean {
  if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ImplementsKeyword;
  if (ts.isTypeNode(node)) return !ts.isExpressionWithTypeArguments(node);
  return ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
}

function exportSpans(statement: TS.Statement, file: TS.SourceFile): [number, number][] {
  const start = statement.getStart(file);
  if (ts.isExportDeclaration(statement)) return [[start, statement.end]];
  if (ts.isExportAssignment(statement)) return [[start, statement.expression.pos]];
  const { ExportKeyword, DefaultKeyword } = ts.SyntaxKind;
  return [...((ts.canHaveModifiers(statement) && statement.modifiers) || [])]
    .filter(({ kind }) => kind === ExportKeyword || kind === DefaultKeyword)
    .map((keyword) => [keyword.getStart(file), keyword.end]);
}

/** Blanks `export`, so that positions stay. Later cells see every declaration anyway. */
export function withoutExports(code: string): string {
  if (!code.includes("export")) return code;
  const file = ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest);
  let text = code;
  for (const [start, end] of file.statements.flatMap((node) => exportSpans(node, file))) {
    // The semicolon keeps what follows from continuing the line before.
    text = `${text.slice(0, start)};${text.slice(start + 1, end).replace(/./g, " ")}${text.slice(end)}`;
  }
  return text;
}
