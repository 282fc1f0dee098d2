// An exported script finds its recipe from where the script is, and stops without it.
import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { changeRecipe } from "../../src/widgets/recipe/file.js";
import { DEFAULT_RECIPE } from "../../src/widgets/recipe/location.js";

const WIDGETS = /\b(tune|selectRoi)\b/;

/** The lines that tie a script to its notebook's recipe; none if its code has no use for one. */
export function recipeLines(code: string, notebook: string, script: string): string[] {
  if (!WIDGETS.test(code)) return [];
  const steps = relative(dirname(resolve(script)), dirname(resolve(notebook))).split(sep);
  const folder = [".", ...steps.filter(Boolean).map(encodeURIComponent), ""].join("/");
  return [
    'import { useRecipe as useRecipeOfNotebook } from "graticule";',
    `useRecipeOfNotebook("${DEFAULT_RECIPE}", {`,
    `  folder: new URL("${folder}", import.meta.url),`,
    "  required: true,",
    "});",
  ];
}

/** Gives a notebook that was never tuned the empty recipe that its script needs, and its path. */
export function provideRecipe(script: string, notebook: string): string | undefined {
  const path = join(dirname(notebook), DEFAULT_RECIPE);
  const usesDefault =
    WIDGETS.test(script) && /\bname\b/.test(script) && !/\buseRecipe\(/.test(script);
  if (!usesDefault || existsSync(path)) return undefined;
  changeRecipe("export", resolve(path), (recipe) => recipe);
  return path;
}
