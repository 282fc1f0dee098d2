import { existsSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { check } from "../checks/check.js";
import { anyOf, guard, listOf } from "../checks/rules.js";
import { counted, quote } from "../checks/wording.js";
import { aPath, type FilePath, resolvePath } from "../io/paths.js";
import { Gallery } from "./gallery.js";
import { type Head, type Journal, readJournal, shardSize } from "./journal.js";
import { type Makings, makingsOf, studyOf } from "./report.js";
import { isSameFolder } from "./resume.js";
import { report } from "./set.js";
import { pixelsOf } from "./source.js";
import type { Study } from "./types.js";

const CALLER = "mergeStudies";
const aStudy = guard("a result of study", (value) => makingsOf(value as Study) !== undefined);

async function readMakings(caller: string, path: FilePath): Promise<Makings> {
  return { ...(await readJournal(caller, resolvePath(path))), gallery: new Gallery() };
}

/** Opens the file that a study's `saveTo` wrote, also while it runs or after it was interrupted. */
export async function readStudy(path: FilePath): Promise<Study> {
  check("readStudy", "path", path, aPath);
  const makings = await readMakings("readStudy", path);
  return studyOf(makings, shardSize(makings.head));
}

// Enough to tell two lots apart, and few enough to read at once.
const MOST_COMPARED = 64;

/** How many of a part's images are the same in another folder. Throws if one is not. */
async function countSame({ head, entries }: Journal, folder: string): Promise<number> {
  const step = Math.ceil(entries.length / MOST_COMPARED);
  let same = 0;
  for (const { file, page, pixels } of entries.filter((_, at) => at % step === 0)) {
    const pixelsIn = (root: string) => pixelsOf({ file, page, source: join(root, file) });
    const own = pixels ?? (await pixelsIn(head.root));
    const other = own && (await pixelsIn(folder));
    if (own === undefined) continue;
    if (own === other) same++;
    else if (existsSync(folder)) {
      throw new Error(
        `${CALLER}: the parts are of different folders, "${head.root}" and "${folder}", which ` +
          `differ in ${quote(file)}; run every shard on the same files`,
      );
    }
  }
  return same;
}

// Shards from several machines may know one set by several paths.
async function folderNotes(first: Journal, other: Journal): Promise<string[]> {
  const [a, b] = [first.head.root, other.head.root];
  if (isSameFolder(a, b) || (await countSame(other, a)) + (await countSame(first, b)) > 0)
    return [];
  return [`The parts are of the folders "${a}" and "${b}", which cannot be compared from here.`];
}

function checkAlike(first: Head, other: Head): void {
  const plain = (head: Head): unknown => JSON.parse(JSON.stringify(head.checks));
  if (!isDeepStrictEqual(plain(first), plain(other))) {
    throw new Error(
      `${CALLER}: the checks differ, ${JSON.stringify(first.checks)} and ` +
        `${JSON.stringify(other.checks)}; run one again with the other's and resume: true`,
    );
  }
  if (first.setSize !== other.setSize) {
    throw new Error(
      `${CALLER}: the parts are of different sets, of ${counted(first.setSize, "image")} and of ` +
        `${other.setSize}; run every shard on the same files`,
    );
  }
  if (first.names && other.names && first.names !== other.names) {
    throw new Error(
      `${CALLER}: the parts are of different sets, with other images in "${first.root}" than in ` +
        `"${other.root}"; run every shard on the same files`,
    );
  }
}

/**
 * Joins the shards of one set into one study. Its `missing` counts the images of shards that are
 * absent or unfinished.
 *
 * @param parts Results of `study`, or the files that their `saveTo` wrote.
 * @example
 * await mergeStudies([0, 1, 2, 3].map((i) => `shard-${i}.jsonl`));
 */
export async function mergeStudies(parts: readonly (Study | FilePath)[]): Promise<Study> {
  check(CALLER, "parts", parts, listOf(anyOf(aStudy, aPath), 1));
  const all: Makings[] = [];
  for (const part of parts) {
    all.push(makingsOf(part as Study) ?? (await readMakings(CALLER, part as FilePath)));
  }
  const { head } = all[0] as Makings;
  const [gallery, places] = [new Gallery(), new Set<number>()];
  const doubts: string[] = [];
  for (const part of all) {
    checkAlike(head, part.head);
    doubts.push(...(await folderNotes(all[0] as Makings, part)));
    gallery.adopt(part.gallery);
    for (const { index, file } of part.entries) {
      if (places.has(index)) {
        throw new Error(`${CALLER}: two parts hold ${quote(file)}; pass each shard once`);
      }
      places.add(index);
    }
  }
  const entries = all.flatMap((part) => part.entries);
  if (new Set(all.flatMap((part) => part.head.inspection ?? [])).size > 1) {
    report(CALLER, ["The code of the parts' inspections differs."]);
  }
  report(CALLER, [...new Set(doubts)]);
  const notes = [...new Set([...all.flatMap((part) => part.head.notes), ...doubts])];
  const skipped = [...new Set(all.flatMap((part) => part.head.skipped ?? []))];
  const needsPass = all.some((part) => part.head.needsPass);
  return studyOf(
    { head: { ...head, needsPass, notes, skipped, shard: [0, 1] }, entries, gallery },
    head.setSize,
  );
}
