import { inspect } from "node:util";
import { distance } from "fastest-levenshtein";

/** A value as an error message quotes it: on one line, and short. */
export function quote(value: unknown): string {
  if (value instanceof Promise) return "a promise (add await)";
  const text =
    typeof value === "string"
      ? JSON.stringify(value)
      : inspect(value, { depth: 1, maxArrayLength: 6, breakLength: Number.POSITIVE_INFINITY });
  return text.length > 100 ? `${text.slice(0, 99)}…` : text;
}

/** Joins words as "a, b or c". */
export function either(words: readonly string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words.at(-1)}`;
}

/** A count with its noun: "1 match", "3 matches". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;
}

/** A size as "640x480". */
export function sizeText(size: { readonly width: number; readonly height: number }): string {
  return `${size.width}x${size.height}`;
}

/** The name that a misspelt word most likely meant, if one is close. */
export function closestName(word: string, names: readonly string[]): string | undefined {
  const [best] = names
    .map((name) => ({ name, edits: distance(word.toLowerCase(), name.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  return best && best.edits <= Math.max(1, best.name.length / 3) ? best.name : undefined;
}
