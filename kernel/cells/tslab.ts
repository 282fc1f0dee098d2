// Every reach into tslab is in this file.
import { createRequire } from "node:module";
import type * as TS from "@tslab/typescript-for-tslab";
import type { Converter } from "tslab/dist/converter.js";
import { TypeHost } from "./type-host.js";
import { ts, typescriptModule } from "./typescript.js";

const require = createRequire(import.meta.url);

/** A fault in a cell, at offsets into its text. */
export interface Problem {
  readonly message: string;
  readonly start: number;
  readonly end: number;
}

/** What checking a cell gave. */
export interface Checked {
  readonly problems: readonly Problem[];
  /** The declarations of all cells so far; absent if this cell's types cannot be written down. */
  readonly declarations?: string;
}

/** tslab puts this before each cell. */
const PREFIX_LENGTH = `export {};${ts.sys.newLine}`.length;
const AWAIT_OUTSIDE_ASYNC = [1103, 1308];
const IMPORT_ASSIGNMENT = 1202;
const LITERAL = `'(?:"[^"]*"|-?[\\d.]+|true|false)'`;
/** `if (shift === "day")` must pass whatever another cell, or a parameter, has set `shift` to. */
const CONSTANTS_DIFFER = new RegExp(
  `types ${LITERAL} and ${LITERAL} have no overlap|^Type ${LITERAL} is not comparable to type ${LITERAL}`,
);

let host = new TypeHost();
let problems: Problem[] = [];
/** Where the name that was last inspected is declared. */
let inspectedFiles: string[] = [];

const internals = ts as unknown as {
  getTouchingPropertyName(file: TS.SourceFile, position: number): TS.Node;
  getQuickInfoAtPosition(...args: Parameters<typeof quickInfo>): TS.QuickInfo | undefined;
};

function quickInfo(
  file: TS.SourceFile,
  checker: TS.TypeChecker,
  token: unknown,
  position: number,
): TS.QuickInfo | undefined {
  let symbol = checker.getSymbolAtLocation(internals.getTouchingPropertyName(file, position));
  if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
  inspectedFiles = (symbol?.declarations ?? []).map((node) => node.getSourceFile().fileName);
  return internals.getQuickInfoAtPosition(file, checker, token, position);
}

function isTopLevel(file: TS.SourceFile, position: number): boolean {
  const inFunction = (node: TS.Node): boolean | undefined =>
    node.pos <= position && position < node.end
      ? ts.isFunctionLike(node) || ts.forEachChild(node, inFunction)
      : undefined;
  return !inFunction(file);
}

/** Whether TypeScript's complaint is a fault in a notebook too. */
function isFault(
  file: TS.SourceFile,
  { code, category, start = 0, messageText }: TS.Diagnostic,
): boolean {
  if (category !== ts.DiagnosticCategory.Error || code === IMPORT_ASSIGNMENT) return false;
  if (AWAIT_OUTSIDE_ASYNC.includes(code)) return !isTopLevel(file, start);
  return !CONSTANTS_DIFFER.test(ts.flattenDiagnosticMessageText(messageText, " "));
}

function collectProblems(program: TS.Program, [file]: [TS.SourceFile]): TS.Diagnostic[] {
  const diagnostics = program.getSemanticDiagnostics(file).filter((one) => isFault(file, one));
  problems = diagnostics.map(({ messageText, start = 0, length = 0 }) => ({
    message: ts.flattenDiagnosticMessageText(messageText, "\n"),
    start: start - PREFIX_LENGTH,
    end: start + length - PREFIX_LENGTH,
  }));
  return diagnostics;
}

/** The converter takes no options, so it is loaded with a TypeScript that applies ours. */
function loadConverter(): typeof import("tslab/dist/converter.js") {
  typescriptModule.exports = {
    ...ts,
    __esModule: true,
    get sys() {
      return host.system;
    },
    createWatchCompilerHost: (...args: Parameters<TypeHost["createHost"]>) =>
      host.createHost(...args),
    getQuickInfoAtPosition: quickInfo,
    getPreEmitDiagnosticsOfFiles: collectProblems,
    // Its JavaScript has no source map and cannot load ES modules; compile.ts makes ours.
    transpileModule: () => ({ outputText: "" }),
  };
  try {
    return require("tslab/dist/converter.js");
  } finally {
    typescriptModule.exports = ts;
  }
}

const tslab = loadConverter();

/** Type-checks, completes and explains a cell, given the declarations of the earlier ones. */
export class CellTypes {
  #converter: Converter | undefined;

  check(declarations: string, code: string): Checked {
    const { declOutput } = this.#use((converter) => converter.convert(declarations, code));
    const declared = declOutput !== undefined && !declOutput.startsWith("undefined");
    // What the converter appends to the cell can be at fault too.
    const own = problems.filter(({ start }) => start <= code.length);
    return { problems: own, declarations: declared ? declOutput : undefined };
  }

  complete(
    declarations: string,
    code: string,
    position: number,
  ): ReturnType<Converter["complete"]> {
    return this.#use((converter) => converter.complete(declarations, code, position));
  }

  inspect(declarations: string, code: string, position: number): TS.QuickInfo | undefined {
    return this.#use((converter) => {
      const info = converter.inspect(declarations, code, position);
      return host.document(inspectedFiles) ? converter.inspect(declarations, code, position) : info;
    });
  }

  /** Reads the standard library and Node's types, which the first check would have to wait for. */
  start(): void {
    this.#use(() => {});
  }

  /** Reads all packages again at the next check. */
  reset(): void {
    this.#converter = undefined;
  }

  #use<T>(action: (converter: Converter) => T): T {
    if (!this.#converter) host = new TypeHost();
    const converter = this.#converter ?? tslab.createConverter();
    // One that throws or is interrupted halfway is not used again.
    this.#converter = undefined;
    host.noticeEdits();
    const result = action(converter);
    this.#converter = converter;
    return result;
  }
}

/** Whether a console should run this code or wait for more, and how to indent the next line. */
export const isCompleteCode: typeof tslab.isCompleteCode = tslab.isCompleteCode;

/** What `tslab.display` hands over. */
export interface TslabDisplay {
  readonly data: Record<string, unknown>;
  readonly transient: { readonly display_id?: string };
}

/** Sends what `tslab.display` shows to the listener. */
export function onTslabDisplay(listener: (display: TslabDisplay, update?: boolean) => void): void {
  require("tslab/dist/jupyter.js").lastWriteDisplayData = listener;
}
