// Cells may declare a name again, and import it again; one module may not. This joins them.
import type * as Syntax from "@tslab/typescript-for-tslab";
import { declaredNames } from "../cells/syntax.js";
import { ts } from "../cells/typescript.js";
import { keepCaptured } from "./captures.js";

/** A name that a cell takes from a module. `exported` is "*" for the whole module. */
interface Import {
  readonly module: string;
  readonly exported: string;
  readonly local: string;
}

/** The values that a statement defines itself. */
function ownNames(statement: Syntax.Statement): string[] {
  const isOverload = ts.isFunctionDeclaration(statement) && !statement.body;
  const isOwn = !ts.isImportDeclaration(statement) && !ts.isModuleDeclaration(statement);
  return isOwn && !isOverload ? declaredNames(statement) : [];
}

function importsOf(statement: Syntax.Statement): Import[] {
  if (!ts.isImportDeclaration(statement) || statement.importClause?.isTypeOnly) return [];
  const module = (statement.moduleSpecifier as Syntax.StringLiteral).text;
  const { name, namedBindings: bindings } = statement.importClause ?? {};
  const imports = name ? [{ module, exported: "default", local: name.text }] : [];
  if (!bindings) return imports;
  if (ts.isNamespaceImport(bindings)) {
    return [...imports, { module, exported: "*", local: bindings.name.text }];
  }
  for (const { name, propertyName = name, isTypeOnly } of bindings.elements) {
    if (!isTypeOnly) imports.push({ module, exported: propertyName.text, local: name.text });
  }
  return imports;
}

/** The names that stand for more than one thing in the course of the notebook. */
function reusedNames(statements: readonly Syntax.Statement[]): Set<string> {
  const meanings = new Map<string, Set<unknown>>();
  const note = (name: string, meaning: unknown) =>
    meanings.set(name, (meanings.get(name) ?? new Set()).add(meaning));
  for (const statement of statements) {
    for (const name of ownNames(statement)) note(name, statement);
    for (const { local, module, exported } of importsOf(statement)) {
      note(local, `${exported} from ${module}`);
    }
  }
  return new Set([...meanings].filter(([, all]) => all.size > 1).map(([name]) => name));
}

function importLines(imports: readonly Import[]): string[] {
  return [...new Set(imports.map(({ module }) => module))].flatMap((module) => {
    const from = `from ${JSON.stringify(module)};`;
    const own = imports.filter((entry) => entry.module === module);
    const named = own
      .filter(({ exported }) => exported !== "*")
      .map(({ exported, local }) => (exported === local ? local : `${exported} as ${local}`));
    const whole = own.filter(({ exported }) => exported === "*");
    return [
      ...new Set(whole.map(({ local }) => `import * as ${local} ${from}`)),
      ...(named.length > 0 ? [`import { ${[...new Set(named)].join(", ")} } ${from}`] : []),
    ];
  });
}

/** A declaration as a `var`, which may be repeated. */
function redeclarable(statement: Syntax.Statement): string {
  const text = statement.getText().replace(/^export\s+(default\s+)?/, "");
  if (ts.isVariableStatement(statement)) {
    const parts = statement.declarationList.declarations.map(
      (part) => part.getText() + (part.initializer ? "" : " = undefined"),
    );
    return `var ${parts.join(", ")};`;
  }
  const [name] = declaredNames(statement);
  if (ts.isFunctionDeclaration(statement)) return `var ${name} = ${text};`;
  return `var ${name} = (() => { ${text}\nreturn ${name}; })();`;
}

/** Cells as parts of one module: its imports, and each cell's code without them. */
export function shareScope(original: readonly Syntax.SourceFile[]): {
  readonly imports: string[];
  readonly bodies: string[];
} {
  const reused = reusedNames(original.flatMap(({ statements }) => [...statements]));
  const cells = original.map((cell, index) => {
    const later = original
      .slice(index + 1)
      .flatMap(({ statements }) => statements.flatMap(declaredNames));
    return [...reused]
      .filter((name) => later.includes(name))
      .reduce((tree, name) => keepCaptured(tree, name, `${name}$cell${index + 1}`), cell);
  });
  const imports: Import[] = [];
  const bodies = cells.map((cell) => {
    const [hoisted, body]: [string[], string[]] = [[], []];
    for (const statement of cell.statements) {
      const comments = cell.text.slice(statement.pos, statement.getStart());
      if (ts.isImportDeclaration(statement) && statement.importClause) {
        for (const entry of importsOf(statement)) {
          const local = reused.has(entry.local) ? `${entry.local}$${imports.length}` : entry.local;
          imports.push({ ...entry, local });
          if (local !== entry.local) hoisted.push(`var ${entry.local} = ${local};\n`);
        }
      } else if (ownNames(statement).some((name) => reused.has(name))) {
        const place = ts.isFunctionDeclaration(statement) ? hoisted : body;
        place.push(comments, redeclarable(statement));
      } else {
        // The next cell may start with a bracket, which would continue this statement.
        const isOpen = !/[;}]$/.test(statement.getText()) || endsInExpression(statement);
        body.push(statement.getFullText(), isOpen ? ";" : "");
      }
    }
    return [...hoisted, ...body, cell.endOfFileToken.getFullText()].join("").trim();
  });
  return { imports: importLines(imports), bodies };
}

function endsInExpression(statement: Syntax.Statement): boolean {
  const isSimple = ts.isExpressionStatement(statement) || ts.isVariableStatement(statement);
  return isSimple && !statement.getText().endsWith(";");
}
