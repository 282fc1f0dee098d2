// Finds a widget's value in a recipe, and words what does not fit.
import { basename } from "node:path";
import { readRecipe, type Section } from "./file.js";
import { pathOf, type RecipeChoice, shortPath } from "./location.js";

/** Something in which a saved entry and its widget disagree. */
export interface Remark {
  /** The control that it is about. */
  readonly key?: string;
  /** A sentence without its full stop. */
  readonly fault: string;
  /** What is used in place of a saved value, as the end of that sentence. */
  readonly fallback?: string;
  /** Nothing is saved yet, which in a notebook is no cause for alarm. */
  readonly isAbsence?: boolean;
}

/** What a widget makes of its entry. */
export interface Reading<T> {
  readonly value: T;
  readonly remarks: readonly Remark[];
}

/** What one widget keeps in the recipe. */
export interface EntrySpec<T> {
  readonly caller: string;
  readonly section: Section;
  readonly name: string | undefined;
  /** The value in the code. */
  readonly initial: T;
  /** Checks what the file holds. */
  read(saved: unknown): Reading<T>;
}

/** How some entries spell a name. An editor may store an accent apart from its letter. */
export function keyFor(entries: object, name: string): string | undefined {
  if (Object.hasOwn(entries, name)) return name;
  return Object.keys(entries).find((key) => key.normalize() === name.normalize());
}

/** What a recipe holds for a widget; `undefined` if it has no such entry. */
export function lookUp<T>(spec: EntrySpec<T>, choice: RecipeChoice): Reading<T> | undefined {
  const [{ caller, section, name = "" }, path] = [spec, pathOf(choice)];
  const entries = readRecipe(caller, path)?.[section];
  if (!entries && choice.isRequired) {
    throw new Error(
      `${caller}: the recipe "${path}" is missing; copy it there from beside the notebook`,
    );
  }
  const key = entries && keyFor(entries, name);
  return key === undefined ? undefined : spec.read(entries?.[key]);
}

/** The remark on a missing entry. `origin` is the other file whose value stays, if there is one. */
export function noEntry(origin?: string): Remark {
  const fault = "Nothing is saved under this name";
  return origin === undefined
    ? { fault, fallback: "so what the code starts with is used", isAbsence: true }
    : { fault, fallback: `so it keeps what it had from ${basename(origin)}` };
}

/** A remark as the widget shows it. */
export const sentenceOf = ({ fault, fallback }: Remark): string =>
  fallback ? `${fault}, ${fallback}.` : `${fault}.`;

/** A sentence about an entry, for a place where its widget is not in sight. */
export function aboutEntry(
  { caller, name }: EntrySpec<unknown>,
  choice: RecipeChoice,
  sentence: string,
): string {
  return `${caller}: "${name}" in "${shortPath(pathOf(choice))}": ${sentence}`;
}

/** Throws if a strict recipe would leave a value to the code. */
export function checkStrictly(
  spec: EntrySpec<unknown>,
  choice: RecipeChoice,
  { remarks }: Pick<Reading<unknown>, "remarks"> = { remarks: [noEntry()] },
): void {
  const faults = remarks.filter(({ fallback }) => fallback).map(({ fault }) => `${fault}.`);
  if (!choice.isStrict || faults.length === 0) return;
  const remedy = "The recipe is strict: in the notebook, tune it or press its Save button";
  throw new Error(aboutEntry(spec, choice, [...faults, remedy].join(" ")));
}
