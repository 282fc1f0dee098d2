// A notebook as a JavaScript module that plain Node runs.
import { basename, dirname, resolve } from "node:path";
import type { SourceFile } from "@tslab/typescript-for-tslab";
import { importedNames } from "../cells/syntax.js";
import { ts } from "../cells/typescript.js";
import { withLocalFiles } from "./bundle.js";
import type { Cell, Notebook } from "./file.js";
import { COMPILER_OPTIONS, cellCodeOf } from "./javascript.js";
import { isExported } from "./left-out.js";
import { awaitingLiveViews } from "./live-calls.js";
import { recipeLines, usesWidgets } from "./recipe.js";
import { shareScope } from "./scope.js";
import { parseCell } from "./syntax.js";

/** Where a script goes, and what it does about values that are not in the recipe. */
export interface ScriptSettings {
  readonly output: string;
  readonly strict: boolean;
}

/** Names that the lines at the top of a script may declare. */
const RESERVED = ["require", "__dirname", "endOfCell", "tunesFinished", "useRecipeOfNotebook"];

const REQUIRE = `import { createRequire as createRequireOfScript } from "node:module";
const require = createRequireOfScript(import.meta.url);`;

const DIRNAME = "const __dirname = globalThis.process.cwd();";

/** Words of code that may leave work for when its cell is over. */
const LINGERING =
  /\b(tune|async|then|catch|finally|queueMicrotask|nextTick|setImmediate|setTimeout)\b/;

function parseChecked(cell: Cell, index: number): SourceFile {
  const tree = parseCell(isExported(cell) ? cell.source : "");
  const settings = { compilerOptions: COMPILER_OPTIONS, reportDiagnostics: true };
  const [fault] = ts.transpileModule(tree.text, settings).diagnostics ?? [];
  if (!fault) return tree;
  const { line } = tree.getLineAndCharacterOfPosition(fault.start ?? 0);
  const message = ts.flattenDiagnosticMessageText(fault.messageText, " ");
  throw new Error(`cell ${index + 1} has a syntax error in line ${line + 1}: ${message}`);
}

function importsLive({ statements }: SourceFile): boolean {
  return statements
    .filter(ts.isImportDeclaration)
    .filter(({ moduleSpecifier }) => moduleSpecifier.getText().slice(1, -1) === "graticule")
    .some((statement) => importedNames(statement).some(([, name]) => ["*", "live"].includes(name)));
}

const comment = (text: string): string => `// ${text.replace(/[\n\r\u2028\u2029]/g, " ")}`;

function headings({ cell_type, source }: Cell): string {
  const prose = cell_type === "markdown" ? source.replace(/^```[\s\S]*?^```/gm, "") : "";
  return [...prose.matchAll(/^#+ +(.+)/gm)].map(([, title = ""]) => comment(title)).join("\n");
}

/** What a kernel provides by itself, as far as the code needs it. */
function kernelLines(code: string): string[] {
  const tunes = usesWidgets(code);
  const endOfCell = [
    "/** As between two cells, lets what is due run first. */",
    "async function endOfCell() {",
    ...(tunes ? ["    await tunesFinished();"] : []),
    "    await new Promise((done) => globalThis.setTimeout(() => globalThis.setImmediate(done)));",
    "}",
  ];
  return [
    ...(/\brequire\b[.(]/.test(code) ? [REQUIRE] : []),
    ...(tunes ? ['import { tunesFinished } from "graticule/script";'] : []),
    ...(code.includes("endOfCell()") ? endOfCell : []),
  ];
}

/** The script of the notebook that was read from `path`. */
export async function scriptOf(
  { cells }: Notebook,
  path: string,
  settings: ScriptSettings,
): Promise<string> {
  const trees = cells.map(parseChecked);
  const codes = (trees.some(importsLive) ? trees.map(awaitingLiveViews) : trees).map(cellCodeOf);
  const { imports, bodies, exports, localImports } = shareScope(codes, RESERVED);
  const lingers = localImports.length > 0 || LINGERING.test([...imports, ...bodies].join("\n"));
  const parts = cells.map((cell, index) => {
    const body = bodies[index];
    if (!body) return headings(cell);
    return lingers && bodies.slice(index + 1).some(Boolean) ? `${body}\nawait endOfCell();` : body;
  });
  const folder = /\b__dirname\b(?!\$)/.test(bodies.join("\n")) ? [DIRNAME] : [];
  const blocks = [[...imports, ...folder].join("\n"), ...parts, exports.join("\n")];
  const joined = blocks.filter(Boolean).join("\n\n");
  const code = await withLocalFiles(`${joined}\n`, localImports, dirname(resolve(path)));
  return [
    comment(`Exported from ${basename(path)} by graticule export.`),
    ...kernelLines(code),
    ...recipeLines(code, path, settings),
    code,
  ].join("\n");
}
