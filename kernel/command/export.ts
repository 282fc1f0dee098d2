import { writeAtomically } from "../../src/io/paths.js";
import { hasTag, type Notebook, readNotebook } from "../notebook/file.js";
import { isSameFile, parameterized, type RunOptions } from "./run.js";

/** The options of `graticule export`. */
export interface ExportOptions extends Pick<RunOptions, "output" | "parameter"> {
  readonly to: "html" | "script";
  readonly code: boolean;
  readonly strict: boolean;
}

async function writePage(notebook: Notebook, path: string, output: string, withCode: boolean) {
  const { pageOf } = await import("../notebook/page.js");
  await writeAtomically("export", output, pageOf(notebook, path, withCode));
  console.log(`Wrote ${output}`);
  const unrun = notebook.cells.flatMap((cell, index) => {
    const isDue =
      cell.cell_type === "code" && cell.source.trim() && !hasTag(cell, "skip-execution");
    return isDue && !cell.execution_count && !cell.outputs?.length ? index + 1 : [];
  });
  if (unrun.length === 0) return;
  console.error(
    `The page lacks the output of cells that were not run (${unrun.join(", ")}); ` +
      "graticule run -o page.html runs them all.",
  );
}

async function writeScript(notebook: Notebook, path: string, output: string, strict: boolean) {
  const { scriptOf } = await import("../notebook/script.js");
  const { provideRecipe, untunedWidgets, usesWidgets } = await import("../notebook/recipe.js");
  const { missedCells } = await import("../notebook/left-out.js");
  const { shortLiveViews } = await import("../notebook/live-calls.js");
  const text = await scriptOf(notebook, path, { output, strict });
  const untuned = usesWidgets(text) ? untunedWidgets(notebook, path) : [];
  await writeAtomically("export", output, text);
  console.log(`Wrote ${output}`);
  const recipe = provideRecipe(text, path);
  if (recipe) console.log(`Wrote ${recipe}, which the script needs; nothing is tuned in it yet`);
  const warnings = [...missedCells(notebook), ...shortLiveViews(notebook), ...untuned];
  for (const sentence of warnings) console.error(sentence);
  if (untuned.length === 0 || !strict) return;
  console.error("The script stops rather than use the code's initial values; --no-strict lets it.");
}

/** Writes a notebook as a page or a script, without running it. */
export async function exportNotebook(path: string, options: ExportOptions): Promise<void> {
  const isPage = options.to === "html";
  if (isPage && options.parameter) {
    throw new Error("a page shows saved outputs, so -p cannot apply; use run -p ... -o page.html");
  }
  if (!isPage && !options.code) throw new Error("--no-code is for --to html; leave it out");
  if (isPage && !options.strict) throw new Error("--no-strict is for --to script; leave it out");
  const output = options.output ?? path.replace(/(\.ipynb)?$/i, isPage ? ".html" : ".mjs");
  if (isSameFile(path, output)) {
    throw new Error(`-o ${output} would overwrite the notebook; name another file`);
  }
  const notebook = await parameterized(await readNotebook("export", path), options.parameter);
  if (isPage) await writePage(notebook, path, output, options.code);
  else await writeScript(notebook, path, output, options.strict);
}
