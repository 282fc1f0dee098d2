import { check, checkOptions } from "../checks/check.js";
import { callback, guard } from "../checks/rules.js";
import { quote } from "../checks/wording.js";
import { isPlainRecord } from "../display/table.js";
import { currentHost } from "../host/host.js";
import { settingsCode } from "./code.js";
import { Computation } from "./computation.js";
import { type Control, type ControlParts, partsOf } from "./controls.js";
import { startIfEager } from "./eager.js";
import { brief, handleFor } from "./handle.js";
import { aName } from "./recipe/entry.js";
import { TunedSettings } from "./settings.js";
import { noteRead, type Source } from "./sources.js";
import { Tuner } from "./tuner.js";

/** The values of a record of controls. */
export type TunedValues<Controls> = {
  readonly [Key in keyof Controls]: Controls[Key] extends Control<infer T> ? T : never;
};

/** Where tuned values are kept. */
export interface TuneOptions {
  /** Keeps the values in the recipe under this name. @defaultValue they are not kept */
  readonly name?: string;
}

/** Values that the user tunes. */
export interface Tuning<Values, Result> {
  /** The values as they are now. */
  readonly value: Values;
  /**
   * What the function gives for them, and for the other tuners and regions that it reads. It runs if
   * it has not yet, and what it throws is thrown.
   */
  readonly result: Result;
}

const aRecord = guard("a record of controls such as { level: slider(0, 255) }", isPlainRecord);

function partsOfControl(key: string, control: unknown): ControlParts {
  const parts = partsOf(control);
  if (parts) return parts;
  throw new TypeError(
    `tune: ${key} must be made by slider, rangeSlider, numberInput, choice, toggle, regionInput ` +
      `or imageChoice, got ${quote(control)}`,
  );
}

/**
 * Shows controls beside what a function returns, and runs it again whenever one changes. An error
 * is shown in place. Outside a notebook `value` holds the saved values, or else the initial ones. An
 * exported script runs the function at once, as its notebook did; another only if `result` is read.
 *
 * @param run Returns what to show: an image, a result, a record of them, or a promise of that.
 * @example
 * const bright = tune({ min: slider(0, 255, 128) }, (p) => threshold(image, p), { name: "bright" });
 * threshold(nextImage, bright.value);
 */
export function tune<Controls extends Record<string, Control<unknown>>, Result>(
  controls: Controls,
  run: (values: TunedValues<Controls>) => Result,
  options: TuneOptions = {},
): Tuning<TunedValues<Controls>, Result> {
  check("tune", "controls", controls, aRecord);
  check("tune", "the second argument", run, callback);
  checkOptions("tune", options, { name: aName });
  const parts = Object.entries(controls).map(
    ([key, one]) => [key, partsOfControl(key, one)] as const,
  );
  const settings = new TunedSettings(new Map(parts), options.name);
  const computation = new Computation(settings, (values) => run(values as TunedValues<Controls>));
  const source: Source = {
    label: options.name === undefined ? "another tuner" : `"${options.name}"`,
    get stamp() {
      return settings.stored;
    },
    isEnded: false,
  };
  const handle = {
    get value() {
      settings.entry.checkUse();
      noteRead(source);
      return settings.values as TunedValues<Controls>;
    },
    get result(): Result {
      settings.entry.checkUse();
      const { outcome, reads } = computation.retry();
      noteRead(source, reads);
      if ("error" in outcome) throw outcome.error;
      return outcome.result;
    },
  };
  const host = currentHost();
  const tuner = host && new Tuner(host, computation, source);
  if (!host) startIfEager(computation);
  return handleFor(handle, tuner?.widget, () =>
    brief(settingsCode(settings.specs, settings.stored)),
  );
}
