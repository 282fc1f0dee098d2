import { isRecord as hasFields } from "../checks/check.js";
import { Image } from "../image/image.js";

/** One thing that an inspection measured or read. */
export type InspectedValue = number | string | boolean;

/** What an inspection gave, by name. Nested fields have names such as "hole.radius". */
export type InspectedValues = Readonly<Record<string, InspectedValue>>;

const DEEPEST = 3;

/** Whether a value is an object with named fields. */
export const isRecord = (value: unknown): value is Readonly<Record<string, unknown>> =>
  hasFields(value) && !(value instanceof Image);

/** Whether something can be a {@link InspectedValue}. */
export const isValue = (value: unknown): value is InspectedValue =>
  typeof value === "number" || typeof value === "string" || typeof value === "boolean";

function* fieldsOf(
  record: object,
  prefix: string,
  depth: number,
): Generator<[string, InspectedValue]> {
  for (const [key, value] of Object.entries(record)) {
    const name = prefix + key;
    if (isValue(value)) yield [name, value];
    else if (Array.isArray(value)) yield [`${name}.length`, value.length];
    else if (isRecord(value) && depth < DEEPEST) yield* fieldsOf(value, `${name}.`, depth + 1);
  }
}

/** The plain values in what an inspection returned. They hold on to no image. */
export function valuesOf(returned: unknown): InspectedValues {
  if (returned === undefined || returned === null) return { pass: false };
  if (typeof returned === "boolean") return { pass: returned };
  if (isValue(returned)) return { value: returned };
  if (Array.isArray(returned)) return { length: returned.length };
  return isRecord(returned) ? Object.fromEntries(fieldsOf(returned, "", 1)) : {};
}

/** One value, or `undefined`, also for a name such as "constructor". */
export function valueNamed(values: InspectedValues, name: string): InspectedValue | undefined {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}
