import { is } from "valibot";
import { check } from "../checks/check.js";
import { quote } from "../checks/wording.js";
import { isPlainRecord } from "../display/table.js";
import type { ControlParts } from "./controls.js";
import type { ControlSpec, Settings } from "./messages.js";
import { RecipeEntry } from "./recipe/entry.js";
import type { Reading, Remark } from "./recipe/lookup.js";

/** The values of one `tune`: restored from the recipe, checked, and saved as they change. */
export class TunedSettings {
  readonly entry: RecipeEntry<Settings>;
  readonly specs: Readonly<Record<string, ControlSpec>>;
  readonly #initial: Settings;

  constructor(
    readonly controls: ReadonlyMap<string, ControlParts>,
    readonly name: string | undefined,
  ) {
    this.specs = Object.fromEntries([...controls].map(([key, { spec }]) => [key, spec]));
    this.#initial = Object.fromEntries([...controls].map(([key, { spec }]) => [key, spec.initial]));
    this.entry = new RecipeEntry({
      caller: "tune",
      section: "values",
      name,
      initial: this.#initial,
      read: (saved) => this.#read(saved),
    });
  }

  /** A new object after every change. */
  get stored(): Settings {
    return this.entry.value;
  }

  /** What the function is called with. */
  get values(): Record<string, unknown> {
    const { stored } = this;
    const values = [...this.controls].map(([key, { toValue }]) => [
      key,
      toValue ? toValue(stored[key]) : stored[key],
    ]);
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
    // Only these changes replace what the file holds, which a person or another kernel may have put there.
    const edit = (old: unknown) => ({ ...next, ...(isPlainRecord(old) && old), ...changes });
    this.entry.change(next, edit, isFinal);
  }

  /** Saves the present value of each control that has none in the recipe. */
  saveDefaulted(): void {
    const { stored, entry } = this;
    this.change(Object.fromEntries(entry.defaultedKeys.map((key) => [key, stored[key]])), true);
  }

  #read(saved: unknown): Reading<Settings> {
    if (!isPlainRecord(saved)) {
      const fault = `The saved ${quote(saved)} is not a set of values`;
      const fallback = "so the code's are used. A change replaces it";
      return { value: this.#initial, remarks: [{ fault, fallback }] };
    }
    const remarks: Remark[] = [];
    const values = [...this.controls].map(([key, { rule, spec }]) => {
      const isAbsence = !Object.hasOwn(saved, key);
      if (!isAbsence && is(rule.schema, saved[key])) return [key, saved[key]];
      const fault = isAbsence
        ? `No ${key} is saved`
        : `The saved ${key}, ${quote(saved[key])}, is not ${rule.expected}`;
      const kept = isAbsence ? "" : ". It stays in the recipe until you change it";
      remarks.push({ key, fault, fallback: `so ${quote(spec.initial)} is used${kept}`, isAbsence });
      return [key, spec.initial];
    });
    for (const [key, value] of Object.entries(saved)) {
      const fault = `The saved ${key}, ${quote(value)}, has no control here. It stays in the recipe`;
      if (!this.controls.has(key)) remarks.push({ key, fault });
    }
    return { value: Object.fromEntries(values), remarks };
  }
}
