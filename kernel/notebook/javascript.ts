// One cell as JavaScript, with what it imports, declares, uses and exports.
import type * as Syntax from "@tslab/typescript-for-tslab";
import { programOf } from "../cells/compile.js";
import {
  declaredNames,
  hasModifier,
  hoistedNames,
  importedNames,
  isReference,
} from "../cells/syntax.js";
import { ts } from "../cells/typescript.js";
import { type Edit, edited } from "./edits.js";

/** One import statement. Each name is a pair of its name here and there, where `*` is all. */
export interface Import {
  readonly module: string;
  readonly names: readonly (readonly [string, string])[];
  /** It names nothing, and is there for what the module does as it loads. */
  readonly isBare: boolean;
}

/** A place where a top-level variable, or a global one, is named. */
export interface Mention {
  readonly node: Syntax.Identifier;
  readonly role: "declaration" | "read" | "write" | "typeof";
  /** It is in a function, which may be called from a later cell. */
  readonly isDeferred: boolean;
}

/** A cell without types, and without its import and export statements. */
export interface CellCode {
  readonly file: Syntax.SourceFile;
  readonly imports: readonly Import[];
  /** The variable behind each exported name. */
  readonly exports: ReadonlyMap<string, string>;
  /** Statements that export from another module. */
  readonly reexports: readonly string[];
  /** The variables that it declares or imports. */
  readonly names: ReadonlySet<string>;
  /** Those declared with `var`, which start with an earlier cell's value. */
  readonly vars: ReadonlySet<string>;
  readonly mentions: readonly Mention[];
}

/** As the kernel compiles a cell, but with comments, and with imports that only later cells use. */
export const COMPILER_OPTIONS: Syntax.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  newLine: ts.NewLineKind.LineFeed,
  experimentalDecorators: true,
  verbatimModuleSyntax: true,
};

const DEFAULT_EXPORT = "default$";

const internal = ts as unknown as { isAssignmentTarget(node: Syntax.Node): boolean };

interface Resolver {
  resolveName(name: string, at: Syntax.Node, meaning: number, noGlobals: true): unknown;
}

function withoutTypes(cell: Syntax.SourceFile): Syntax.SourceFile {
  const edits = cell.statements.filter(ts.isImportEqualsDeclaration).flatMap((node): Edit[] => {
    if (node.isTypeOnly) return [];
    const text = `const ${node.name.text} = ${node.moduleReference.getText()};`;
    return [{ start: node.getStart(), end: node.end, text }];
  });
  const { outputText } = ts.transpileModule(edited(cell.text, edits), {
    compilerOptions: COMPILER_OPTIONS,
  });
  return ts.createSourceFile("cell.js", outputText, ts.ScriptTarget.Latest, true);
}

function importOf(node: Syntax.ImportDeclaration): Import {
  const module = (node.moduleSpecifier as Syntax.StringLiteral).text;
  return { module, names: importedNames(node), isBare: !node.importClause };
}

/** Takes `export` off a statement, and notes what it exported. */
function unexported(node: Syntax.Statement, exports: Map<string, string>): Edit[] {
  const [start, { end }] = [node.getStart(), node];
  if (ts.isExportDeclaration(node)) {
    const { exportClause: clause, moduleSpecifier } = node;
    const listed = clause && ts.isNamedExports(clause) && !moduleSpecifier ? clause.elements : [];
    for (const { name, propertyName = name } of listed) exports.set(name.text, propertyName.text);
    return [{ start, end, text: "" }];
  }
  const isAssignment = ts.isExportAssignment(node);
  if (!isAssignment && !hasModifier(node, ts.SyntaxKind.ExportKeyword)) return [];
  const isDefault = isAssignment || hasModifier(node, ts.SyntaxKind.DefaultKeyword);
  const keywords = /^export\s*(default\b\s*)?/.exec(node.getText())?.[0] ?? "";
  const names = declaredNames(node);
  for (const name of names) exports.set(isDefault ? "default" : name, name);
  if (names.length > 0 || !isDefault) return [{ start, end: start + keywords.length, text: "" }];
  exports.set("default", DEFAULT_EXPORT);
  return [
    { start, end, text: `const ${DEFAULT_EXPORT} = ${node.getText().slice(keywords.length)};` },
  ];
}

function roleOf(node: Syntax.Identifier): Mention["role"] | undefined {
  const { parent } = node;
  if (isReference(node) || ts.isShorthandPropertyAssignment(parent)) {
    if (ts.isTypeOfExpression(parent)) return "typeof";
    return internal.isAssignmentTarget(node) ? "write" : "read";
  }
  const isVariable = ts.isVariableDeclaration(parent) || ts.isBindingElement(parent);
  return isVariable && parent.name === node ? "declaration" : undefined;
}

function mentionsIn(file: Syntax.SourceFile, resolver: Resolver): Mention[] {
  const mentions: Mention[] = [];
  const resolve = (name: string, at: Syntax.Node) =>
    resolver.resolveName(name, at, ts.SymbolFlags.Value, true);
  function visit(node: Syntax.Node, isDeferred: boolean): void {
    if (ts.isIdentifier(node)) {
      const role = roleOf(node);
      if (role && resolve(node.text, node) === resolve(node.text, file)) {
        mentions.push({ node, role, isDeferred });
      }
    }
    const defers = isDeferred || ts.isFunctionLike(node) || ts.isPropertyDeclaration(node);
    node.forEachChild((child) => visit(child, defers));
  }
  visit(file, false);
  return mentions;
}

/** Compiles a cell, and finds its variables. */
export function cellCodeOf(cell: Syntax.SourceFile): CellCode {
  const module = withoutTypes(cell);
  const exports = new Map<string, string>();
  const importing = module.statements.filter(ts.isImportDeclaration);
  const edits = [
    ...importing.map(({ pos, end }) => ({ start: pos, end, text: "" })),
    ...module.statements.flatMap((node) => unexported(node, exports)),
  ];
  const program = programOf(edited(module.text, edits));
  const file = program.getSourceFiles()[0] as Syntax.SourceFile;
  const names = [...importing, ...file.statements].flatMap((node) => [
    ...declaredNames(node),
    ...hoistedNames(node),
  ]);
  return {
    file,
    imports: importing.map(importOf),
    exports,
    reexports: module.statements
      .filter((node) => ts.isExportDeclaration(node) && node.moduleSpecifier)
      .map((node) => node.getText()),
    names: new Set(names),
    vars: new Set(cell.statements.flatMap(hoistedNames)),
    mentions: mentionsIn(file, program.getTypeChecker() as unknown as Resolver),
  };
}
