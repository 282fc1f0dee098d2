import type * as TS from "@tslab/typescript-for-tslab";
import { RUNTIME, removeModuleMark, rewriteCell, SCOPE } from "./rewrite.js";
import { declaredNames, hoistedNames, isReassignable, withoutExports } from "./syntax.js";
import type { Problem } from "./tslab.js";
import { ts } from "./typescript.js";

/** A cell as JavaScript. */
export interface Compiled {
  readonly file: TS.SourceFile;
  /** Syntax errors. If there are any, the rest is of no use. */
  readonly problems: readonly Problem[];
  /** An async function of the scope and the runtime. Its first line is not the cell's. */
  readonly script: string;
  readonly sourceMap: string;
}

const OPTIONS: TS.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  experimentalDecorators: true,
  isolatedModules: true,
  removeComments: true,
  sourceMap: true,
  noLib: true,
  noResolve: true,
  types: [],
};

const FILE_NAME = "cell.ts";

/** A cell alone, without the types of anything that it imports. */
export function programOf(code: string): TS.Program {
  return ts.createProgram([FILE_NAME], OPTIONS, {
    getSourceFile: (name, options) => ts.createSourceFile(name, code, options, true),
    fileExists: (name) => name === FILE_NAME,
    readFile: () => undefined,
    writeFile: () => {},
    getDefaultLibFileName: () => "lib.d.ts",
    getCanonicalFileName: (name) => name,
    getCurrentDirectory: () => "",
    getNewLine: () => "\n",
    useCaseSensitiveFileNames: () => true,
  });
}

function syntaxProblems(program: TS.Program): Problem[] {
  return program.getSyntacticDiagnostics().map(({ messageText, start, length }) => ({
    message: ts.flattenDiagnosticMessageText(messageText, "\n"),
    start,
    end: start + length,
  }));
}

/** The syntax errors in some code. */
export const parseProblems = (code: string): Problem[] => syntaxProblems(programOf(code));

/** An object literal whose accessors reach the cell's variables. */
function accessors(file: TS.SourceFile): string {
  const members = new Map<string, string>();
  const add = (name: string, reassignable: boolean): void => {
    const setter = reassignable ? `, set ${name}($value$) { ${name} = $value$ }` : "";
    members.set(name, `get ${name}() { return ${name} }${setter}`);
  };
  for (const statement of file.statements) {
    for (const name of declaredNames(statement)) add(name, isReassignable(statement));
    for (const name of hoistedNames(statement)) add(name, true);
  }
  return `{ ${[...members.values()].join(", ")} }`;
}

/** Compiles a cell without looking at its types. `isKnown` says what other cells have declared. */
export function compileCell(code: string, isKnown: (name: string) => boolean): Compiled {
  const program = programOf(withoutExports(code));
  const file = program.getSourceFile(FILE_NAME) as TS.SourceFile;
  const problems = syntaxProblems(program);
  let [body, sourceMap] = ["", ""];
  const write = (name: string, text: string): void => {
    if (name.endsWith(".map")) sourceMap = text;
    else body = text.replace(/\/\/# sourceMappingURL=.*$/, "");
  };
  const before = [rewriteCell(program.getTypeChecker(), isKnown)];
  if (problems.length === 0)
    program.emit(file, write, undefined, false, { before, after: [removeModuleMark] });
  // As in one long script, a `var` that is declared again starts with its old value.
  const resumed = file.statements.flatMap(hoistedNames).filter(isKnown);
  const start = [
    '"use strict";',
    ...resumed.map((name) => `${name} = ${SCOPE}.${name};`),
    `${RUNTIME}.declare(${accessors(file)});`,
  ].join(" ");
  return {
    file,
    problems,
    sourceMap,
    script: `(async function (${SCOPE}, ${RUNTIME}) { ${start}\n${body}\n})`,
  };
}
