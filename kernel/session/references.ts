// Which top-level variables each statement of a cell reads.
import type * as TS from "@tslab/typescript-for-tslab";
import { programOf } from "../cells/compile.js";
import {
  declaredNames,
  hoistedNames,
  isOnlyType,
  isReference,
  withoutExports,
} from "../cells/syntax.js";
import { ts } from "../cells/typescript.js";

/** One use of a top-level variable. */
export interface Reference {
  readonly name: string;
  /** The same cell declares it. Functions keep such a variable, whatever later cells declare. */
  readonly isOwn: boolean;
  /** It stands in a function, so it is read at each call. */
  readonly isDeferred: boolean;
}

/** A top-level statement. Lines and columns count from 1. */
export interface Statement {
  readonly line: number;
  readonly column: number;
  readonly declares: readonly string[];
  readonly references: readonly Reference[];
  /** It makes a record, a list or an instance, which keeps the functions that it is given. */
  readonly isContainer: boolean;
}

/** What a cell does with variables. */
export interface CellReferences {
  readonly statements: readonly Statement[];
  /** The variables that it assigns to, anywhere. */
  readonly assigned: ReadonlySet<string>;
}

function isContainer(node: TS.Node | undefined): boolean {
  if (!node) return false;
  if (ts.isVariableStatement(node)) {
    return node.declarationList.declarations.some(({ initializer }) => isContainer(initializer));
  }
  if (ts.isAsExpression(node) || ts.isSatisfiesExpression(node))
    return isContainer(node.expression);
  return (
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isNewExpression(node)
  );
}

/** Analyses a cell that has compiled. */
export function referencesIn(code: string): CellReferences {
  const program = programOf(withoutExports(code));
  const [file] = program.getSourceFiles();
  if (!file) throw new Error("the cell has no syntax tree");
  const { resolveName } = program.getTypeChecker() as unknown as {
    resolveName(name: string, at: TS.Node, meaning: number, noGlobals: true): TS.Symbol | undefined;
  };
  const { isAssignmentTarget } = ts as unknown as { isAssignmentTarget(node: TS.Node): boolean };
  const meaning = ts.SymbolFlags.Value | ts.SymbolFlags.ExportValue | ts.SymbolFlags.Alias;
  const assigned = new Set<string>();

  const collect = (node: TS.Node, isDeferred: boolean, found: Reference[]): Reference[] => {
    if (isOnlyType(node)) return found;
    const isRead =
      ts.isIdentifier(node) && (isReference(node) || ts.isShorthandPropertyAssignment(node.parent));
    if (isRead) {
      const symbol = resolveName(node.text, node, meaning, true);
      const isHidden = symbol !== resolveName(node.text, file, meaning, true);
      if (isHidden) return found;
      if (isAssignmentTarget(node)) assigned.add(node.text);
      found.push({ name: node.text, isOwn: symbol !== undefined, isDeferred });
    }
    ts.forEachChild(
      node,
      (child) => void collect(child, isDeferred || ts.isFunctionLike(node), found),
    );
    return found;
  };

  const statements = file.statements.map((node): Statement => {
    const { line, character } = file.getLineAndCharacterOfPosition(node.getStart());
    return {
      line: line + 1,
      column: character + 1,
      declares: [...declaredNames(node), ...hoistedNames(node)],
      references: ts.isImportDeclaration(node) ? [] : collect(node, false, []),
      isContainer: isContainer(node),
    };
  });
  return { statements, assigned };
}
