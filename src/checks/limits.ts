import { custom, optional, pipe, strictObject, strictTuple, union } from "valibot";
import { isRecord } from "./check.js";
import { guard, type Rule, refined, rule } from "./rules.js";

/** The lowest and highest value of a range, both inclusive. `rangeSlider` gives one. */
export type ValueRange = readonly [low: number, high: number];

/** What passes, both ends included: `[low, high]`, or `{ min, max }`, of which one may be left out. */
export type Limits = ValueRange | { readonly min?: number; readonly max?: number };

/** An end of some limits, which may be infinite. */
export const anEnd: Rule<number> = guard(
  "a number",
  (value) => typeof value === "number" && !Number.isNaN(value),
);

/** Whether limits are written as `[low, high]`. */
export const isPair = (limits: unknown): limits is ValueRange => Array.isArray(limits);

/** Limits as a pair, with the given values for the ends that are left out. */
export function endsOf(limits: Limits = {}, lowest = -Infinity, highest = Infinity): ValueRange {
  return isPair(limits) ? limits : [limits.min ?? lowest, limits.max ?? highest];
}

/** {@link Limits} in either order, as for a hue, which wraps. */
export function cyclicLimits(end: Rule<number>): Rule<Limits> {
  const pair = strictTuple([end.schema, end.schema]);
  const ends = strictObject({ min: optional(end.schema), max: optional(end.schema) });
  const named = pipe(custom<object>(isRecord), ends);
  return rule<Limits>(`[low, high] or { min, max }, each ${end.expected}`, union([pair, named]));
}

/** {@link Limits} that do not cross. */
export function limits(end: Rule<number> = anEnd): Rule<Limits> {
  const expected = `[low, high] or { min, max } with low <= high, each ${end.expected}`;
  return refined(cyclicLimits(end), expected, (value) => {
    const [low, high] = endsOf(value);
    return low <= high;
  });
}
