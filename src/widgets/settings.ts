import { is } from "valibot";
import { check } from "../checks/check.js";
import { quote } from "../checks/wording.js";
import { isPlainRecord } from "../display/table.js";
import type { ControlParts } from "./controls.js";
import type { ControlSpec, Settings } from "./messages.js";
import { RecipeEntry } from "./recipe/entry.js";

/** The values of one `tune`: restored from the recipe, checked, and saved as they change. */
export class TunedSettings {
  readonly entry: RecipeEntry;
  readonly specs: Readonly<Record<string, ControlSpec>>;
  /** A new object after every change. */
  stored: Settings;
  readonly #changed = new Set<string>();

  constructor(
    readonly controls: ReadonlyMap<string, ControlParts>,
    name: string | undefined,
  ) {
    this.entry = new RecipeEntry("tune", "values", name);
    this.specs = Object.fromEntries([...controls].map(([key, { spec }]) => [key, spec]));
    const initial = [...controls].map(([key, { spec }]) => [key, spec.initial]);
    this.stored = { ...Object.fromEntries(initial), ...Object.fromEntries(this.#restored()) };
  }

  /** What the function is called with. */
  get values(): Record<string, unknown> {
    const values = [...this.controls].map(([key, { toValue }]) => {
      const stored = this.stored[key];
      return [key, toValue ? toValue(stored) : stored];
    });
    return Object.freeze(Object.fromEntries(values));
  }

  /** Takes all of the changes or, if one is not allowed, none. */
  change(changes: Settings, isFinal: boolean): void {
    for (const [key, value] of Object.entries(changes)) {
      const control = this.controls.get(key);
      if (!control) throw new TypeError(`tune: there is no control ${quote(key)}`);
      check("tune", key, value, control.rule);
    }
    const next = { ...this.stored, ...changes };
    if (JSON.stringify(next) !== JSON.stringify(this.stored)) this.stored = next;
    for (const key of Object.keys(changes)) {
      this.#changed.add(key);
      this.entry.withdraw(key);
    }
    this.entry.withdraw("");
    this.entry.save((old) => this.#mergedInto(old), isFinal);
  }

  // Only what was changed here replaces what the file holds, which may be stale or another kernel's.
  #mergedInto(old: unknown): Settings {
    const changed = [...this.#changed].map((key) => [key, this.stored[key]]);
    return { ...this.stored, ...(isPlainRecord(old) && old), ...Object.fromEntries(changed) };
  }

  #restored(): [string, unknown][] {
    const { entry } = this;
    if (entry.saved === undefined) return [];
    if (!isPlainRecord(entry.saved)) {
      entry.notice(
        "",
        `The saved ${quote(entry.saved)} is not a set of values. A change replaces it.`,
      );
      return [];
    }
    return Object.entries(entry.saved).filter(([key, value]) => {
      const control = this.controls.get(key);
      if (control && is(control.rule.schema, value)) return true;
      const sentence = control
        ? `is not ${control.rule.expected}, so ${quote(control.spec.initial)} is used. It stays in the recipe until you change it.`
        : "has no control here. It stays in the recipe.";
      entry.notice(key, `The saved ${key}, ${quote(value)}, ${sentence}`);
      return false;
    });
  }
}
