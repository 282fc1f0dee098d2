import { check, checkOptions } from "../checks/check.js";
import {
  anyOf,
  flag,
  guard,
  listOf,
  number,
  oneOf,
  positive,
  type Rule,
  range,
  refined,
  text,
} from "../checks/rules.js";
import { isPlainRecord } from "../display/table.js";
import { anImage } from "../image/checks.js";
import { Image } from "../image/image.js";
import { contoursOf } from "../roi/contours.js";
import { aRegion } from "../roi/rules.js";
import type { Region } from "../roi/types.js";
import type { ControlSpec, Limits } from "./messages.js";
import { drawableBy, plainRegion } from "./regions.js";
import { TOOL_TYPES, TOOLS } from "./tools.js";

/** One input of `tune`, whose values have type `T`. */
export interface Control<T> {
  /** Its value until it is changed or restored. */
  readonly initial: T;
}

/** What every control takes. */
export interface ControlOptions {
  /** @defaultValue its key */
  readonly label?: string;
}

/** The options of a slider. */
export interface SliderOptions extends ControlOptions {
  /**
   * A whole step allows no value in between, so `slider(3, 15, 5, { step: 2 })` gives odd sizes.
   * @defaultValue 1 if all numbers are integers and span more than 1; else a hundredth or so
   */
  readonly step?: number;
}

/** The options of a number's box. */
export interface NumberInputOptions extends ControlOptions {
  /** @defaultValue none */
  readonly min?: number;
  /** @defaultValue none */
  readonly max?: number;
  /** A whole step allows no value in between. @defaultValue any value */
  readonly step?: number;
}

/** The options of a region that is dragged. */
export interface RegionInputOptions extends ControlOptions {
  /** The image to draw it on. @defaultValue the first picture that the function returns */
  readonly image?: Image;
}

/** What `tune` knows of a control. */
export interface ControlParts {
  readonly spec: ControlSpec;
  /** What may be stored. */
  readonly rule: Rule;
  /** From what is stored to what the function gets. */
  readonly toValue?: (stored: unknown) => unknown;
  readonly image?: Image;
}

const parts = new WeakMap<object, ControlParts>();

/** The parts of a control; `undefined` for anything else. */
export function partsOf(control: unknown): ControlParts | undefined {
  return parts.get(Object(control));
}

function control<T>(caller: string, made: ControlParts): Control<T> {
  const { spec, rule, toValue = (stored) => stored } = made;
  check(caller, "initial", spec.initial, rule);
  const handle = Object.freeze({ initial: toValue(spec.initial) as T });
  parts.set(handle, made);
  return handle;
}

function within({ min, max, step }: Limits): Rule<number> {
  const bounded = number(min, max);
  if (step === undefined || !Number.isInteger(step)) return bounded;
  return refined(bounded, `${bounded.expected} in steps of ${step}`, (value) => {
    const steps = (value - (min ?? 0)) / step;
    return Math.abs(steps - Math.round(steps)) < 1e-9;
  });
}

function sliderLimits(
  caller: string,
  min: number,
  max: number,
  values: readonly number[],
  options: SliderOptions,
): Limits {
  check(caller, "min", min, number());
  check(
    caller,
    "max",
    max,
    refined(number(), `a number above ${min}`, (value) => value > min),
  );
  checkOptions(caller, options, { label: text, step: positive(max - min) });
  const isWhole = max - min > 1 && [min, max, ...values].every(Number.isInteger);
  const fine = Math.min(0.1, Number(`1e${Math.floor(Math.log10((max - min) / 100) + 1e-9)}`));
  return { min, max, step: options.step ?? (isWhole ? 1 : fine) };
}

/** A number from `min` to `max`, both included, that starts at `initial` (by default `min`). */
export function slider(
  min: number,
  max: number,
  initial = min,
  options: SliderOptions = {},
): Control<number> {
  const limits = sliderLimits("slider", min, max, [initial], options);
  const spec = { type: "slider", label: options.label, initial, ...limits } as const;
  return control("slider", { spec, rule: within(limits) });
}

/** `[low, high]` between `min` and `max`, which by default starts as wide as it can be. */
export function rangeSlider(
  min: number,
  max: number,
  initial: readonly [number, number] = [min, max],
  options: SliderOptions = {},
): Control<[number, number]> {
  const limits = sliderLimits("rangeSlider", min, max, [initial].flat(), options);
  const spec = { type: "range", label: options.label, initial, ...limits } as const;
  return control("rangeSlider", { spec, rule: range(within(limits)), toValue: structuredClone });
}

/** A number that is typed. */
export function numberInput(initial: number, options: NumberInputOptions = {}): Control<number> {
  checkOptions("numberInput", options, {
    label: text,
    min: number(),
    max: number(),
    step: positive(),
  });
  const spec = { ...options, type: "number", initial } as const;
  return control("numberInput", { spec, rule: within(options) });
}

/** One of some strings or numbers, by default the first. */
export function choice<const T extends string | number>(
  choices: readonly T[],
  initial: T | undefined = undefined,
  options: ControlOptions = {},
): Control<T> {
  check("choice", "choices", choices, listOf(anyOf(text, number()), 1));
  checkOptions("choice", options, { label: text });
  const spec = { ...options, type: "choice", initial: initial ?? choices[0], choices } as const;
  return control("choice", { spec, rule: oneOf(choices) });
}

/** A check box, by default off. */
export function toggle(initial = false, options: ControlOptions = {}): Control<boolean> {
  checkOptions("toggle", options, { label: text });
  return control("toggle", { spec: { ...options, type: "toggle", initial }, rule: flag });
}

/** A region that is dragged on the picture. It keeps the type of `initial`; a group takes any. */
export function regionInput<R extends Region>(
  initial: R,
  options: RegionInputOptions = {},
): Control<R> {
  check("regionInput", "initial", initial, aRegion);
  checkOptions("regionInput", options, { label: text, image: anImage });
  const multiple = initial.type === "group";
  const tools = TOOLS.filter((tool) => multiple || TOOL_TYPES[tool] === initial.type);
  return control("regionInput", {
    spec: { type: "region", label: options.label, initial: plainRegion(initial), tools, multiple },
    rule: drawableBy(tools, multiple),
    // A recipe may hold the last contour of a group on its own.
    toValue: (stored) =>
      plainRegion(multiple ? { type: "group", contours: contoursOf(stored as Region) } : stored),
    image: options.image,
  });
}

const someImages = guard("an array or a record of at least one image", (value) => {
  const items = Array.isArray(value) || isPlainRecord(value) ? Object.values(value) : [];
  return items.length > 0 && items.every((item) => item instanceof Image);
});

/** One of some images, by its key or index, by default the first. The recipe keeps that key. */
export function imageChoice(
  images: readonly Image[] | Readonly<Record<string, Image>>,
  initial?: string | number,
  options: ControlOptions = {},
): Control<Image> {
  check("imageChoice", "images", images, someImages);
  checkOptions("imageChoice", options, { label: text });
  const byKey = new Map<string | number, Image>(
    Array.isArray(images) ? images.entries() : Object.entries(images),
  );
  const choices = [...byKey.keys()];
  return control("imageChoice", {
    spec: { ...options, type: "image", initial: initial ?? choices[0], choices },
    rule: oneOf(choices),
    toValue: (key) => byKey.get(key as string | number),
  });
}
