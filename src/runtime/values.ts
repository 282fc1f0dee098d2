import { isRecord as hasFields } from "../checks/check.js";
import { Image } from "../image/image.js";

/** One thing that an inspection measured or read. */
export type InspectedValue = number | string | boolean;

/** What an inspection gave, by name. Nested fields have names such as "hole.radius". */
export type InspectedValues = Readonly<Record<string, InspectedValue>>;

/** Whether a value is an object with named fields. */
export const isRecord = (value: unknown): value is Readonly<Record<string, unknown>> =>
  hasFields(value) && !(value instanceof Image);

/** Whether something can be a {@link InspectedValue}. */
export const isValue = (value: unknown): value is InspectedValue =>
  typeof value === "number" || typeof value === "string" || typeof value === "boolean";

/** One value, or `undefined`, also for a name such as "constructor". */
export function valueNamed(values: InspectedValues, name: string): InspectedValue | undefined {
  return Object.hasOwn(values, name) ? values[name] : undefined;
}
