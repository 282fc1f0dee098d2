// From what the user names to the labelled images that a study or a sweep goes through.
import { flag, oneOf } from "../checks/rules.js";
import { counted, quote } from "../checks/wording.js";
import { notice } from "../host/notice.js";
import type { Image } from "../image/image.js";
import { type LabelledItem, type LabelOptions, labelItems, labelRules } from "./labels.js";
import { type ImageSet, type Listing, listSet, pagesOf } from "./source.js";

/** Which images make up a set, and what is known of them. */
export interface SetOptions extends LabelOptions {
  /**
   * Which pages of a file that has several are inspected. With "all", each is an image of its own.
   * @defaultValue "all" if `strict`; otherwise the first, with a note
   */
  readonly pages?: "first" | "all";
  /**
   * Makes an error of what is otherwise a note: files and folders that are left out, labels that are
   * missing, spare or in doubt, and resuming another folder's study. @defaultValue false
   */
  readonly strict?: boolean;
}

/** The rules for {@link SetOptions}. */
export const setRules = { ...labelRules, pages: oneOf(["first", "all"]), strict: flag };

/** A set that is ready to be gone through. */
export interface LabelledSet extends Listing {
  readonly items: readonly LabelledItem[];
}

/** Gives notes as one notice, since a result that is only assigned shows nothing. */
export function report(caller: string, notes: readonly string[], strict = false): void {
  if (notes.length === 0) return;
  const text = `${caller}: ${notes.join(" ")}`;
  if (strict) throw new Error(`${text} Put that right, or leave out strict`);
  notice(text);
}

async function everyPage(items: readonly LabelledItem[]): Promise<LabelledItem[]> {
  const all: LabelledItem[] = [];
  for (const item of items) {
    const pages = await pagesOf(item);
    for (let page = 0; page < pages; page++) all.push(pages > 1 ? { ...item, page } : item);
  }
  return all;
}

/** Finds and labels the images of a checked set. */
export async function openSet(
  caller: string,
  images: ImageSet,
  options: SetOptions,
): Promise<LabelledSet> {
  const listing = await listSet(caller, images);
  const labelled = await labelItems(caller, listing, options);
  const notes = [...listing.notes, ...labelled.notes];
  report(caller, notes, options.strict);
  const { pages = options.strict ? "all" : "first" } = options;
  return {
    ...listing,
    notes,
    items: pages === "all" ? await everyPage(labelled.items) : labelled.items,
  };
}

/** The note on files of which only the first page was inspected. */
export function furtherPageNotes(
  files: readonly { file: string; unreadPages?: number }[],
): string[] {
  const cut = files.filter(({ unreadPages }) => unreadPages);
  if (cut.length === 0) return [];
  const pages = cut.reduce((sum, { unreadPages = 0 }) => sum + unreadPages, 0);
  return [
    `Left out ${counted(pages, "further page")} of ${counted(cut.length, "file")}, such as ` +
      `${quote(cut[0]?.file)}; pass pages: "all", or "first" if that is meant.`,
  ];
}

/** Gives the function that puts an image's pixels back, after an inspection wrote `into` it. */
export function preserve({ data }: Image): () => void {
  const original = data.slice();
  return () => data.set(original);
}
