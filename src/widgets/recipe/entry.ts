import { unwatchFile, watchFile } from "node:fs";
import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type Rule, refined, text } from "../../checks/rules.js";
import { currentHost } from "../../host/host.js";
import { notice } from "../../host/notice.js";
import type { SaveStatus } from "../messages.js";
import { changeRecipe, checkWritable } from "./file.js";
import { currentRecipe, onChangeover, pathOf, type RecipeChoice } from "./location.js";
import {
  aboutEntry,
  checkStrictly,
  type EntrySpec,
  keyFor,
  lookUp,
  noEntry,
  type Reading,
  type Remark,
  sentenceOf,
} from "./lookup.js";
import { type Claim, claimName, type Follower } from "./names.js";

/** The name of an entry. */
export const aName: Rule<string> = refined(
  text,
  "a name of 1 to 200 characters",
  (name) => name.trim() !== "" && name.length <= 200,
);

type Edit = (old: unknown) => unknown;

const DRAG_PAUSE_MS = 300;
const POLL_MS = 400;
const NO_NAME = "it has no name, so it cannot have a tuned value";
const NAME_IT = 'Give it { name: "..." }, and tune it in the notebook';

const isWatched = (): boolean => currentHost()?.interactive ?? false;

/** One widget's value, kept equal to its place in the recipe. Without a name nothing is saved. */
export class RecipeEntry<T> implements Follower {
  readonly #spec: EntrySpec<T>;
  /** The recipe that it was made under. */
  readonly #home: RecipeChoice;
  readonly #claim: Claim | undefined;
  #choice: RecipeChoice;
  /** The last `useRecipe` that it has answered; none once it stays with its first file. */
  #followed: RecipeChoice | undefined = currentRecipe();
  #value: T;
  /** The file that the value is from, if any. */
  #origin: string | undefined;
  #remarks: readonly Remark[] = [];
  #fault: string | undefined;
  #hasSaved = false;
  #unsaved: Edit[] = [];
  #timer: NodeJS.Timeout | undefined;
  #onChange: ((isChangeover: boolean) => void) | undefined;
  #stopFollowing: (() => void) | undefined;
  #stopPolling: (() => void) | undefined;

  /** With nobody watching, a recipe that cannot be read throws: other values must not run unseen. */
  constructor(spec: EntrySpec<T>) {
    const { caller, section, name, initial } = spec;
    const path = pathOf(currentRecipe());
    this.#spec = spec;
    this.#value = initial;
    this.#home = this.#choice = { ...currentRecipe(), path };
    if (name === undefined) {
      if (!isWatched()) notice(`${caller}: ${NO_NAME}, and has the code's. ${NAME_IT}.`);
      return;
    }
    this.#load(this.#home);
    if (!isWatched()) this.#tell(this.#remarks);
    this.#claim = claimName(`${section} ${name.normalize()}`, path, this);
  }

  /** The same object for as long as it is equal. */
  get value(): T {
    this.follow();
    return this.#value;
  }

  /** The controls that have no usable value in the file. */
  get defaultedKeys(): string[] {
    return this.#remarks.flatMap(({ key, fallback }) => (key !== undefined && fallback ? key : []));
  }

  get status(): SaveStatus {
    if (!this.#claim) return { line: "Not saved or exported: that needs a name", notices: [] };
    const file = basename(pathOf(this.#choice));
    const notices = this.#remarks.filter(({ isAbsence }) => !isAbsence).map(sentenceOf);
    if (this.#fault) return { line: "Not saved", notices: [this.#fault, ...notices] };
    if (this.#remarks.some(({ fallback }) => fallback)) {
      return { line: `Not yet saved in ${file}`, notices, canSave: true };
    }
    return { line: `${this.#hasSaved ? "Saved in" : "Restored from"} ${file}`, notices };
  }

  /** Throws if the program may not have the value. One that is only looked at needs no name. */
  checkUse(): void {
    if (this.#claim || !currentRecipe().isStrict || isWatched()) return;
    throw new Error(`${this.#spec.caller}: ${NO_NAME}, and the recipe is strict. ${NAME_IT}`);
  }

  verify(choice: RecipeChoice): void {
    checkStrictly(this.#spec, choice, lookUp(this.#spec, choice));
  }

  follow(): void {
    if (!this.#claim || !this.#followed) return;
    const [latest, { isSuperseded }] = [currentRecipe(), this.#claim];
    if (!isSuperseded && this.#followed === latest) return;
    const choice = isSuperseded ? this.#home : latest;
    const isOtherFile = pathOf(choice) !== pathOf(this.#choice);
    this.flush();
    if (isOtherFile) [this.#unsaved, this.#hasSaved] = [[], false];
    if (choice !== this.#choice && this.#unsaved.length === 0) this.#load(choice);
    this.#followed = isSuperseded ? undefined : latest;
    if (isOtherFile || !isWatched()) this.#tell(this.#remarks);
    if (isSuperseded) {
      const fault = "The name was made again under another recipe";
      this.#tell([{ fault, fallback: "so the earlier widget stays with this one" }]);
    }
    if (this.#onChange) this.#poll();
    this.#onChange?.(isOtherFile);
  }

  /**
   * Until {@link close}, follows `useRecipe` at once, and in a notebook also edits of the file.
   *
   * @param onChange Called when the value or the status may have changed, but not by {@link change}.
   */
  open(onChange: (isChangeover: boolean) => void): void {
    if (!this.#claim) return;
    this.#onChange = onChange;
    this.#stopFollowing = onChangeover(() => this.follow());
    this.#poll();
  }

  close(): void {
    this.#stopFollowing?.();
    this.#stopPolling?.();
    this.#onChange = undefined;
    this.flush();
    if (this.#claim?.newest === this) this.#claim.newest = undefined;
  }

  /**
   * Takes a value from the user, and saves it: at once after a final change, or when the drag pauses.
   *
   * @param edit Changes what the file holds by then, which others may have edited.
   */
  change(value: T, edit: Edit, isFinal: boolean): void {
    this.#take(value);
    if (!this.#claim) return;
    this.#unsaved.push(edit);
    clearTimeout(this.#timer);
    if (isFinal) this.flush();
    else this.#timer = setTimeout(() => this.#refresh(), DRAG_PAUSE_MS);
  }

  /** Saves now whatever is waiting, and takes what else the file holds. */
  flush(): void {
    const { caller, section, name = "" } = this.#spec;
    clearTimeout(this.#timer);
    if (this.#unsaved.length === 0) return;
    try {
      changeRecipe(caller, pathOf(this.#choice), (recipe) => {
        const key = keyFor(recipe[section], name);
        const old = key === undefined ? undefined : recipe[section][key];
        const edited = this.#unsaved.reduce((held, edit) => edit(held), old);
        return { ...recipe, [section]: { ...recipe[section], [key ?? name]: edited } };
      });
      [this.#unsaved, this.#hasSaved] = [[], true];
      this.#load(this.#choice);
    } catch (error) {
      this.#remarks = [];
      this.#fail(error);
    }
  }

  #refresh(): void {
    if (this.#unsaved.length > 0) this.flush();
    else this.#load(this.#choice);
    this.#onChange?.(false);
  }

  // Editors replace the file, and it may be on a network drive. Polling follows both.
  #poll(): void {
    if (!isWatched()) return;
    const [path, refresh] = [pathOf(this.#choice), () => this.#refresh()];
    watchFile(path, { persistent: false, interval: POLL_MS }, refresh);
    this.#stopPolling?.();
    this.#stopPolling = () => unwatchFile(path, refresh);
  }

  #load(choice: RecipeChoice): void {
    const path = pathOf(choice);
    let reading: Reading<T> | undefined;
    this.#fault = undefined;
    try {
      reading = lookUp(this.#spec, choice);
      if (isWatched()) checkWritable(this.#spec.caller, path);
      else checkStrictly(this.#spec, choice, reading);
    } catch (error) {
      if (!isWatched()) throw error;
      this.#fail(error);
    }
    this.#choice = choice;
    if (reading) {
      this.#origin = path;
      this.#take(reading.value);
    }
    const isLeftOver = this.#origin !== undefined && (this.#origin !== path || !isWatched());
    this.#remarks = reading?.remarks ?? [noEntry(isLeftOver ? this.#origin : undefined)];
  }

  #take(value: T): void {
    if (!isDeepStrictEqual(value, this.#value)) this.#value = value;
  }

  #tell(remarks: readonly Remark[]): void {
    for (const remark of remarks) {
      if (remark.isAbsence && isWatched()) continue;
      notice(aboutEntry(this.#spec, this.#choice, sentenceOf(remark)));
    }
  }

  #fail(error: unknown): void {
    const cause = (error as Error).message.replace(`${this.#spec.caller}: `, "");
    this.#fault = `Changes work, but cannot be saved: ${cause}.`;
  }
}
