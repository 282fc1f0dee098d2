import type { CallExpression, Node, SourceFile } from "@tslab/typescript-for-tslab";
import { ts } from "../cells/typescript.js";
import { splitMagics } from "../session/magics.js";

/** The syntax tree of a cell, without lines such as `%npm install`. */
export function parseCell(source: string): SourceFile {
  return ts.createSourceFile("cell.ts", splitMagics(source).code, ts.ScriptTarget.Latest, true);
}

/** The calls of a function, by its name alone or as a member of an imported module. */
export function callsTo(name: string, node: Node, found: CallExpression[] = []): CallExpression[] {
  if (ts.isCallExpression(node)) {
    const callee = node.expression;
    const own = ts.isPropertyAccessExpression(callee) ? callee.name : callee;
    if (ts.isIdentifier(own) && own.text === name) found.push(node);
  }
  node.forEachChild((child) => void callsTo(name, child, found));
  return found;
}
