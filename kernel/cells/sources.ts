import { SourceMap } from "node:module";
import type { Problem } from "./tslab.js";

/** A cell's text, kept so that errors can show its lines. */
export interface CellSource {
  /** Such as "Cell [3]". */
  readonly label: string;
  /** What stack traces call it. */
  readonly fileName: string;
  readonly code: string;
  readonly sourceMap: string;
}

/** A place in a cell. Lines and columns count from 1. */
export interface Place {
  readonly source: CellSource;
  readonly line: number;
  readonly column: number;
}

/** A cell was refused before it ran. */
export class CompileError extends Error {
  constructor(
    override readonly name: "SyntaxError" | "TypeCheckError",
    readonly source: CellSource,
    readonly problems: readonly Problem[],
  ) {
    super(problems[0]?.message);
  }
}

export const splitLines = (code: string): string[] => code.split(/\r\n|[\n\r\u2028\u2029]/);

/** The place at an offset into a cell. */
export function placeAt(source: CellSource, offset: number): Place {
  const lines = splitLines(source.code.slice(0, offset));
  return { source, line: lines.length, column: (lines.at(-1) ?? "").length + 1 };
}

/** Maps the generated code of every cell back to what was typed. */
export class CellSources {
  readonly #sources = new Map<string, CellSource>();
  readonly #awaits = new WeakMap<object, Place>();

  add(label: string, code: string, sourceMap: string): CellSource {
    const source = { label, code, sourceMap, fileName: `<cell-${this.#sources.size + 1}>` };
    this.#sources.set(source.fileName, source);
    return source;
  }

  /** Where a position in a stack trace is, if it is in a cell. */
  locate(fileName: string, line: number, column: number): Place | undefined {
    const source = this.#sources.get(fileName);
    if (!source || line < 1) return undefined;
    const entry = new SourceMap(JSON.parse(source.sourceMap)).findEntry(line - 1, column - 1);
    if (!("originalLine" in entry)) return undefined;
    const text = splitLines(source.code)[entry.originalLine] ?? "";
    // V8 points at the parenthesis when the function comes from another cell.
    const isCall = text[entry.originalColumn] === "(";
    const name = isCall ? /[\w$]{0,80}$/.exec(text.slice(0, entry.originalColumn))?.[0] : "";
    return {
      source,
      line: entry.originalLine + 1,
      column: entry.originalColumn + 1 - (name?.length ?? 0),
    };
  }

  /** Remembers where an error first came out of an `await`: its own stack may not reach a cell. */
  noteAwait(error: unknown, source: CellSource, offset: number): void {
    if (Object(error) !== error || this.#awaits.has(error as object)) return;
    this.#awaits.set(error as object, placeAt(source, offset));
  }

  awaitOf(error: object): Place | undefined {
    return this.#awaits.get(error);
  }
}
