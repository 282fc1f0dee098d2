// An exported script finds its recipe from where the script is, and stops without it.
import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import type * as Syntax from "@tslab/typescript-for-tslab";
import { changeRecipe, type Recipe, readRecipe } from "../../src/widgets/recipe/file.js";
import { DEFAULT_RECIPE } from "../../src/widgets/recipe/location.js";
import { keyFor } from "../../src/widgets/recipe/lookup.js";
import { ts } from "../cells/typescript.js";
import type { Notebook } from "./file.js";
import { isExported } from "./left-out.js";
import { callsTo, parseCell } from "./syntax.js";

/** Whether a script's code may make a tuner or a region. */
export const usesWidgets = (code: string): boolean =>
  /\b(tune|selectRoi)\b/.test(code) && /["']graticule["']/.test(code);

/** The lines that tie a script to its notebook's recipe; none if its code has no use for one. */
export function recipeLines(
  code: string,
  notebook: string,
  { output, strict }: { readonly output: string; readonly strict: boolean },
): string[] {
  if (!usesWidgets(code)) return [];
  const steps = relative(dirname(resolve(output)), dirname(resolve(notebook))).split(sep);
  const folder = [".", ...steps.filter(Boolean).map(encodeURIComponent), ""].join("/");
  return [
    'import { useRecipe as useRecipeOfNotebook } from "graticule";',
    `useRecipeOfNotebook("${DEFAULT_RECIPE}", {`,
    `  folder: new URL("${folder}", import.meta.url),`,
    "  required: true,",
    `  strict: ${strict},`,
    "});",
  ];
}

/** Gives a notebook that was never tuned the empty recipe that its script needs, and its path. */
export function provideRecipe(script: string, notebook: string): string | undefined {
  const path = join(dirname(notebook), DEFAULT_RECIPE);
  const usesDefault =
    usesWidgets(script) && /\bname\b/.test(script) && !/\buseRecipe\(/.test(script);
  if (!usesDefault || existsSync(path)) return undefined;
  changeRecipe("export", resolve(path), (recipe) => recipe);
  return path;
}

const WIDGETS = [
  { caller: "tune", section: "values", optionsAt: 2 },
  { caller: "selectRoi", section: "regions", optionsAt: 1 },
] as const;

/** The `name` among a call's options: `null` if it has none, `undefined` if only a run can tell. */
function nameIn(options: Syntax.Expression | undefined): string | null | undefined {
  if (!options) return null;
  if (!ts.isObjectLiteralExpression(options)) return undefined;
  if (options.properties.some(ts.isSpreadAssignment)) return undefined;
  const found = options.properties.find(({ name }) =>
    /^["']?name["']?$/.test(name?.getText() ?? ""),
  );
  if (!found) return null;
  const value = ts.isPropertyAssignment(found) ? found.initializer : undefined;
  return value && ts.isStringLiteralLike(value) ? value.text : undefined;
}

/** A sentence for each tuner and region that, as far as the code shows, the recipe does not hold. */
export function untunedWidgets({ cells }: Notebook, path: string): string[] {
  const trees = cells.map((cell) => parseCell(isExported(cell) ? cell.source : ""));
  const usesDefault = trees.every((tree) => callsTo("useRecipe", tree).length === 0);
  let recipe: Recipe | undefined;
  try {
    if (usesDefault) recipe = readRecipe("export", join(dirname(path), DEFAULT_RECIPE));
  } catch (error) {
    return [`${(error as Error).message}.`];
  }
  return trees.flatMap((tree, index) =>
    WIDGETS.flatMap(({ caller, section, optionsAt }) =>
      callsTo(caller, tree).flatMap((call) => {
        const name = nameIn(call.arguments[optionsAt]);
        const place = `The ${caller} in cell ${index + 1}`;
        if (name === null) return `${place} has no name, so nothing that was tuned is saved.`;
        if (name === undefined || !usesDefault) return [];
        if (keyFor(recipe?.[section] ?? {}, name) !== undefined) return [];
        return `${place}, "${name}", is not in the recipe: tune it, or press its Save button.`;
      }),
    ),
  );
}
