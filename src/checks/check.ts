import { safeParse } from "valibot";
import type { Rule } from "./rules.js";
import { closestName, either, quote } from "./wording.js";

/** A rule for every option of a function. */
export type OptionRules<Options> = { readonly [Name in keyof Options]-?: Rule };

/** Throws a TypeError or RangeError that names the function, the argument, the rule and the value. */
export function check(caller: string, name: string, value: unknown, rule: Rule): void {
  const { issues } = safeParse(rule.schema, value, { abortEarly: true });
  if (issues === undefined) return;
  const outOfRange = issues[0].kind === "validation" || Number.isNaN(value);
  const Fault = outOfRange ? RangeError : TypeError;
  throw new Fault(`${caller}: ${name} must be ${rule.expected}, got ${quote(value)}`);
}

/** Checks an options object. An option set to `undefined` counts as left out, except a place. */
export function checkOptions<Options extends object>(
  caller: string,
  options: Options,
  rules: OptionRules<Options>,
): void {
  const known: Readonly<Record<string, Rule>> = rules;
  if (!isRecord(options)) {
    const sample = Object.keys(known).slice(0, 3).join(", ");
    throw new TypeError(
      `${caller}: options must be an object such as { ${sample} }, got ${quote(options)}`,
    );
  }
  for (const name in options) {
    const rule = Object.hasOwn(known, name) ? known[name] : undefined;
    if (rule === undefined) throw unknownOption(caller, name, Object.keys(known));
    if (options[name] !== undefined) check(caller, name, options[name], rule);
    else if (name === "roi" || name === "transform") throw missingPlace(caller, name);
  }
  for (const name in known) {
    if (known[name]?.required && options[name] === undefined) {
      throw new TypeError(`${caller}: the option ${name} is needed: ${known[name].expected}`);
    }
  }
}

/** Whether a value is an object with named fields: no list, function or typed array. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function unknownOption(caller: string, name: string, names: readonly string[]): TypeError {
  const meant = closestName(name, names);
  const remedy = meant ? `did you mean "${meant}"?` : `use ${either(names)}`;
  return new TypeError(`${caller}: no option ${quote(name)}; ${remedy}`);
}

function missingPlace(caller: string, name: string): TypeError {
  return new TypeError(
    `${caller}: ${name} is undefined, so the part was probably not located. ` +
      `Test for that first, or leave ${name} out`,
  );
}
