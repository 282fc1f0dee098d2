import type * as TS from "@tslab/typescript-for-tslab";
import type { MimeBundle } from "../../src/host/host.js";
import { parseProblems } from "../cells/compile.js";
import type { Declarations } from "../cells/declarations.js";
import { isCompleteCode } from "../cells/tslab.js";
import { ts } from "../cells/typescript.js";
import type { Fields } from "../protocol/wire.js";
import { splitMagics } from "./magics.js";

/** Jupyter counts code points, and JavaScript counts UTF-16 units. */
function cursorOf({ code, cursor_pos }: Fields): { text: string; offset: number } {
  const text = typeof code === "string" ? code : "";
  const points = typeof cursor_pos === "number" ? Math.max(0, cursor_pos) : undefined;
  return { text, offset: [...text].slice(0, points).join("").length };
}

const KINDS: Readonly<Record<string, string>> = {
  const: "instance",
  let: "instance",
  var: "instance",
  method: "function",
  alias: "module",
};

/** The content of a `complete_reply`. */
export function complete(declarations: Declarations, request: Fields): Fields {
  const { text, offset } = cursorOf(request);
  const { original, ...found } = declarations.complete(splitMagics(text).code, offset);
  const entries = original?.entries ?? [];
  let { start, end, candidates } = found;
  if (entries.length > 0 && entries.every(({ kind }) => kind === "string")) {
    start = offset - (/[^"'`\n]*$/.exec(text.slice(0, offset))?.[0].length ?? 0);
    end = offset + (/^[\w-]*/.exec(text.slice(offset))?.[0].length ?? 0);
    const typed = text.slice(start, offset);
    candidates = entries.map(({ name }) => name).filter((name) => name.startsWith(typed));
  } else {
    // tslab also offers names that merely contain the word; those help only if nothing begins with it.
    const typed = /[\p{ID_Continue}$]*$/u.exec(text.slice(0, offset))?.[0] ?? "";
    start = Math.min(start, offset - typed.length);
    const beginning = candidates.filter((name) =>
      name.toLowerCase().startsWith(typed.toLowerCase()),
    );
    if (beginning.length > 0 || found.start === offset) candidates = beginning;
  }
  const [cursor_start, cursor_end] = [start, end].map((at) => [...text.slice(0, at)].length);
  const kinds = new Map(entries.map(({ name, kind }) => [name, KINDS[kind] ?? kind]));
  const matches = [...new Set(candidates)];
  const types = matches.map((name) => ({
    start: cursor_start,
    end: cursor_end,
    text: name,
    type: kinds.get(name),
  }));
  return {
    status: "ok",
    matches,
    cursor_start,
    cursor_end,
    metadata: { _jupyter_types_experimental: types },
  };
}

function describe({ displayParts, documentation, tags = [] }: TS.QuickInfo): MimeBundle {
  const signature = ts.displayPartsToString(displayParts).replace(/^\(alias\) |\nimport .*$/g, "");
  const notes = tags.map(({ name, text }) => {
    const body = ts.displayPartsToString(text);
    return name === "example" ? `Example:\n${body}` : `@${name} ${body}`;
  });
  const parts = [signature, ts.displayPartsToString(documentation), ...notes];
  return { "text/plain": parts.filter(Boolean).join("\n\n") };
}

/** The ends of the names of the calls around a position, the innermost first. */
function enclosingCalls(code: string, offset: number): number[] {
  const ends: number[] = [];
  const visit = (node: TS.Node): void => {
    const isOpen = node.end === code.trimEnd().length && !code.trimEnd().endsWith(")");
    if (node.pos > offset || (node.end < offset && !isOpen)) return;
    if (ts.isCallExpression(node) || ts.isNewExpression(node))
      ends.unshift(node.expression.end - 1);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest));
  return ends;
}

/** Help on the name at a position, or else on the call around it. */
export function helpAt(
  declarations: Declarations,
  code: string,
  offset: number,
): MimeBundle | undefined {
  for (const position of [offset, ...enclosingCalls(code, offset)]) {
    const info = declarations.inspect(code, position);
    const text = ts.displayPartsToString(info?.displayParts);
    if (info && text !== "" && text !== "any") return describe(info);
  }
  return undefined;
}

/** The content of an `inspect_reply`. */
export function inspect(declarations: Declarations, request: Fields): Fields {
  const { text, offset } = cursorOf(request);
  const data = helpAt(declarations, splitMagics(text).code, offset);
  return { status: "ok", found: data !== undefined, data: data ?? {}, metadata: {} };
}

/** The content of an `is_complete_reply`. */
export function isComplete(request: Fields): Fields {
  const { code } = splitMagics(cursorOf(request).text);
  const [problem] = parseProblems(code);
  if (!problem) return { status: "complete" };
  const isUnfinished = problem.start >= code.trimEnd().length;
  // Two empty lines get a console out of code that will never be complete.
  if (!isUnfinished || /\n\s*\n\s*$/.test(code)) return { status: "invalid" };
  return { status: "incomplete", indent: isCompleteCode(code).indent ?? "" };
}
