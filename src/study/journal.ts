// A study's file: JSON lines, a head and then one entry for each image as soon as it is done.
import { appendFileSync } from "node:fs";
import * as v from "valibot";
import { fileError, readBytes, writeAtomically } from "../io/paths.js";
import { decodeText } from "../io/text.js";
import type { Outcome } from "../runtime/outcome.js";
import type { Checks } from "../runtime/verdict.js";
import type { Quality } from "./mistakes.js";
import type { Stamps } from "./source.js";

/** What a study was asked to do. */
export interface Head {
  /** The folder that the files' names start from. */
  readonly root: string;
  readonly checks: Checks;
  /** Whether `checks` was given and empty, so that the inspection has to give a `pass`. */
  readonly needsPass?: boolean;
  /** How many images the whole set has. */
  readonly setSize: number;
  /** Which of how many parts of the set this is. */
  readonly shard: readonly [number, number];
  readonly notes: readonly string[];
  /** Files and folders that were left out. */
  readonly skipped?: readonly string[];
  /** The digest of the whole set's names, in order. */
  readonly names?: string;
  /** The digest of the inspection's source code. */
  readonly inspection?: string;
}

/** One inspected image. */
export interface Entry extends Outcome, Stamps {
  /** Its place in the whole set. */
  readonly index: number;
  readonly file: string;
  readonly label?: Quality;
  readonly milliseconds: number;
  readonly page?: number;
  /** Pages of the file that were left out without the user's asking. */
  readonly unreadPages?: number;
  /** The digest of the image. */
  readonly pixels?: string;
}

/** All that a study's result is made from. */
export interface Journal {
  readonly head: Head;
  readonly entries: readonly Entry[];
}

const FORMAT = "graticule-study";
const VERSION = 1;

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const plain = [v.number(), v.string(), v.boolean()];
const limits = v.strictObject({ min: v.optional(v.number()), max: v.optional(v.number()) });
// JSON has no NaN or infinities.
const special = v.pipe(
  v.object({ number: v.string() }),
  v.transform(({ number }) => Number(number)),
);

const aHead = v.object({
  root: v.string(),
  checks: v.record(
    v.string(),
    v.union([...plain, limits, v.strictTuple([v.number(), v.number()])]),
  ),
  needsPass: v.optional(v.boolean()),
  setSize: count,
  shard: v.pipe(
    v.strictTuple([count, count]),
    v.check(([index, of]) => index < of),
  ),
  notes: v.array(v.string()),
  skipped: v.optional(v.array(v.string())),
  names: v.optional(v.string()),
  inspection: v.optional(v.string()),
});

const anEntry = v.object({
  index: count,
  file: v.string(),
  label: v.optional(v.picklist(["good", "bad"])),
  milliseconds: v.number(),
  stamp: v.optional(v.string()),
  changed: v.optional(v.number()),
  page: v.optional(count),
  unreadPages: v.optional(count),
  pixels: v.optional(v.string()),
  values: v.record(v.string(), v.union([...plain, special])),
  error: v.optional(v.string()),
  doubt: v.optional(v.string()),
});

function lineOf(record: object): string {
  const keepSpecial = (_: string, value: unknown): unknown =>
    typeof value === "number" && !Number.isFinite(value) ? { number: String(value) } : value;
  return `${JSON.stringify(record, keepSpecial)}\n`;
}

function parsed(line: string | undefined): unknown {
  try {
    return JSON.parse(line ?? "");
  } catch {
    return undefined;
  }
}

/** How many images a head's shard has. */
export function shardSize({ setSize, shard: [index, of] }: Head): number {
  return Math.max(0, Math.ceil((setSize - index) / of));
}

/** Reads a study's file. A last line that a crash cut short is left out. */
export async function readJournal(caller: string, path: string): Promise<Journal> {
  const [first, ...lines] = decodeText(await readBytes(caller, path)).split("\n");
  const fault = (cause: string): Error => new Error(`${caller}: "${path}" ${cause}`);
  const { format, version, ...rest } = Object(parsed(first));
  if (format !== FORMAT) throw fault("is not a saved study; choose another file");
  if (version > VERSION) throw fault(`has the newer version ${version}; update Graticule`);
  const head = v.safeParse(aHead, rest);
  if (!head.success) throw fault("is damaged in line 1; delete it and run the study again");
  const entries = lines.flatMap((line, at) => {
    const entry = v.safeParse(anEntry, parsed(line));
    if (entry.success) return [entry.output];
    if (at === lines.length - 1 || line.trim() === "") return [];
    throw fault(`is damaged in line ${at + 2}; delete that line and resume the study`);
  });
  // Two runs that wrote to one file at once have each added every row.
  const once = new Map(entries.map((entry) => [entry.index, entry]));
  return { head: head.output, entries: [...once.values()] };
}

/** Replaces a study's file. */
export function writeJournal(
  caller: string,
  path: string,
  { head, entries }: Journal,
): Promise<void> {
  const lines = [{ format: FORMAT, version: VERSION, ...head }, ...entries].map(lineOf);
  return writeAtomically(caller, path, lines.join(""));
}

/** Adds an entry at once, so that it outlasts a kernel that is killed. */
export function appendEntry(caller: string, path: string, entry: Entry): void {
  try {
    appendFileSync(path, lineOf(entry));
  } catch (error) {
    throw fileError(caller, "write", path, error);
  }
}
