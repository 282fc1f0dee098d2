import { strictTuple, union } from "valibot";
import { odd, type Rule, rule } from "../../checks/rules.js";

/** One number for both directions, or `[across, down]`. */
export type OneOrTwo = number | readonly [number, number];

/** A neighbourhood, in pixels. Its centre is the cell at half of each side, rounded down. */
export interface Window {
  readonly width: number;
  readonly height: number;
}

/** The longest side of a window. */
export const MAX_WINDOW = 2001;

/** A rule for a {@link OneOrTwo} of values that each meet `one`. */
export function oneOrTwo(one: Rule<number>): Rule {
  const schema = union([one.schema, strictTuple([one.schema, one.schema])]);
  return rule(`${one.expected}, or two as [across, down]`, schema);
}

/** The `size` of a window. */
export const aWindowSize: Rule = oneOrTwo(odd(1, MAX_WINDOW));

/** The values across and down. */
export function bothOf(value: OneOrTwo): readonly [number, number] {
  return typeof value === "number" ? [value, value] : value;
}

/** The window of a checked `size`. */
export function windowOf(size: OneOrTwo = 3): Window {
  const [width, height] = bothOf(size);
  return { width, height };
}
