// Which rows of an earlier run still stand.
import { constants, copyFileSync, existsSync, realpathSync, statSync } from "node:fs";
import { counted } from "../checks/wording.js";
import { fileError } from "../io/paths.js";
import { type Entry, type Head, type Journal, readJournal, shardSize } from "./journal.js";
import type { LabelledItem } from "./labels.js";
import { report } from "./set.js";
import { nameOf, pagesOf, pixelsOf, stampsOf } from "./source.js";

/** An image to inspect, with its place in the whole set. */
export interface Job extends LabelledItem {
  readonly index: number;
}

const CALLER = "study";

/** Whether two paths name one folder, also through a link or in another letter case. */
export function isSameFolder(a: string, b: string): boolean {
  try {
    return a === b || realpathSync.native(a) === realpathSync.native(b);
  } catch {
    return false;
  }
}

/** The study in `path` if it is to be resumed. Throws if it may be neither resumed nor replaced. */
export async function savedStudy(
  head: Head,
  path: string,
  resume: boolean | undefined,
): Promise<Journal | undefined> {
  if (!existsSync(path) || statSync(path).size === 0) return undefined;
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
  return resume ? saved : undefined;
}

/** Where an earlier study's folder is: it is this one, it no longer exists, or it is another. */
type Place = "here" | "gone" | "elsewhere";

// Name, size and time are not enough: lots from one camera, unpacked together, agree in all three.
async function stillStands(entry: Entry, job: Job, place: Place): Promise<boolean> {
  if (!entry.stamp || entry.error !== undefined) return false;
  const { stamp, changed } = await stampsOf(job);
  if (entry.pixels === undefined) return place !== "elsewhere" && stamp === entry.stamp;
  if (place === "here" && stamp !== entry.stamp) return false;
  if (place === "here" && changed === entry.changed) return true;
  return (await pixelsOf(job)) === entry.pixels;
}

function keepCopy(path: string): string {
  let number = 1;
  while (existsSync(`${path}.${number}`)) number++;
  try {
    copyFileSync(path, `${path}.${number}`, constants.COPYFILE_EXCL);
  } catch (error) {
    throw fileError(CALLER, "write", `${path}.${number}`, error);
  }
  return `${path}.${number}`;
}

interface Resuming {
  readonly path: string | undefined;
  readonly strict: boolean | undefined;
  /** Whether a file's further pages are worth a note. */
  readonly countsPages: boolean;
}

/** The earlier entries that still stand, the jobs that are left, and what there is to say of it. */
export async function divide(
  head: Head,
  jobs: readonly Job[],
  earlier: Journal | undefined,
  { path, strict, countsPages }: Resuming,
): Promise<{ kept: Entry[]; left: readonly Job[]; notes: string[] }> {
  if (!earlier?.entries.length) return { kept: [], left: jobs, notes: [] };
  const { root, inspection } = earlier.head;
  const place = isSameFolder(root, head.root) ? "here" : existsSync(root) ? "elsewhere" : "gone";
  const byName = new Map(earlier.entries.map((entry) => [nameOf(entry), entry]));
  const kept: Entry[] = [];
  const left: Job[] = [];
  for (const job of jobs) {
    const entry = byName.get(nameOf(job));
    if (entry && (await stillStands(entry, job, place))) {
      const unreadPages = countsPages ? (await pagesOf(job)) - 1 || undefined : undefined;
      kept.push({
        ...entry,
        ...(await stampsOf(job)),
        index: job.index,
        label: job.label,
        unreadPages,
      });
    } else left.push(job);
  }
  if (kept.length > 0 && inspection !== undefined && inspection !== head.inspection) {
    report(CALLER, [
      `Kept ${counted(kept.length, "row")} from an inspection whose code was different; pass resume: false if that matters.`,
    ]);
  }
  const sound = earlier.entries.filter(({ error }) => error === undefined);
  const isProven = kept.length === sound.length && kept.every(({ pixels }) => pixels);
  if (place === "here" || isProven) return { kept, left, notes: [] };
  const notes = [
    `The earlier study is of another folder, "${root}". Kept ${kept.length} of its ` +
      `${counted(earlier.entries.length, "row")}, for files that seem to be the same.`,
  ];
  if (path && !strict && kept.length < sound.length)
    notes.push(`Its file is now "${keepCopy(path)}".`);
  report(CALLER, notes, strict);
  return { kept, left, notes };
}
