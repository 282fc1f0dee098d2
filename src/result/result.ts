import type { MimeBundle } from "../host/host.js";
import { combine } from "./combine.js";
import { DISPLAY, PRESENT, type Presentation, render } from "./presentation.js";

/** Says what to show for some of the results of one call. */
type Presenter<T> = (items: readonly T[]) => Presentation;

/** The hidden method of a result. All results of one call share it. */
interface Shower<T> {
  (this: T | T[]): Promise<MimeBundle>;
  readonly presenter: Presenter<T>;
}

// The methods whose result holds only items of the list that they were called on.
const SELECTING = ["filter", "slice", "toSorted", "toReversed"];

// Results gathered from more calls than this are better read as one table.
const MOST_CALLS = 12;

function makeShower<T>(presenter: Presenter<T>): Shower<T> {
  function show(this: T | T[]): Promise<MimeBundle> {
    return render(presentationOf(this) ?? presenter([]));
  }
  return Object.assign(show, { presenter });
}

function showerOf(value: unknown): Shower<unknown> | undefined {
  if (typeof value !== "object" || value === null || !(DISPLAY in value)) return undefined;
  const method = value[DISPLAY];
  return typeof method === "function" && "presenter" in method
    ? (method as Shower<unknown>)
    : undefined;
}

// Own methods, not a subclass, so that the list stays a plain array to every comparison.
function markList<T>(list: T[], shower: Shower<T>): T[] {
  for (const name of SELECTING) {
    const select = (...args: unknown[]): T[] =>
      markList(Reflect.apply(Reflect.get(Array.prototype, name), list, args), shower);
    Object.defineProperty(list, name, { value: select });
  }
  return Object.defineProperty(list, DISPLAY, { value: shower });
}

/** Freezes a result and makes it show itself. `present` runs only when it is shown. */
export function result<T extends object>(value: T, present: (value: T) => Presentation): T {
  const shower = makeShower<T>(() => present(value));
  return Object.freeze(Object.defineProperty(value, DISPLAY, { value: shower }));
}

/** The same for a list: it, each item, and any selection of its items show themselves. */
export function resultList<T extends object>(items: T[], present: Presenter<T>): T[] {
  const shower = makeShower(present);
  const property = { value: shower };
  for (const item of items) Object.freeze(Object.defineProperty(item, DISPLAY, property));
  return markList(items, shower);
}

function presentationOfList(list: readonly unknown[]): Presentation | undefined {
  if (list.length === 0) return showerOf(list)?.presenter([]);
  const byCall = new Map<Shower<unknown>, unknown[]>();
  for (const item of list) {
    const shower = showerOf(item);
    if (shower === undefined || Array.isArray(item)) return undefined;
    const items = byCall.get(shower) ?? [];
    items.push(item);
    byCall.set(shower, items);
  }
  if (byCall.size > MOST_CALLS) return undefined;
  const parts = [...byCall].map(([shower, items]) => shower.presenter(items));
  return parts.length === 1 ? parts[0] : combine(parts);
}

/** What an image, a result or any array of results says to show; `undefined` for other values. */
export function presentationOf(value: unknown): Presentation | undefined {
  if (Array.isArray(value)) return presentationOfList(value);
  if (typeof value !== "object" || value === null) return undefined;
  if (PRESENT in value && typeof value[PRESENT] === "function") return value[PRESENT]();
  return showerOf(value)?.presenter([value]);
}

/** Whether a value is an image, a result or a list of results. It is quick: nothing is presented. */
export function isShowable(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  const first: unknown = Array.isArray(value) ? value[0] : undefined;
  return PRESENT in value || showerOf(value) !== undefined || showerOf(first) !== undefined;
}
