import { isDeepStrictEqual } from "node:util";
import { check } from "../checks/check.js";
import { anyOf, guard, listOf } from "../checks/rules.js";
import { counted, quote } from "../checks/wording.js";
import { aPath, type FilePath, resolvePath } from "../io/paths.js";
import { Gallery } from "./gallery.js";
import { type Head, readJournal, shardSize } from "./journal.js";
import { type Makings, makingsOf, studyOf } from "./report.js";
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
  for (const part of all) {
    checkAlike(head, part.head);
    gallery.adopt(part.gallery);
    for (const { index, file } of part.entries) {
      if (places.has(index)) {
        throw new Error(`${CALLER}: two parts hold ${quote(file)}; pass each shard once`);
      }
      places.add(index);
    }
  }
  const entries = all.flatMap((part) => part.entries);
  const needsPass = all.some((part) => part.head.needsPass);
  return studyOf({ head: { ...head, needsPass, shard: [0, 1] }, entries, gallery }, head.setSize);
}
