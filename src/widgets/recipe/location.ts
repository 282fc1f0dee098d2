import { resolve } from "node:path";
import { check, checkOptions } from "../../checks/check.js";
import { flag } from "../../checks/rules.js";
import { aPath, type FilePath, resolvePath } from "../../io/paths.js";

/** How a recipe is found. Later calls keep these, unless they set them again. */
export interface RecipeOptions {
  /** What a relative path starts from. @defaultValue the working folder */
  readonly folder?: FilePath;
  /** Makes a missing file an error once something is looked up in it. @defaultValue false */
  readonly required?: boolean;
}

/** The recipe's name, unless `useRecipe` gives another. */
export const DEFAULT_RECIPE = "graticule.recipe.json";

let chosen: string | undefined;
let folder: string | undefined;
let isRequired = false;

/**
 * Names the file in which `tune` and `selectRoi` keep what has a `name`, from here on. Without it
 * that is `graticule.recipe.json` in the working folder.
 *
 * @example
 * useRecipe("line 3.recipe.json", { required: true });
 */
export function useRecipe(path: FilePath, options: RecipeOptions = {}): void {
  check("useRecipe", "path", path, aPath);
  checkOptions("useRecipe", options, { folder: aPath, required: flag });
  if (options.folder !== undefined) folder = resolvePath(options.folder);
  isRequired = options.required ?? isRequired;
  const isPlain = typeof path === "string" && !/^(~($|[/\\])|file:)/.test(path);
  chosen = isPlain ? resolve(folder ?? "", path) : resolvePath(path);
}

/** The recipe that is in use. */
export function currentRecipe(): { readonly path: string; readonly isRequired: boolean } {
  return { path: chosen ?? resolve(DEFAULT_RECIPE), isRequired };
}
