// Holds what an inspection gave against its checks. Only a clear yes is a pass.
import { check, checkOptions } from "../checks/check.js";
import { endsOf, isPair, type Limits } from "../checks/limits.js";
import { anyOf, flag, guard, number, range, text } from "../checks/rules.js";
import { closestName, either, quote } from "../checks/wording.js";
import { significant } from "../result/numbers.js";
import { type Outcome, outcomeOf } from "./outcome.js";
import { type InspectedValue, type InspectedValues, isRecord, valueNamed } from "./values.js";

/** Inclusive limits on a number, or the one value that passes. A missing value, NaN or an infinity fails. */
export type Check = Limits | InspectedValue;

/** Checks, by the name of the value that each is for. */
export type Checks = Readonly<Record<string, Check>>;

/** "error" means that the file could not be read, or the inspection threw or lacks an `await`. */
export type Verdict = "pass" | "fail" | "error";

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
  const short = Number(significant(value, 6));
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
  // Math.min and Math.max of an empty list are infinite, and would pass a one-sided limit.
  if (!Number.isFinite(value)) return `${name} is ${value}, not a finite number`;
  const [min, max] = endsOf(limits);
  if (min === -Infinity && max === Infinity) return `the check of ${name} has neither min nor max`;
  if (value < min) return `${name} ${besideLimit(value, min)} is below ${min}`;
  return value > max ? `${name} ${besideLimit(value, max)} is above ${max}` : undefined;
}

// An inspection's own verdict is `pass`. Without that or a check, those of its parts count.
function ownVerdicts(values: InspectedValues, checks: Checks): string[] {
  if (Object.hasOwn(values, "pass")) return Object.hasOwn(checks, "pass") ? [] : ["pass"];
  if (Object.keys(checks).length > 0) return [];
  return Object.keys(values).filter((name) => name.endsWith(".pass"));
}

// 1 is what `a & b` gives. Any other number, and any text, could mean either.
function refusalOf(name: string, value: InspectedValue | undefined): string | undefined {
  if (value === true || value === 1) return undefined;
  if (value !== false && value !== 0) return `${name} is ${quote(value)}, not true or false`;
  return name === "pass" ? "the inspection did not pass it" : `${name} is ${value}`;
}

/** Whether there is anything to go by: `checks`, even empty ones, or the inspection's own `pass`. */
export function isJudged({ values, doubt }: Outcome, checks: Checks | undefined): boolean {
  return checks !== undefined || doubt !== undefined || ownVerdicts(values, {}).length > 0;
}

/** Whether an inspection passed an image by itself, and so is one that gives verdicts. */
export function givesPass(outcome: Outcome): boolean {
  return judge(outcome, {}).verdict === "pass";
}

/** What to say of an inspection that only measures. */
export const NOTHING_JUDGED =
  "Nothing was judged: there are no checks, and the inspection gives no pass. Add either for a verdict.";

function faultsOf({ values, doubt }: Outcome, checks: Checks | undefined): string[] {
  const limits = Object.entries(checks ?? {});
  const own = ownVerdicts(values, checks ?? {});
  const faults = limits.flatMap(
    ([name, check]) => faultOf(name, valueNamed(values, name), check) ?? [],
  );
  if (doubt !== undefined) return [...faults, doubt];
  if (faults.length > 0) return faults;
  if (limits.length + own.length > 0) {
    return own.flatMap((name) => refusalOf(name, values[name]) ?? []);
  }
  if (checks) return ["the inspection gave no pass, and there is no check"];
  const measured = Object.entries(values);
  if (measured.length === 0) return ["the inspection gave no number, text or boolean"];
  const isBlank = measured.every(([, value]) => Number.isNaN(value));
  return isBlank ? measured.map(([name]) => `${name} is NaN`) : [];
}

/**
 * The verdict on an outcome. A value named `pass` is a check in itself.
 *
 * @param checks `undefined` lets an inspection only measure: it then passes if it gave any value,
 * and {@link isJudged} is false. With `{}` it has to give a `pass`.
 */
export function judge(outcome: Outcome, checks: Checks | undefined): Judgement {
  if (outcome.error !== undefined) return { verdict: "error", reason: outcome.error };
  const faults = faultsOf(outcome, checks);
  return { verdict: faults.length > 0 ? "fail" : "pass", reason: faults.join("; ") };
}

/** Why an outcome did not pass, if that is for want of a clear answer and not for a plain no. */
export function doubtOf(outcome: Outcome, checks: Checks | undefined): string | undefined {
  const { values, doubt, error } = outcome;
  if (error !== undefined || doubt !== undefined) return doubt;
  if (Object.keys(checks ?? {}).length > 0 && !Object.hasOwn(values, "pass")) return undefined;
  if (typeof values.pass === "boolean" || values.pass === 0) return undefined;
  return Object.hasOwn(checks ?? {}, "pass") ? undefined : faultsOf(outcome, checks && {})[0];
}

/**
 * The verdict on what an inspection returned, or `undefined` if it only measures. Without `checks`,
 * returning nothing is no verdict here, since a view may be there just to show video.
 */
export function verdictOf(returned: unknown, checks: Checks | undefined): Judgement | undefined {
  if (checks === undefined && (returned === undefined || returned === null)) return undefined;
  const outcome = outcomeOf(returned);
  const hasVerdict = outcome.error !== undefined || isJudged(outcome, checks);
  return hasVerdict ? judge(outcome, checks) : undefined;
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
