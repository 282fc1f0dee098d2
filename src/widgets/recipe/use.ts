import { resolve } from "node:path";
import { check, checkOptions } from "../../checks/check.js";
import { flag } from "../../checks/rules.js";
import { currentHost } from "../../host/host.js";
import { aPath, type FilePath, resolvePath } from "../../io/paths.js";
import { chooseRecipe, currentRecipe } from "./location.js";
import { namedEntries } from "./names.js";

/** How a recipe is found and trusted. Later calls keep these, unless they set them again. */
export interface RecipeOptions {
  /** What a relative path starts from. @defaultValue the working folder */
  readonly folder?: FilePath;
  /** Makes a missing file an error once something is looked up in it. @defaultValue false */
  readonly required?: boolean;
  /**
   * In a script and under `graticule run`, makes it an error to use a value that is not the recipe's:
   * one that is missing or out of range, or whose widget has no `name`. Otherwise that is a notice.
   * @defaultValue false; true in an exported script
   */
  readonly strict?: boolean;
}

/**
 * Names the file in which `tune` and `selectRoi` keep what has a `name`. Those that exist already take
 * its values too, so this changes the product. Without it the file is `graticule.recipe.json` in the
 * working folder.
 *
 * @throws If a strict recipe does not serve all that exist already. The earlier one then stays in use.
 * @example
 * useRecipe("line 3.recipe.json", { strict: true });
 */
export function useRecipe(path: FilePath, options: RecipeOptions = {}): void {
  check("useRecipe", "path", path, aPath);
  checkOptions("useRecipe", options, { folder: aPath, required: flag, strict: flag });
  const before = currentRecipe();
  const folder = options.folder === undefined ? before.folder : resolvePath(options.folder);
  const isPlain = typeof path === "string" && !/^(~($|[/\\])|file:)/.test(path);
  const next = {
    path: isPlain ? resolve(folder ?? "", path) : resolvePath(path),
    folder,
    isRequired: options.required ?? before.isRequired,
    isStrict: options.strict ?? before.isStrict,
  };
  const entries = next.isStrict && !currentHost()?.interactive ? namedEntries() : [];
  for (const entry of entries) entry.verify(next);
  chooseRecipe(next);
  for (const entry of entries) entry.follow();
}
