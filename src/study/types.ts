import type { InspectedValues } from "../runtime/values.js";
import type { Verdict } from "../runtime/verdict.js";
import type { Mistake, Quality } from "./mistakes.js";

/** One image of a study. */
export interface StudyRow {
  /** Its path from the study's `root`, with forward slashes. */
  readonly file: string;
  /** From 0, if the file has several pages and `pages` is "all". */
  readonly page?: number;
  /** How many further pages the file has, of which the verdict says nothing. */
  readonly unreadPages?: number;
  readonly verdict: Verdict;
  /** What is known to be true, if `labels` says. */
  readonly label?: Quality;
  /** Present if the verdict goes against the label. An error counts as a reject. */
  readonly mistake?: Mistake;
  /** Why it did not pass, such as "width 12.4 is above 12.1"; empty if it did. */
  readonly reason: string;
  /** What the inspection gave. */
  readonly values: InspectedValues;
  /** How long the inspection took, without reading the file. */
  readonly milliseconds: number;
}

/** An inspection's record over a set of images. */
export interface Study {
  /** The folder that the rows' files are in. */
  readonly root: string;
  /** In the order of the set. `writeCsv(path, rows)` saves them for a spreadsheet. */
  readonly rows: readonly StudyRow[];
  readonly passed: number;
  /** Those of `passed` that were only measured, since there are no checks and no `pass`. */
  readonly unjudged: number;
  readonly failed: number;
  /** Files that could not be read, and inspections that threw. */
  readonly errors: number;
  /** How many images are labelled good. */
  readonly good: number;
  /** How many images are labelled bad. */
  readonly bad: number;
  /** Bad images that passed. */
  readonly escapes: number;
  /** Good images that did not pass. */
  readonly falseRejects: number;
  /** Images that were to be inspected and have no row, because it was stopped or lacks a shard. */
  readonly missing: number;
  /** Files and folders that may hold pictures and were left out, from `root`. `notes` says why. */
  readonly skipped: readonly string[];
  /** Things to look into, such as images without a label. */
  readonly notes: readonly string[];
}

/** How one setting did over a set of images. */
export interface SweepRow<Setting> {
  readonly setting: Setting;
  /** Bad images that passed. */
  readonly escapes: number;
  /** Good images that did not pass. */
  readonly falseRejects: number;
  /** How often the inspection threw. */
  readonly errors: number;
}

/** How every setting did. A safe one has no escapes, false rejects or errors. */
export interface Sweep<Setting> {
  /** The middle of `safe`; absent if no setting is safe. */
  readonly suggestion?: Setting;
  /** The widest range of safe settings: the lowest and highest value of each parameter. */
  readonly safe?: { readonly [Name in keyof Setting]: readonly [Setting[Name], Setting[Name]] };
  /** One for each setting. The first parameter changes fastest. */
  readonly rows: readonly SweepRow<Setting>[];
  /** Things to look into, such as files that could not be read. */
  readonly notes: readonly string[];
}
