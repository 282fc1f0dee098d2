// Tells good from bad by the folders that the images lie in.
import { basename, dirname } from "node:path";
import { counted, either, quote } from "../checks/wording.js";
import type { Quality } from "./mistakes.js";
import type { Listing } from "./source.js";
import { isAmong, NAME_THE_GOOD, usualQuality } from "./words.js";

interface Reading {
  readonly quality: Quality;
  /** Why it may be wrong, to follow "2 images". */
  readonly doubt?: string;
}

/** Reads the folders between the root and one file. */
type Reader = (folders: readonly string[], file: string) => Reading;

const BOTH: Reading = { quality: "bad", doubt: "in folders that say both good and bad" };

const isNumber = (name: string): boolean => /^\d+$/.test(name);
const isBadWord = (name: string): boolean => usualQuality(name) === "bad";

function byUsualWords(caller: string, root: string, paths: readonly (readonly string[])[]): Reader {
  // A folder such as defects/ that holds good/ and bad/ is the name of the set, and no label.
  const isSorted = paths.some((folders) => folders.some(isBadWord));
  const isInBad = !isSorted && isBadWord(basename(root));
  const isBelowBad = !isSorted && isBadWord(basename(dirname(root)));
  return (folders, file) => {
    // The root counts only for its own files: parts/ok/scratches/ says nothing about scratches.
    const names = folders.length > 0 ? folders : [basename(root)];
    const said = names.map(usualQuality);
    if (said.includes("good")) {
      if (said.includes("bad") || isInBad) return BOTH;
      const doubt = isBelowBad ? `below the folder ${quote(basename(dirname(root)))}` : undefined;
      return { quality: "good", doubt };
    }
    if (said.includes("bad")) return { quality: "bad" };
    throw new Error(
      `${caller}: the folder ${quote(names.at(-1))} of ${quote(file)} may mean good or bad; ${NAME_THE_GOOD}`,
    );
  };
}

function byNamedWords(
  good: readonly string[],
  root: string,
  paths: readonly (readonly string[])[],
): Reader {
  // 01 is the label 1 only if no folder is spelt so; otherwise it is a lot or a day.
  const isSpelt = (name: string): boolean =>
    isAmong(name, good) && (!isNumber(name) || good.includes(name));
  const isGood = paths.some((folders) => folders.some(isSpelt))
    ? isSpelt
    : (name: string) => isAmong(name, good);
  const depths = new Set(paths.map((folders) => folders.findIndex(isGood)));
  depths.delete(-1);
  const outermost = Math.min(...depths);
  // The root is a label only if nothing in it is.
  const isRootGood = depths.size === 0 && isSpelt(basename(root));
  return (folders) => {
    const depth = folders.findIndex(isGood);
    if (depth < 0 && !isRootGood) {
      if (folders.length === 0) return { quality: "bad", doubt: "in no subfolder" };
      const seemsGood =
        !folders.some(isBadWord) && folders.some((name) => usualQuality(name) === "good");
      return {
        quality: "bad",
        doubt: seemsGood ? "in a folder that sounds good but is not named in good" : undefined,
      };
    }
    if (folders.some((name) => isBadWord(name) && !isGood(name))) return BOTH;
    if (isRootGood) {
      const doubt = folders.length > 0 ? `in subfolders of ${quote(basename(root))}` : undefined;
      return { quality: "good", doubt };
    }
    if (depth === outermost) return { quality: "good" };
    // As in 0/1/, beside 1/: the outer number is the label, and the inner one a lot.
    const isOverruled = isNumber(folders[depth] ?? "") && isNumber(folders[outermost] ?? "");
    return isOverruled
      ? BOTH
      : { quality: "good", doubt: "whose good folder lies deeper than the others" };
  };
}

/** The quality of each item, and a note for each kind of doubt. */
export function labelByFolders(
  caller: string,
  { root, items }: Listing,
  good: readonly string[] | undefined,
): { qualities: Quality[]; notes: string[] } {
  const paths = items.map(({ file }) => file.split("/").slice(0, -1));
  const read = good ? byNamedWords(good, root, paths) : byUsualWords(caller, root, paths);
  const doubts = new Map<string, string[]>();
  const qualities = items.map(({ file, source }, at) => {
    if (typeof source !== "string") {
      throw new TypeError(
        `${caller}: image ${file} of the list is in no folder; pass labels as { ${file}: "good" }`,
      );
    }
    const { quality, doubt } = read(paths[at] as string[], file);
    if (doubt) {
      const key = `${doubt} as ${quality}`;
      doubts
        .set(key, doubts.get(key) ?? [])
        .get(key)
        ?.push(file);
    }
    return quality;
  });
  if (good && !qualities.includes("good") && !doubts.has(`${BOTH.doubt} as bad`)) {
    throw new Error(
      `${caller}: no image is in a folder ${either(good.map(quote))}; check the option good`,
    );
  }
  const notes = [...doubts].map(
    ([doubt, files]) =>
      `Labelled ${counted(files.length, "image")} ${doubt}, such as ${quote(files[0])}.`,
  );
  return { qualities, notes };
}
