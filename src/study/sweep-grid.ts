import { check, checkOptions } from "../checks/check.js";
import { anyOf, flag, guard, listOf, number, positive, required, text } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import { type InspectedValue, isRecord } from "../runtime/values.js";
import type { Axis } from "./safe-range.js";

/** The values to try: a list, or numbers in even steps from `from` up to `to`. */
export type SweepValues =
  readonly InspectedValue[] | { readonly from: number; readonly to: number; readonly step: number };

/** One parameter of a sweep. */
export interface Parameter extends Axis {
  readonly name: string;
  readonly values: readonly InspectedValue[];
}

const MOST_SETTINGS = 10_000;
const MOST_VALUES = 1000;

const oneOrTwoParameters = guard(
  "a record of one or two parameters, such as { level: [80, 100, 120] }",
  (value) => isRecord(value) && [1, 2].includes(Object.keys(value).length),
);
const someValues = anyOf(
  guard("{ from, to, step }", isRecord),
  ...[number(), text, flag].map((item) => listOf<unknown>(item, 1)),
);
const stepRules = { from: required(number()), to: required(number()), step: required(positive()) };

function checkCount(what: string, count: number, most: number): void {
  if (count >= 1 && count <= most) return;
  const remedy = count < 1 ? "swap from and to" : "take larger steps";
  throw new RangeError(
    `sweep: ${what} must have 1 to ${counted(most, "value")}, got ${Math.max(count, 0)}; ${remedy}`,
  );
}

function valuesOf(name: string, given: SweepValues): readonly InspectedValue[] {
  check("sweep", name, given, someValues);
  if ("length" in given && Array.isArray(given)) {
    checkCount(name, given.length, MOST_VALUES);
    return given;
  }
  const steps = given as Exclude<SweepValues, readonly InspectedValue[]>;
  checkOptions(`sweep: ${name}`, steps, stepRules);
  const length = Math.floor((steps.to - steps.from) / steps.step + 1e-9) + 1;
  checkCount(name, length, MOST_VALUES);
  // So that three steps of 0.1 are 0.3.
  return Array.from({ length }, (_, i) => Number((steps.from + i * steps.step).toPrecision(14)));
}

/** Checks the parameters of a sweep, and lists their values. */
export function readParameters(given: Readonly<Record<string, SweepValues>>): Parameter[] {
  check("sweep", "parameters", given, oneOrTwoParameters);
  const parameters = Object.entries(given).map(([name, choices]) => {
    const values = [...new Set(valuesOf(name, choices))];
    const isOrdered = typeof values[0] === "number";
    if (isOrdered) values.sort((a, b) => Number(a) - Number(b));
    return {
      name,
      values,
      isOrdered,
      positions: values.map((v, i) => (isOrdered ? Number(v) : i)),
    };
  });
  const settings = parameters.reduce((product, { values }) => product * values.length, 1);
  checkCount("the two parameters together", settings, MOST_SETTINGS);
  return parameters;
}

/** Every combination of values. The first parameter changes fastest. */
export function settingsOf([first, second]: readonly Parameter[]): Readonly<
  Record<string, InspectedValue>
>[] {
  const each = (parameter?: Parameter): Record<string, InspectedValue>[] =>
    parameter?.values.map((value) => ({ [parameter.name]: value })) ?? [{}];
  return each(second).flatMap((b) => each(first).map((a) => Object.freeze({ ...a, ...b })));
}
