// A function sees the constants of its own cell for good, even if a later cell declares them again.
// In a script such a constant therefore needs a name of its own.
import type * as Syntax from "@tslab/typescript-for-tslab";
import { declaredNames, isReassignable } from "../cells/syntax.js";
import { ts } from "../cells/typescript.js";
import { parseCell } from "./syntax.js";

function identifiers(node: Syntax.Node, found: Syntax.Identifier[] = []): Syntax.Identifier[] {
  if (ts.isIdentifier(node)) found.push(node);
  node.forEachChild((child) => void identifiers(child, found));
  return found;
}

function renameLocations(cell: Syntax.SourceFile, declaration: Syntax.Statement, name: string) {
  const service = ts.createLanguageService({
    getCompilationSettings: () => ({ noLib: true, noResolve: true, types: [] }),
    getScriptFileNames: () => [cell.fileName],
    getScriptVersion: () => "",
    getScriptSnapshot: () => ts.ScriptSnapshot.fromString(cell.text),
    getCurrentDirectory: () => "/",
    getDefaultLibFileName: () => "",
    fileExists: (path) => path === cell.fileName,
    readFile: () => undefined,
  });
  const own = identifiers(declaration).find(
    (node) => node.text === name && Reflect.get(node.parent, "name") === node,
  );
  return service.findRenameLocations(cell.fileName, own?.getStart() ?? 0, false, false, true) ?? [];
}

/** The cell with its constant `name` called `alias`, if one of its functions uses that constant. */
export function keepCaptured(cell: Syntax.SourceFile, name: string, alias: string) {
  const declaration = cell.statements.find((one) => declaredNames(one).includes(name));
  const isVariable = declaration && ts.isVariableStatement(declaration);
  if (!declaration || (isVariable && isReassignable(declaration))) return cell;
  const inFunctions = identifiers(cell)
    .filter((node) => node.text === name && ts.findAncestor(node.parent, ts.isFunctionLike))
    .filter((node) => node.parent !== declaration)
    .map((node) => node.getStart());
  if (inFunctions.length === 0) return cell;
  const places = renameLocations(cell, declaration, name);
  if (!places.some(({ textSpan }) => inFunctions.includes(textSpan.start))) return cell;

  const semicolon = declaration.getText().endsWith(";") ? "" : ";";
  const edits = places.map(({ textSpan, prefixText = "", suffixText = "" }) => ({
    ...textSpan,
    text: prefixText + alias + suffixText,
  }));
  edits.push({ start: declaration.end, length: 0, text: `${semicolon}\nvar ${name} = ${alias};` });
  let code = cell.text;
  for (const { start, length, text } of edits.sort((a, b) => b.start - a.start)) {
    code = code.slice(0, start) + text + code.slice(start + length);
  }
  return parseCell(code);
}
