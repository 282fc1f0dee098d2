import { writeAtomically } from "../../src/io/paths.js";
import { readNotebook } from "../notebook/file.js";
import { isSameFile, parameterized, type RunOptions } from "./run.js";

/** The options of `graticule export`. */
export interface ExportOptions extends Pick<RunOptions, "output" | "parameter"> {
  readonly to: "html" | "script";
  readonly code: boolean;
}

/** Writes a notebook as a page or a script, without running it. */
export async function exportNotebook(path: string, options: ExportOptions): Promise<void> {
  const isPage = options.to === "html";
  if (isPage && options.parameter) {
    throw new Error("a page shows saved outputs, so -p cannot apply; use run -p ... -o page.html");
  }
  if (!isPage && !options.code) throw new Error("--no-code is for --to html; leave it out");
  const output = options.output ?? path.replace(/(\.ipynb)?$/i, isPage ? ".html" : ".mjs");
  if (isSameFile(path, output)) {
    throw new Error(`-o ${output} would overwrite the notebook; name another file`);
  }
  const notebook = await parameterized(await readNotebook("export", path), options.parameter);
  const text = isPage
    ? (await import("../notebook/page.js")).pageOf(notebook, path, options.code)
    : await (await import("../notebook/script.js")).scriptOf(notebook, path, output);
  await writeAtomically("export", output, text);
  console.log(`Wrote ${output}`);
  const recipe = !isPage && (await import("../notebook/recipe.js")).provideRecipe(text, path);
  if (recipe) console.log(`Wrote ${recipe}, which the script needs; nothing is tuned in it yet`);
}
