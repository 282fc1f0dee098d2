import { basename } from "node:path";
import { type Rule, refined, text } from "../../checks/rules.js";
import { currentHost } from "../../host/host.js";
import type { SaveStatus } from "../messages.js";
import { changeRecipe, checkWritable, readRecipe, type Section } from "./file.js";
import { currentRecipe } from "./location.js";

/** The name of an entry. */
export const aName: Rule<string> = refined(
  text,
  "a name of 1 to 200 characters",
  (name) => name.trim() !== "" && name.length <= 200,
);

const DRAG_PAUSE_MS = 300;

/** How some entries spell a name. An editor may store an accent apart from its letter. */
function keyFor(entries: object, name: string): string | undefined {
  if (Object.hasOwn(entries, name)) return name;
  return Object.keys(entries).find((key) => key.normalize() === name.normalize());
}

/** One widget's place in the recipe. Without a name it keeps nothing. */
export class RecipeEntry {
  /** What the file held, unchecked; `undefined` if nothing. */
  readonly saved: unknown;
  readonly #path: string;
  readonly #notices = new Map<string, string>();
  #fault: string | undefined;
  #state: "new" | "restored" | "saved" = "new";
  #pending: ((old: unknown) => unknown) | undefined;
  #timer: NodeJS.Timeout | undefined;

  /** Called when a save has changed the {@link status}. */
  onStatus: () => void = () => {};

  /** With nobody watching, a recipe that cannot be read throws: other values must not run unseen. */
  constructor(
    private readonly caller: string,
    private readonly section: Section,
    private readonly name: string | undefined,
  ) {
    const { path, isRequired } = currentRecipe();
    const isWatched = currentHost()?.interactive;
    this.#path = path;
    if (name === undefined) return;
    try {
      const entries = readRecipe(caller, path)?.[section];
      if (!entries && isRequired) {
        throw new Error(
          `${caller}: the recipe "${path}" is missing; copy it there from beside the notebook`,
        );
      }
      const key = entries && keyFor(entries, name);
      this.saved = key === undefined ? undefined : entries?.[key];
      if (this.saved !== undefined) this.#state = "restored";
      if (isWatched) checkWritable(caller, path);
    } catch (error) {
      if (!isWatched) throw error;
      this.#fail(error);
    }
  }

  get status(): SaveStatus {
    const file = basename(this.#path);
    const notices = [...(this.#fault ? [this.#fault] : []), ...this.#notices.values()];
    if (this.name === undefined) return { line: "Not saved: that needs a name", notices };
    const lines = {
      new: `Changes are saved in ${file}`,
      restored: `Restored from ${file}`,
      saved: `Saved in ${file}`,
    };
    return { line: this.#fault ? "Not saved" : lines[this.#state], notices };
  }

  /** Tells of something saved that does not fit. It stands until `key` is withdrawn. */
  notice(key: string, sentence: string): void {
    this.#notices.set(key, sentence);
    if (currentHost()?.interactive) return;
    console.warn(`${this.caller}: "${this.name}" in "${this.#path}": ${sentence}`);
  }

  withdraw(key: string): void {
    this.#notices.delete(key);
  }

  /** Saves soon: at once after a final change, otherwise when the drag pauses. */
  save(change: (old: unknown) => unknown, isFinal: boolean): void {
    if (this.name === undefined) return;
    this.#pending = change;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.flush(), isFinal ? 0 : DRAG_PAUSE_MS);
  }

  /** Saves now whatever is waiting. */
  flush(): void {
    const [change, section, name] = [this.#pending, this.section, this.name];
    if (!change || name === undefined) return;
    const before = JSON.stringify(this.status);
    clearTimeout(this.#timer);
    this.#pending = undefined;
    try {
      changeRecipe(this.caller, this.#path, (recipe) => {
        const key = keyFor(recipe[section], name);
        const old = key === undefined ? undefined : recipe[section][key];
        return { ...recipe, [section]: { ...recipe[section], [key ?? name]: change(old) } };
      });
      [this.#fault, this.#state] = [undefined, "saved"];
    } catch (error) {
      this.#fail(error);
    }
    if (JSON.stringify(this.status) !== before) this.onStatus();
  }

  #fail(error: unknown): void {
    const cause = (error as Error).message.replace(`${this.caller}: `, "");
    this.#fault = `Changes work, but cannot be saved: ${cause}.`;
  }
}
