import type { SourceFile } from "@tslab/typescript-for-tslab";
import { ts } from "../cells/typescript.js";
import { splitMagics } from "../session/magics.js";

/** The syntax tree of a cell, without lines such as `%npm install`. */
export function parseCell(source: string): SourceFile {
  return ts.createSourceFile("cell.ts", splitMagics(source).code, ts.ScriptTarget.Latest, true);
}
