// The public API, read from the declarations that the package ships.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { packageRoot } from "../../kernel/setup/package.js";

/** Something that `graticule` exports. */
export interface Export {
  /** With its namespace, as in `simulate.bracket`. */
  readonly name: string;
  /** The folder of `src` that exports it, such as `process/filters`. */
  readonly subject: string;
  readonly symbol: ts.Symbol;
  readonly declarations: readonly ts.Declaration[];
}

export interface Surface {
  readonly checker: ts.TypeChecker;
  readonly exports: readonly Export[];
  /** Names that two subjects export with different meanings, so that neither is exported. */
  readonly clashes: readonly string[];
}

export const SOURCE = join(packageRoot, "src").replaceAll("\\", "/");

const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  strict: true,
  lib: ["lib.es2023.d.ts"],
  types: [],
  declaration: true,
  emitDeclarationOnly: true,
  stripInternal: true,
  noCheck: true,
};

/** The declarations of the last build, or new ones that do not depend on how that was made. */
export type Origin = "built" | "fresh";

function declarationFiles(origin: Origin): Map<string, string> {
  const files = new Map<string, string>();
  if (origin === "fresh") {
    ts.createProgram([`${SOURCE}/index.ts`], OPTIONS).emit(undefined, (name, text) =>
      files.set(name, text),
    );
    return files;
  }
  const built = join(packageRoot, "dist", "src");
  for (const name of readdirSync(built, { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".d.ts")) continue;
    files.set(`${SOURCE}/${name.replaceAll("\\", "/")}`, readFileSync(join(built, name), "utf8"));
  }
  return files;
}

function declarationProgram(origin: Origin): ts.Program {
  const files = declarationFiles(origin);
  // Node's types are slow to read, and this is all that is needed of them.
  const globals = `${dirname(SOURCE)}/globals.d.ts`;
  files.set(globals, "declare class URL { href: string }");
  const host = ts.createCompilerHost(OPTIONS);
  const { fileExists, readFile } = host;
  host.fileExists = (name) => (name.startsWith(SOURCE) ? files.has(name) : fileExists(name));
  host.readFile = (name) => files.get(name) ?? readFile(name);
  return ts.createProgram([`${SOURCE}/index.d.ts`, globals], OPTIONS, host);
}

export function resolved(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

export function readSurface(origin: Origin): Surface {
  const program = declarationProgram(origin);
  const checker = program.getTypeChecker();
  const index = program.getSourceFile(`${SOURCE}/index.d.ts`);
  const exports = new Map<string, Export>();
  const clashes: string[] = [];
  for (const { moduleSpecifier, exportClause } of index?.statements.filter(
    ts.isExportDeclaration,
  ) ?? []) {
    const module = moduleSpecifier && checker.getSymbolAtLocation(moduleSpecifier);
    if (!module) continue;
    const subject = (moduleSpecifier as ts.StringLiteral).text.replace(/^\.\/|\/[^/]*$/g, "");
    const prefix =
      exportClause && ts.isNamespaceExport(exportClause) ? `${exportClause.name.text}.` : "";
    const members =
      exportClause && ts.isNamedExports(exportClause)
        ? exportClause.elements.flatMap(({ name }) => checker.getSymbolAtLocation(name) ?? [])
        : checker.getExportsOfModule(module);
    for (const member of members) {
      const [name, symbol] = [prefix + member.name, resolved(checker, member)];
      const earlier = exports.get(name);
      if (earlier && earlier.symbol !== symbol) clashes.push(name);
      if (!earlier)
        exports.set(name, { name, subject, symbol, declarations: symbol.declarations ?? [] });
    }
  }
  return {
    checker,
    clashes,
    exports: [...exports.values()].sort((a, b) => byName(a.name, b.name)),
  };
}

/** Alphabetical, in the same way in every locale. */
export function byName(a: string, b: string): number {
  const [first, second] = [`${a.toLowerCase()} ${a}`, `${b.toLowerCase()} ${b}`];
  return first < second ? -1 : Number(first > second);
}

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** A declaration or a type as code, without comments, paths or private parts. */
export function printed(node: ts.Node): string {
  const keyword = ts.isVariableDeclaration(node) ? "const " : "";
  return (keyword + printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()))
    .replace(/^(export )?(declare )?/, "")
    .replace(/\[\n[^[\]]*\]/g, (tuple) => tuple.replace(/,\s+/g, ", ").replace(/\n */g, ""))
    .replace(/import\("[^"]*"\)\./g, "")
    .replace(/^ *(#private|private (?!constructor).*);\n/gm, "")
    .replace(/^(?: {4})+/gm, (indent) => indent.slice(indent.length / 2));
}

/** Our own types that the exports mention, but that are not exported themselves. */
export function unnamedTypes({ checker, exports }: Surface): ts.Symbol[] {
  const seen = new Set(exports.map(({ symbol }) => symbol));
  const unnamed: ts.Symbol[] = [];
  const visit = (node: ts.Node): void => {
    const found = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    const symbol = found && resolved(checker, found);
    const [first] = symbol?.declarations ?? [];
    const isOurs = first?.getSourceFile().fileName.startsWith(SOURCE);
    const isTopLevel =
      first && (ts.isVariableDeclaration(first) || (first.parent && ts.isSourceFile(first.parent)));
    if (symbol && isOurs && isTopLevel && !seen.has(symbol)) {
      seen.add(symbol);
      unnamed.push(symbol);
      symbol.declarations?.forEach(visit);
    }
    ts.forEachChild(node, visit);
  };
  for (const { declarations } of exports) declarations.forEach(visit);
  return unnamed.sort((a, b) => byName(a.name, b.name));
}
