// A notebook as a JavaScript module that plain Node runs.
import { basename, dirname, resolve } from "node:path";
import type { SourceFile } from "@tslab/typescript-for-tslab";
import { build, type Plugin } from "esbuild";
import { importedNames } from "../cells/syntax.js";
import { ts } from "../cells/typescript.js";
import { type Cell, hasTag, type Notebook } from "./file.js";
import { awaitingLiveViews } from "./live-calls.js";
import { recipeLines } from "./recipe.js";
import { shareScope } from "./scope.js";
import { parseCell } from "./syntax.js";

const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext };

/** The compiler drops empty lines, but keeps comments. */
const GAP = "//<gap>";

const REQUIRE = `import { createRequire } from "node:module";
const require = createRequire(import.meta.url);`;

/** Outside a notebook `tslab.display` has nowhere to draw, and does nothing as `show` does. */
const silentTslab: Plugin = {
  name: "tslab",
  setup(bundler) {
    const contents = `const silent = () => new Proxy({}, { get: () => () => {} });
      export const display = silent(), newDisplay = silent;
      export default { display, newDisplay };`;
    bundler.onResolve({ filter: /^tslab$/ }, ({ path }) => ({ path, namespace: "silent" }));
    bundler.onLoad({ filter: /^/, namespace: "silent" }, () => ({ contents }));
  },
};

/** Nor have charts: Plot would fail for want of a document, so each of its calls gives nothing. */
const silentPlot: Plugin = {
  name: "plot",
  setup(bundler) {
    const contents = `const nothing = new Proxy(() => {}, {
        get: (_, name) => (name === "then" || typeof name === "symbol" ? undefined : nothing),
        apply: () => nothing,
      });
      module.exports = Object.create(nothing);`;
    bundler.onResolve({ filter: /^@observablehq\/plot$/ }, ({ path }) => ({
      path,
      namespace: "no",
    }));
    bundler.onLoad({ filter: /^/, namespace: "no" }, () => ({ contents }));
  },
};

const LEFT_OUT = ["skip-execution", "skip-export", "raises-exception"];

function parseChecked(cell: Cell, index: number): SourceFile {
  const isKept = cell.cell_type === "code" && !LEFT_OUT.some((tag) => hasTag(cell, tag));
  const tree = parseCell(isKept ? cell.source : "");
  const settings = { compilerOptions, reportDiagnostics: true };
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

/** Copies in the local files that the code imports, as Node reads neither TypeScript nor bare paths. */
async function withLocalFiles(code: string, folder: string): Promise<string> {
  const { importedFiles } = ts.preProcessFile(code, true, true);
  if (!importedFiles.some(({ fileName }) => /^[./]|^tslab$|^@observablehq\/plot$/.test(fileName)))
    return code;
  const { outputFiles } = await build({
    stdin: { contents: code, resolveDir: folder, sourcefile: "notebook" },
    absWorkingDir: folder,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    target: "node20",
    charset: "utf8",
    treeShaking: false,
    plugins: [silentTslab, silentPlot],
    write: false,
    logLevel: "silent",
  }).catch(({ errors, message }) => {
    throw new Error(`the notebook's imports cannot be included: ${errors?.[0]?.text ?? message}`);
  });
  return outputFiles.map(({ text }) => text).join("");
}

/** The script of the notebook that was read from `path`, to be written to `output`. */
export async function scriptOf({ cells }: Notebook, path: string, output: string): Promise<string> {
  const trees = cells.map(parseChecked);
  const { imports, bodies } = shareScope(
    trees.some(importsLive) ? trees.map(awaitingLiveViews) : trees,
  );
  const parts = cells.map((cell, index) => bodies[index] || headings(cell)).filter(Boolean);
  // Compiled as a whole, so that imports which only ever serve as types are dropped.
  const joined = [imports.join("\n"), ...parts].join(`\n${GAP}\n`);
  const compiled = ts.transpileModule(joined, { compilerOptions }).outputText;
  const spaced = compiled.replaceAll("\r\n", "\n").replaceAll(`${GAP}\n`, "\n");
  const code = await withLocalFiles(spaced, dirname(resolve(path)));
  const needsRequire = /\brequire\b[.(]/.test(code) && !code.includes("createRequire");
  const header = comment(`Exported from ${basename(path)} by graticule export.`);
  return [
    header,
    ...(needsRequire ? [REQUIRE] : []),
    ...recipeLines(code, path, output),
    code,
  ].join("\n");
}
