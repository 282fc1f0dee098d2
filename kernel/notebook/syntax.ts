import { createRequire } from "node:module";
import type * as TypeScript from "@tslab/typescript-for-tslab";

/** The compiler that checks cells. Required, as importing it would scan 9 MB for export names. */
export const ts: typeof TypeScript = createRequire(import.meta.url)("@tslab/typescript-for-tslab");

/** A cell's syntax tree. Lines such as `%npm install` become comments. */
export function parseCell(source: string): TypeScript.SourceFile {
  const code = source.replace(/^[ \t]*%npm\b/gm, "// $&");
  return ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest, true);
}
