import { check, checkOptions } from "../../checks/check.js";
import { integer, odd } from "../../checks/rules.js";
import type { Image } from "../../image/image.js";
import { filterKernels } from "../../native/filters.js";
import { applyFilter, checkOrdered, type FilterOptions, filterRules } from "./apply.js";
import { type OneOrTwo, oneOrTwo, windowOf } from "./window.js";

/** Options of {@link median} and {@link rankFilter}. */
export interface RankOptions extends FilterOptions {
  /** The window's odd side, at most 501, or `[across, down]`. @defaultValue 3 */
  readonly size?: OneOrTwo;
}

const rules = { size: oneOrTwo(odd(1, 501)), ...filterRules };

function filterByRank(
  caller: string,
  image: Image,
  options: RankOptions,
  rankAmong: (count: number) => number,
): Image {
  checkOrdered(caller, image);
  checkOptions(caller, options, rules);
  const window = windowOf(options.size);
  const count = window.width * window.height;
  const rank = rankAmong(count);
  check(caller, "rank", rank, integer(0, count - 1));
  return applyFilter(caller, image, options, {
    window,
    run: (source, target) => filterKernels.rankInWindow(source, target, window, rank),
  });
}

/**
 * Replaces each sample with the median of its window, which removes specks and keeps edges sharp.
 * NaN counts as the highest value, so a lone one is removed too.
 *
 * @example
 * median(image, { size: 5 });
 */
export function median(image: Image, options: RankOptions = {}): Image {
  return filterByRank("median", image, options, (count) => (count - 1) / 2);
}

/**
 * Replaces each sample with the one of a given rank in its window. NaN ranks highest.
 *
 * @param rank From 0 for the lowest to the window's area less 1 for the highest.
 * @example
 * rankFilter(image, 22, { size: 5 }); // nearly the brightest, ignoring two hot pixels
 */
export function rankFilter(image: Image, rank: number, options: RankOptions = {}): Image {
  return filterByRank("rankFilter", image, options, () => rank);
}
