import { isAbsolute, relative, resolve } from "node:path";

/** The recipe's name, unless `useRecipe` gives another. */
export const DEFAULT_RECIPE = "graticule.recipe.json";

/** What one call of `useRecipe` chose. */
export interface RecipeChoice {
  /** Without one, the default name in the working folder. */
  readonly path?: string;
  readonly folder?: string;
  readonly isRequired: boolean;
  readonly isStrict: boolean;
}

let choice: RecipeChoice = { isRequired: false, isStrict: false };
const listeners = new Set<() => void>();

/** The recipe that is in use. It is another object after every `useRecipe`. */
export const currentRecipe = (): RecipeChoice => choice;

/** The file of a choice. */
export const pathOf = ({ path }: RecipeChoice): string => path ?? resolve(DEFAULT_RECIPE);

/** A path for a message: from the working folder, if it lies in that. */
export function shortPath(path: string): string {
  const steps = relative("", path);
  return steps.startsWith("..") || isAbsolute(steps) ? path : steps;
}

/** Puts a recipe in use. */
export function chooseRecipe(next: RecipeChoice): void {
  choice = next;
  tellChangeover();
}

/** Calls a listener whenever existing values may come from another file. Returns its removal. */
export function onChangeover(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Calls those listeners, the oldest first. */
export function tellChangeover(): void {
  for (const listener of [...listeners]) listener();
}
