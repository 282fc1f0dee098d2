import { existsSync, statSync } from "node:fs";
import { strictTuple } from "valibot";
import { check, checkOptions } from "../checks/check.js";
import { callback, flag, guard, integer, refined, rule } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import type { Image } from "../image/image.js";
import { aPath, type FilePath, resolvePath } from "../io/paths.js";
import { attempt, failureOf, type Outcome } from "../runtime/outcome.js";
import { type Checks, checkChecks, someChecks } from "../runtime/verdict.js";
import { Gallery } from "./gallery.js";
import {
  appendEntry,
  type Entry,
  type Head,
  type Journal,
  readJournal,
  shardSize,
  writeJournal,
} from "./journal.js";
import { type LabelledItem, type LabelOptions, labelItems, labelRules } from "./labels.js";
import { withProgress } from "./progress.js";
import { rowOf, studyOf } from "./report.js";
import { anImageSet, type ImageSet, listSet, readAhead } from "./source.js";
import { thumbnailOf } from "./thumbnails.js";
import type { Study } from "./types.js";

/** Options of {@link study}. */
export interface StudyOptions extends LabelOptions {
  /** An image passes if each of these values does. @defaultValue none */
  readonly checks?: Checks;
  /** `[i, n]` takes every nth image, from number i, which is 0 to n - 1. @defaultValue all */
  readonly shard?: readonly [index: number, count: number];
  /** A file, such as "run.jsonl", that gets each row as soon as it is done. @defaultValue none */
  readonly saveTo?: FilePath;
  /**
   * Keeps the rows in `saveTo`, or without it those of the last interrupted study, and inspects only
   * new and changed files and errors. The checks may differ; the inspection must not.
   * @defaultValue false, but an unfinished `saveTo` is replaced only if you say false
   */
  readonly resume?: boolean;
  /** Stops the study after the image at hand. It then gives the rows so far. */
  readonly signal?: AbortSignal;
}

/** Measures one image. It may be asynchronous. */
export type Inspection = (image: Image, about: { readonly file: string }) => unknown;

interface Job extends LabelledItem {
  readonly index: number;
}

const CALLER = "study";

const pair = rule<[number, number]>("", strictTuple([integer(0).schema, integer(1).schema]));
const rules = {
  checks: someChecks,
  ...labelRules,
  shard: refined(pair, "[i, n] with whole numbers, i from 0 to n - 1", ([i, n]) => i < n),
  saveTo: aPath,
  resume: flag,
  signal: guard("an AbortSignal", (value) => value instanceof AbortSignal),
};

let interrupted: Journal | undefined;

function stampOf({ source }: Job): string | undefined {
  if (typeof source !== "string") return undefined;
  try {
    const { size, mtimeMs } = statSync(source);
    return `${size}@${Math.round(mtimeMs)}`;
  } catch {
    return undefined;
  }
}

async function earlierEntries(
  head: Head,
  path: string | undefined,
  resume: boolean | undefined,
): Promise<readonly Entry[]> {
  if (path === undefined)
    return resume && interrupted?.head.root === head.root ? interrupted.entries : [];
  if (!existsSync(path) || statSync(path).size === 0) return [];
  // Read even when it is to be replaced, so that no other kind of file is.
  const saved = await readJournal(CALLER, path);
  if (resume && String(saved.head.shard) !== String(head.shard)) {
    throw new Error(
      `${CALLER}: "${path}" holds the shard [${saved.head.shard.join(", ")}]; give each shard a file of its own`,
    );
  }
  if (resume === undefined && saved.entries.length < shardSize(saved.head)) {
    throw new Error(
      `${CALLER}: "${path}" holds ${counted(saved.entries.length, "row")} of an unfinished study; ` +
        "pass resume: true to go on with it, or resume: false to start again",
    );
  }
  return resume ? saved.entries : [];
}

/** The earlier entries that still stand, and the jobs that are left. */
function divide(jobs: readonly Job[], earlier: readonly Entry[]): [Entry[], Job[]] {
  const byFile = new Map(earlier.map((entry) => [entry.file, entry]));
  const [kept, left]: [Entry[], Job[]] = [[], []];
  for (const job of jobs) {
    const entry = byFile.get(job.file);
    if (entry?.stamp && entry.error === undefined && entry.stamp === stampOf(job)) {
      kept.push({ ...entry, index: job.index, label: job.label });
    } else left.push(job);
  }
  return [kept, left];
}

async function inspectOne(
  job: Job,
  reading: Promise<Image>,
  inspect: Inspection,
  checks: Checks | undefined,
  gallery: Gallery,
): Promise<Entry> {
  const { index, file, label } = job;
  const stamp = stampOf(job);
  // Spelled out, because spreading would give each of many entries a hidden class of its own.
  const entryOf = ({ values, error, doubt }: Outcome, milliseconds: number): Entry => ({
    index,
    file,
    label,
    stamp,
    milliseconds,
    values,
    error,
    doubt,
  });
  let image: Image;
  try {
    image = await reading;
  } catch (thrown) {
    return entryOf(failureOf(thrown), 0);
  }
  const start = performance.now();
  const outcome = await attempt(() => inspect(image, { file }));
  const milliseconds = Math.round(1000 * (performance.now() - start)) / 1000;
  const entry = entryOf(outcome, milliseconds);
  const row = rowOf(entry, checks);
  // An inspection may have given its image's pixels away, which leaves nothing to show.
  if (gallery.wants(row) && image.data.length > 0)
    gallery.add(row, thumbnailOf(image, outcome.returned));
  return entry;
}

/**
 * Runs an inspection over a set of images, and gives a verdict for each. A bad file or a throw is a
 * row, not the end. With `labels` it counts escapes and false rejects. It shows the worst images,
 * charts and a table.
 *
 * @param inspect Returns a record of numbers, text, booleans and results, whose marks go on the
 * thumbnails. Nested values are named as in "hole.radius", and lists as in "holes.length". Returning
 * `false`, `undefined`, or a `pass` that is not true fails the image. A promise among the values is
 * an error. With neither `checks` nor a `pass` it only measures, and the rows count as `unjudged`.
 * @example
 * const run = await study("parts", (image) => ({ holes: findParticles(threshold(image)) }), {
 *   checks: { "holes.length": 3 },
 *   labels: "folders",
 * });
 */
export async function study(
  images: ImageSet,
  inspect: Inspection,
  options: StudyOptions = {},
): Promise<Study> {
  check(CALLER, "images", images, anImageSet);
  check(CALLER, "inspect", inspect, callback);
  checkOptions(CALLER, options, rules);
  const { shard = [0, 1], saveTo, resume, signal } = options;
  checkChecks(CALLER, options.checks ?? {});
  const checks = structuredClone(options.checks ?? {});
  const listing = await listSet(CALLER, images);
  const { items, notes } = await labelItems(CALLER, listing, options);
  const needsPass = (options.checks && Object.keys(checks).length === 0) || undefined;
  const head = { root: listing.root, checks, needsPass, setSize: items.length, shard, notes };
  const jobs = items.flatMap(({ file, source, label }, index) =>
    index % shard[1] === shard[0] ? { file, source, label, index } : [],
  );
  const path = saveTo === undefined ? undefined : resolvePath(saveTo);
  const [entries, left] = divide(jobs, await earlierEntries(head, path, resume));
  if (path) await writeJournal(CALLER, path, { head, entries });
  interrupted = { head, entries };

  const gallery = new Gallery();
  await withProgress(left.length, "image", async (progress) => {
    for (const [job, reading] of readAhead(left)) {
      if (signal?.aborted) break;
      const entry = await inspectOne(job, reading, inspect, options.checks && checks, gallery);
      entries.push(entry);
      if (path) appendEntry(CALLER, path, entry);
      await progress.advance();
    }
  });
  if (entries.length === jobs.length) interrupted = undefined;
  return studyOf({ head, entries: [...entries], gallery }, jobs.length);
}
