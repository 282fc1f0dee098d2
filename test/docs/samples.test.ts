import { existsSync, mkdtempSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { packageRoot } from "../../kernel/setup/package.js";
import { sharedKernel, textOf } from "../support/kernel.js";
import { filesIn, needsHardware, readPage } from "./pages.js";

const pages = [".", "docs", "docs/imaq"].flatMap((folder) => filesIn(folder, ".md"));

const samples = pages.flatMap((page) => {
  const text = readPage(page);
  return [...text.matchAll(/^( *)```(?:ts|typescript|js)\n(.*?)^\1```/gms)].map((match) => ({
    place: `${page}:${text.slice(0, match.index).split("\n").length}`,
    code: match[2] ?? "",
  }));
});

const kernel = sharedKernel();

test.each(samples)("the sample at $place runs as a cell", async ({ code }) => {
  expect(needsHardware(code), "Mark it `ts no-run`").toBe(false);
  await kernel.value(
    `process.chdir(${JSON.stringify(mkdtempSync(join(kernel.folder, "sample")))})`,
  );
  const { outputs } = await kernel.run(code, { cellId: "sample" });
  expect(outputs.filter((output) => output.output_type === "error").map(textOf)).toEqual([]);
});

// They share a kernel above, where one could lean on another's variables.
test("every sample stands alone", () => {
  const files = new Map(samples.map((sample, index) => [`/sample-${index}.ts`, sample]));
  const options: ts.CompilerOptions = {
    target: ts.ScriptTarget.ES2023,
    moduleDetection: ts.ModuleDetectionKind.Force,
    lib: ["lib.es2023.d.ts"],
    types: [],
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => files.get(name)?.code ?? readFile(name);
  host.resolveModuleNameLiterals = (names) => names.map(() => ({ resolvedModule: undefined }));
  const program = ts.createProgram([...files.keys()], options, host);
  const unknown = [...files].flatMap(([name, { place }]) =>
    program
      .getSemanticDiagnostics(program.getSourceFile(name))
      .map(({ messageText }) => `${place}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`)
      .filter((text) => {
        const [, name] = /(?:Cannot find name|shorthand property) '([^']*)'/.exec(text) ?? [];
        return name !== undefined && !(name in globalThis) && name !== "prompt";
      }),
  );
  expect(unknown).toEqual([]);
  expect(samples.length).toBeGreaterThan(0);
});

test.each(pages)("the links in %s lead to files", (page) => {
  const prose = readPage(page).replace(/```.*?```|`[^`\n]*`/gs, "");
  const targets = [...prose.matchAll(/\]\((?!\w+:|#)([^)#\s]+)/g)].map(([, target = ""]) => target);
  expect(targets.filter((target) => !existsSync(join(packageRoot, dirname(page), target)))).toEqual(
    [],
  );
});
