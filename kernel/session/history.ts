import type { Fields } from "../protocol/wire.js";

interface Entry {
  readonly line: number;
  readonly input: string;
  output: string | null;
}

const SESSION = 1;
const LONGEST_OUTPUT = 2000;

/** Whether text fits a pattern in which `*` is anything and `?` is one character. */
function matchesGlob(text: string, pattern: string): boolean {
  let [at, next, star, resume] = [0, 0, -1, 0];
  while (at < text.length) {
    if (pattern[next] === "*") [star, resume] = [next++, at];
    else if (pattern[next] === "?" || pattern[next] === text[at]) [at, next] = [at + 1, next + 1];
    else if (star >= 0) [next, at] = [star + 1, ++resume];
    else return false;
  }
  return /^\**$/.test(pattern.slice(next));
}

/** The cells that this kernel has run. Nothing is kept after it ends. */
export class History {
  readonly #entries: Entry[] = [];

  /** The execution count. */
  get count(): number {
    return this.#entries.length;
  }

  add(input: string): void {
    this.#entries.push({ line: this.count + 1, input, output: null });
  }

  /** Records the text of the last cell's result. */
  setOutput(text: unknown): void {
    const entry = this.#entries.at(-1);
    if (entry && typeof text === "string") entry.output = text.slice(0, LONGEST_OUTPUT);
  }

  /** The `history` of a `history_reply`. */
  find(request: Fields): unknown[] {
    return this.#select(request).map(({ line, input, output }) => [
      SESSION,
      line,
      request.output ? [input, output] : input,
    ]);
  }

  #select({ hist_access_type: access, session, start, stop, n, pattern, unique }: Fields): Entry[] {
    let entries = this.#entries;
    if (access === "range") {
      if (session && session !== SESSION) return [];
      return entries.filter(
        ({ line }) => line >= Number(start ?? 0) && !(stop && line >= Number(stop)),
      );
    }
    if (access === "search") {
      entries = entries.filter(({ input }) => matchesGlob(input, String(pattern ?? "*")));
      const last = new Map(entries.map((entry) => [entry.input, entry]));
      if (unique) entries = entries.filter((entry) => last.get(entry.input) === entry);
    }
    return typeof n === "number" ? entries.slice(Math.max(0, entries.length - n)) : entries;
  }
}
