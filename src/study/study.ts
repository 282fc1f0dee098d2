import { strictTuple } from "valibot";
import { check, checkOptions } from "../checks/check.js";
import { callback, flag, guard, integer, refined, rule } from "../checks/rules.js";
import type { Image } from "../image/image.js";
import { aPath, type FilePath, resolvePath } from "../io/paths.js";
import { attempt, failureOf } from "../runtime/outcome.js";
import { type Checks, checkChecks, someChecks } from "../runtime/verdict.js";
import { Gallery } from "./gallery.js";
import { appendEntry, type Entry, type Head, type Journal, writeJournal } from "./journal.js";
import { withProgress } from "./progress.js";
import { unprovenNotes } from "./rates.js";
import { rowOf, studyOf } from "./report.js";
import { divide, type Job, savedStudy } from "./resume.js";
import { furtherPageNotes, openSet, report, type SetOptions, setRules } from "./set.js";
import {
  anImageSet,
  digestOf,
  type ImageSet,
  type Item,
  type Loaded,
  nameOf,
  readAhead,
} from "./source.js";
import { thumbnailOf } from "./thumbnails.js";
import type { Study } from "./types.js";

/** Options of {@link study}. */
export interface StudyOptions extends SetOptions {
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
export type Inspection = (
  image: Image,
  about: { readonly file: string; readonly page?: number },
) => unknown;

const CALLER = "study";

const pair = rule<[number, number]>("", strictTuple([integer(0).schema, integer(1).schema]));
const rules = {
  checks: someChecks,
  ...setRules,
  shard: refined(pair, "[i, n] with whole numbers, i from 0 to n - 1", ([i, n]) => i < n),
  saveTo: aPath,
  resume: flag,
  signal: guard("an AbortSignal", (value) => value instanceof AbortSignal),
};

let interrupted: Journal | undefined;

// The images of a list are named by their index, so shards of it are told apart by their pixels.
function namesDigest(items: readonly Item[], isSharded: boolean): string {
  const names = items.map((item) =>
    isSharded && typeof item.source !== "string" ? digestOf(item.source.data) : nameOf(item),
  );
  return digestOf(names.join("\n"));
}

interface Inspector {
  readonly inspect: Inspection;
  readonly checks: Checks | undefined;
  readonly gallery: Gallery;
  readonly countsPages: boolean;
}

async function inspectOne(
  { index, file, page, label }: Job,
  reading: Promise<Loaded>,
  { inspect, checks, gallery, countsPages }: Inspector,
): Promise<Entry> {
  let loaded: Loaded;
  try {
    loaded = await reading;
  } catch (thrown) {
    return { index, file, page, label, milliseconds: 0, ...failureOf(thrown) };
  }
  const { image, pages, stamp, changed } = loaded;
  const pixels = digestOf(image.data);
  const unreadPages = countsPages && pages > 1 ? pages - 1 : undefined;
  const start = performance.now();
  const { values, error, doubt, returned } = await attempt(() =>
    inspect(image, page === undefined ? { file } : { file, page }),
  );
  const milliseconds = Math.round(1000 * (performance.now() - start)) / 1000;
  // Spelled out, because spreading would give each of many entries a hidden class of its own.
  const entry = {
    index,
    file,
    page,
    label,
    stamp,
    changed,
    pixels,
    unreadPages,
    milliseconds,
    values,
    error,
    doubt,
  };
  const row = rowOf(entry, checks);
  // An inspection may have given its image's pixels away, which leaves nothing to show.
  if (gallery.wants(row) && image.data.length > 0) gallery.add(row, thumbnailOf(image, returned));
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
  const { shard = [0, 1], saveTo, resume, signal, strict } = options;
  checkChecks(CALLER, options.checks ?? {});
  const checks = structuredClone(options.checks ?? {});
  const { root, items, skipped, notes } = await openSet(CALLER, images, options);
  const planned: Head = {
    root,
    checks,
    needsPass: (options.checks && Object.keys(checks).length === 0) || undefined,
    setSize: items.length,
    shard,
    notes,
    skipped,
    names: namesDigest(items, shard[1] > 1),
    inspection: digestOf(String(inspect).replace(/\s+/g, "")),
  };
  const jobs = items.flatMap(({ file, source, page, label }, index) =>
    index % shard[1] === shard[0] ? { file, source, page, label, index } : [],
  );
  const path = saveTo === undefined ? undefined : resolvePath(saveTo);
  const unsaved = resume && interrupted?.head.root === root ? interrupted : undefined;
  const earlier = path ? await savedStudy(planned, path, resume) : unsaved;
  const countsPages = options.pages === undefined && !strict;
  const work = await divide(planned, jobs, earlier, { path, strict, countsPages });
  const head = { ...planned, notes: [...notes, ...work.notes] };
  const entries = work.kept;
  if (path) await writeJournal(CALLER, path, { head, entries });
  interrupted = { head, entries };

  const gallery = new Gallery();
  const inspector = { inspect, checks: options.checks && checks, gallery, countsPages };
  await withProgress(work.left.length, "image", async (progress) => {
    for (const [job, reading] of readAhead(work.left)) {
      if (signal?.aborted) break;
      const entry = await inspectOne(job, reading, inspector);
      entries.push(entry);
      if (path) appendEntry(CALLER, path, entry);
      await progress.advance();
    }
  });
  report(CALLER, [...furtherPageNotes(entries), ...unprovenNotes(entries)]);
  if (entries.length === jobs.length) interrupted = undefined;
  return studyOf({ head, entries: [...entries], gallery }, jobs.length);
}
