import { check, checkOptions } from "../checks/check.js";
import { endsOf, isPair, type Limits } from "../checks/limits.js";
import { anyOf, flag, guard, number, range, text } from "../checks/rules.js";
import { closestName, either, quote } from "../checks/wording.js";
import type { Guide } from "../result/panels.js";
import {
  type InspectedValue,
  type InspectedValues,
  isRecord,
  valueNamed,
  valuesOf,
} from "./values.js";

/** Inclusive limits on a number, or the one value that passes. A missing value or NaN fails. */
export type Check = Limits | InspectedValue;

/** Checks, by the name of the value that each is for. */
export type Checks = Readonly<Record<string, Check>>;

/** "error" means that the file could not be read or the inspection threw. */
export type Verdict = "pass" | "fail" | "error";

/** What is known to be true of a part. */
export type Quality = "good" | "bad";

/** A wrong verdict: a bad part that passed, or a good one that did not. */
export type Mistake = "escape" | "false reject";

/** What one run of an inspection gave. */
export interface Outcome {
  readonly values: InspectedValues;
  /** The message of what was thrown. */
  readonly error?: string;
}

/** An outcome held against checks. */
export interface Judgement {
  readonly verdict: Verdict;
  /** Why it did not pass, such as "width 12.4 is above 12.1"; empty if it did. */
  readonly reason: string;
}

/** The option `checks`, whose members {@link checkChecks} goes on to. */
export const someChecks = guard("a record such as { width: { min: 11.9, max: 12.1 } }", isRecord);

const aCheck = anyOf(guard("limits as { min, max }", isRecord), range(), number(), text, flag);

/** Throws unless each check makes sense. */
export function checkChecks(caller: string, checks: Checks): void {
  for (const [name, limits] of Object.entries(checks)) {
    check(caller, `checks.${name}`, limits, aCheck);
    if (typeof limits !== "object" || isPair(limits)) continue;
    checkOptions(`${caller}: checks.${name}`, limits, { min: number(), max: number() });
    const { min = -Infinity, max = Infinity } = limits;
    if (min > max) {
      throw new RangeError(`${caller}: checks.${name} has min ${min} above max ${max}; swap them`);
    }
  }
}

// As few digits as still tell the value from the limit that it broke.
function besideLimit(value: number, limit: number): number {
  const short = Number(value.toPrecision(6));
  return Math.sign(short - limit) === Math.sign(value - limit) ? short : value;
}

/** What is wrong with a value, or `undefined` if it passes. */
export function faultOf(
  name: string,
  value: InspectedValue | undefined,
  limits: Check,
): string | undefined {
  if (value === undefined) return `${name} is missing`;
  if (typeof limits !== "object") {
    return value === limits ? undefined : `${name} is ${quote(value)}, not ${quote(limits)}`;
  }
  if (typeof value !== "number" || Number.isNaN(value)) {
    return `${name} is ${quote(value)}, not a number`;
  }
  const [min, max] = endsOf(limits);
  if (value < min) return `${name} ${besideLimit(value, min)} is below ${min}`;
  return value > max ? `${name} ${besideLimit(value, max)} is above ${max}` : undefined;
}

/** The verdict on an outcome. A value named `pass` is a check in itself. */
export function judge({ values, error }: Outcome, checks: Checks): Judgement {
  if (error !== undefined) return { verdict: "error", reason: error };
  const faults = Object.entries(checks).flatMap(
    ([name, limits]) => faultOf(name, valueNamed(values, name), limits) ?? [],
  );
  const isRefused = "pass" in values && !values.pass && !("pass" in checks);
  if (isRefused && faults.length === 0) faults.push("the inspection did not pass it");
  return { verdict: faults.length > 0 ? "fail" : "pass", reason: faults.join("; ") };
}

/** An error counts as a reject, as it would on the line. */
export function mistakeOf(verdict: Verdict, label: Quality | undefined): Mistake | undefined {
  if (verdict === "pass") return label === "bad" ? "escape" : undefined;
  return label === "good" ? "false reject" : undefined;
}

/** What was thrown, as an outcome. An interrupt is no fault of the image, so it is thrown on. */
export function failureOf(thrown: unknown): Outcome {
  const { code, message } = Object(thrown);
  if (code === "GRATICULE_INTERRUPTED") throw thrown;
  return { values: {}, error: typeof message === "string" ? message : quote(thrown) };
}

/** Runs an inspection, which may be asynchronous and may throw. */
export async function attempt(run: () => unknown): Promise<Outcome & { returned?: unknown }> {
  try {
    const returned = await run();
    return { values: valuesOf(returned), returned };
  } catch (thrown) {
    return failureOf(thrown);
  }
}

/** Advice for each check that is for none of the names that the inspection gave. */
export function unusedCheckNotes(checks: Checks, names: ReadonlySet<string>): string[] {
  return Object.keys(checks).flatMap((name) => {
    if (names.size === 0 || names.has(name)) return [];
    const meant = names.has(`${name}.length`) ? `${name}.length` : closestName(name, [...names]);
    const remedy = meant ? `did you mean "${meant}"?` : `use ${either([...names].slice(0, 12))}.`;
    return `The inspection never gave "${name}", so its check always fails; ${remedy}`;
  });
}

/** The lines that show a check on a chart of its value. */
export function guidesOf(limits: Check | undefined): Guide[] {
  const named = isPair(limits) ? { min: limits[0], max: limits[1] } : limits;
  const ends = typeof named === "object" ? named : { wanted: named };
  return Object.entries(ends).flatMap(([label, value]) =>
    typeof value === "number" ? [{ axis: "y", value, label }] : [],
  );
}

/** The colour of each verdict on a chart. */
export const VERDICT_COLORS: Readonly<Record<Verdict, string>> = {
  pass: "#22a559",
  fail: "#e5484d",
  error: "#f08a24",
};

/** The colour of each mistake on a chart. */
export const MISTAKE_COLORS: Readonly<Record<Mistake, string>> = {
  "false reject": "#f08a24",
  escape: "#9d6bf0",
};
