// Turns whatever an inspection returned into plain values, and notes what is doubtful in it.
import { quote } from "../checks/wording.js";
import { type InspectedValue, type InspectedValues, isRecord, isValue } from "./values.js";

/** What one run of an inspection gave. It holds on to no image. */
export interface Outcome {
  readonly values: InspectedValues;
  /** The message of what was thrown, or of a mistake in the inspection's code. */
  readonly error?: string;
  /** Why its `pass` is no answer, such as "pass is undefined, not true or false". */
  readonly doubt?: string;
}

const DEEPEST = 3;

const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === "function";

const isError = (value: unknown): value is Error =>
  value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";

// A class may give its verdict through a getter, which is not among an object's own entries.
function entriesOf(record: object): [string, unknown][] {
  const own = Array.isArray(record) ? [] : Object.entries(record);
  const isHidden = "pass" in record && !own.some(([key]) => key === "pass");
  return isHidden ? [...own, ["pass", record.pass]] : own;
}

class Reading {
  readonly values: [string, InspectedValue][] = [];
  error: string | undefined;
  doubt: string | undefined;

  addFields(record: object, prefix: string, depth: number): void {
    if (Array.isArray(record)) {
      this.values.push([`${prefix}length`, record.length]);
      for (const item of record) {
        if (isPromise(item)) this.#refuse(item, `${prefix.slice(0, -1) || "the list"} holds`);
      }
    }
    for (const [key, value] of entriesOf(record)) this.#add(prefix + key, value, depth);
  }

  #add(name: string, value: unknown, depth: number): void {
    if (isValue(value)) this.values.push([name, value]);
    else if (typeof value === "bigint") this.values.push([name, Number(value)]);
    else if (isPromise(value)) this.#refuse(value, `${name} is`);
    else if (name === "pass" || name.endsWith(".pass")) {
      this.values.push([name, false]);
      if (name === "pass") this.doubt = `pass is ${quote(value)}, not true or false`;
    } else if (Array.isArray(value) || (isRecord(value) && depth < DEEPEST)) {
      this.addFields(value, `${name}.`, depth + 1);
    }
  }

  #refuse(promise: PromiseLike<unknown>, subject: string): void {
    // Nobody else waits for it, and a rejection that is not handled would end a script.
    if (promise instanceof Promise) promise.catch(() => undefined);
    this.error ??= `${subject} a promise; add await`;
  }
}

/** What was thrown, as an outcome. An interrupt is no fault of the image, so it is thrown on. */
export function failureOf(thrown: unknown): Outcome {
  const { code, message } = Object(thrown);
  if (code === "GRATICULE_INTERRUPTED") throw thrown;
  return { values: {}, error: typeof message === "string" && message ? message : quote(thrown) };
}

/** What an inspection returned, as an outcome. */
export function outcomeOf(returned: unknown): Outcome {
  if (returned === undefined || returned === null) return { values: { pass: false } };
  if (typeof returned === "boolean") return { values: { pass: returned } };
  if (isValue(returned)) return { values: { value: returned } };
  if (typeof returned === "bigint") return { values: { value: Number(returned) } };
  if (isError(returned)) return failureOf(returned);
  if (isPromise(returned)) return { values: {}, error: "the result is a promise; add await" };
  if (typeof returned === "function") {
    return { values: {}, error: "the inspection returned a function; call it" };
  }
  if (!Array.isArray(returned) && !isRecord(returned)) return { values: {} };
  const reading = new Reading();
  reading.addFields(returned, "", 1);
  const { values, error, doubt } = reading;
  return { values: Object.fromEntries(values), error, doubt };
}

/** Runs an inspection, which may be asynchronous and may throw. */
export async function attempt(run: () => unknown): Promise<Outcome & { returned?: unknown }> {
  try {
    const returned = await run();
    return { ...outcomeOf(returned), returned };
  } catch (thrown) {
    return failureOf(thrown);
  }
}
