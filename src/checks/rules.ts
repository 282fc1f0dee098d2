import * as v from "valibot";
import { either } from "./wording.js";

/** What a value must be, and how to say so after "must be". */
export interface Rule<T = unknown> {
  readonly expected: string;
  /** @internal Valibot's types are large, and every notebook would have to read them. */
  readonly schema: v.GenericSchema<T>;
  /** As an option, it has to be given. */
  readonly required?: boolean;
}

/** @internal A rule from any Valibot schema. */
export function rule<T>(expected: string, schema: v.GenericSchema<T>): Rule<T> {
  return { expected, schema };
}

/** A rule from a test of the value's type. */
export function guard<T>(expected: string, test: (value: unknown) => boolean): Rule<T> {
  return rule(expected, v.custom<T>(test));
}

/** The same rule for an option that may not be left out. */
export function required<T>(base: Rule<T>): Rule<T> {
  return { ...base, required: true };
}

/** The same rule with a further condition. */
export function refined<T>(base: Rule<T>, expected: string, test: (value: T) => boolean): Rule<T> {
  return rule(expected, v.pipe(base.schema, v.check(test)));
}

function rangeText(min: number, max: number): string {
  if (max === Number.POSITIVE_INFINITY) return Number.isFinite(min) ? ` of at least ${min}` : "";
  return Number.isFinite(min) ? ` from ${min} to ${max}` : ` of at most ${max}`;
}

/** A finite number; both bounds are inclusive. */
export function number(min = -Infinity, max = Infinity): Rule<number> {
  const schema = v.pipe(v.number(), v.finite(), v.minValue(min), v.maxValue(max));
  const range = rangeText(min, max);
  return rule(range ? `a number${range}` : "a finite number", schema);
}

/** A finite number above zero. */
export function positive(max = Infinity): Rule<number> {
  const limit = Number.isFinite(max) ? ` and at most ${max}` : "";
  return refined(number(0, max), `a number above 0${limit}`, (value) => value > 0);
}

/** An integer; both bounds are inclusive. */
export function integer(min = -Infinity, max = Infinity): Rule<number> {
  return refined(number(min, max), `an integer${rangeText(min, max)}`, Number.isSafeInteger);
}

/** An odd integer, as the side of a window is. */
export function odd(min: number, max: number): Rule<number> {
  return refined(integer(min, max), `an odd integer${rangeText(min, max)}`, (n) => n % 2 !== 0);
}

/** `true` or `false`. */
export const flag: Rule<boolean> = rule("true or false", v.boolean());

/** Any string. */
export const text: Rule<string> = rule("a string", v.string());

/** Any function. */
export const callback: Rule = rule("a function", v.function());

/** One of a few strings or numbers. */
export function oneOf<T extends string | number>(choices: readonly T[]): Rule<T> {
  return rule(either(choices.map((choice) => JSON.stringify(choice))), v.picklist(choices));
}

/** An array of at least `min` items. */
export function listOf<T>(item: Rule<T>, min = 0): Rule<T[]> {
  const length = min > 0 ? ` of at least ${min}` : "";
  const schema = v.pipe(v.array(item.schema), v.minLength(min));
  return rule(`a list${length}, each ${item.expected}`, schema);
}

/** `[low, high]` with `low <= high`. */
export function range(end: Rule<number> = number()): Rule<[number, number]> {
  const pair = rule("", v.strictTuple([end.schema, end.schema]));
  const expected = `[low, high] with low <= high, each ${end.expected}`;
  return refined(pair, expected, ([low, high]) => low <= high);
}

/** A value that meets at least one of the rules. */
export function anyOf(...rules: readonly Rule[]): Rule {
  return rule(rules.map((r) => r.expected).join(", or "), v.union(rules.map((r) => r.schema)));
}
