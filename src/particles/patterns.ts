import { check, checkOptions } from "../checks/check.js";
import { guard, integer, oneOf } from "../checks/rules.js";
import { sizeText } from "../checks/wording.js";
import { anImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import { type IntoOptions, outputImage } from "../image/output.js";
import { binaryKernels, type Cells, type Effect } from "../native/binary.js";
import type { Element } from "../native/filters.js";
import { applyFilter, type FilterOptions, filterRules } from "../process/filters/apply.js";
import { type ElementOptions, elementRules, resolveElement } from "../process/filters/element.js";
import type { Window } from "../process/filters/window.js";
import { checkBinary } from "./set.js";

/** Rows of a neighbourhood with odd sides: 1 for particle, 0 for background, and "x" for either. */
export type HitMissPattern = readonly (readonly (number | string)[])[];

/** Pixels outside `roi` keep their values. */
export interface HitMissOptions extends FilterOptions, Pick<ElementOptions, "grid"> {}

/** How often a pattern is applied. */
export interface ThinOptions extends HitMissOptions {
  /** It stops early once nothing changes. @defaultValue 1 */
  readonly iterations?: number;
}

/** Which skeleton to make. */
export interface SkeletonOptions extends IntoOptions {
  /**
   * "L" follows the middles of shapes, and "M" grows more branches. "inverse" is the L skeleton of
   * the background, which runs between the particles. @defaultValue "L"
   */
  readonly method?: "L" | "M" | "inverse";
}

/** The longest side of a pattern. Every cell of one is visited for each pixel. */
const MAX_PATTERN = 101;

const hitMissRules = { grid: elementRules.grid, ...filterRules };
const thinRules = { iterations: integer(1, 10_000), ...hitMissRules };

function isPattern(rows: unknown): boolean {
  const isOddList = (list: unknown): list is unknown[] =>
    Array.isArray(list) && list.length % 2 === 1;
  const isCell = (cell: unknown): boolean => cell === 0 || cell === 1 || cell === "x";
  if (!isOddList(rows) || !isOddList(rows[0])) return false;
  const width = rows[0].length;
  const isRow = (row: unknown) => isOddList(row) && row.length === width && [...row].every(isCell);
  return [...rows].every(isRow);
}

const aPattern = guard('an odd number of rows of one odd length, holding 0, 1 or "x"', isPattern);

/** Throws if a neighbourhood is too large to be visited cell by cell. */
export function checkPatternSize(caller: string, name: string, window: Window): void {
  if (Math.max(window.width, window.height) <= MAX_PATTERN) return;
  throw new RangeError(
    `${caller}: a ${sizeText(window)} ${name} is past the limit of ${MAX_PATTERN} a side; ` +
      "use a smaller one",
  );
}

/** The cells of an element, each with what `valueAt` wants there. It leaves out those with "x". */
export function cellsOf(
  { width, height, cells }: Element,
  valueAt: (column: number, row: number) => unknown = () => 1,
): Cells {
  const numbers: number[] = [];
  for (let i = 0; i < width * height; i++) {
    const [column, row] = [i % width, Math.floor(i / width)];
    const rows = cells ? (cells[i] ?? 0) + 2 * (cells[width * height + i] ?? 0) : 3;
    const value = valueAt(column, row);
    if (rows === 0 || value === "x") continue;
    numbers.push(column - (width - 1) / 2, row - (height - 1) / 2, Number(value), rows);
  }
  return Int32Array.from(numbers);
}

function applyPattern(
  effect: Effect,
  image: Image,
  pattern: HitMissPattern,
  options: ThinOptions,
): Image {
  checkBinary(effect, image);
  check(effect, "pattern", pattern, aPattern);
  const [width, height] = [pattern[0]?.length ?? 1, pattern.length];
  checkPatternSize(effect, "pattern", { width, height });
  const { grid, iterations = 1 } = options;
  const gridCells = resolveElement(effect, { size: [width, height], grid });
  const cells = cellsOf(gridCells, (column, row) => pattern[row]?.[column]);
  return applyFilter(effect, image, options, {
    window: { width: (width - 1) * iterations + 1, height: (height - 1) * iterations + 1 },
    run: (from, to) => binaryKernels.applyBinaryPattern(from, cells, effect, iterations, to),
  });
}

/**
 * Marks the pixels whose neighbourhood equals a pattern, its zeros included. Off the image is
 * background.
 *
 * @example
 * hitMiss(binary, [[0, 0, "x"], [0, 1, 1], ["x", 1, "x"]]); // top-left corners
 */
export function hitMiss(
  image: Image,
  pattern: HitMissPattern,
  options: HitMissOptions = {},
): Image {
  checkOptions("hitMiss", options, hitMissRules);
  return applyPattern("hitMiss", image, pattern, options);
}

/**
 * Clears the pixels that {@link hitMiss} marks.
 *
 * @example
 * thin(binary, [[0, 0, 0], [0, 1, 0], [0, 0, 0]]); // removes single pixels
 */
export function thin(image: Image, pattern: HitMissPattern, options: ThinOptions = {}): Image {
  checkOptions("thin", options, thinRules);
  return applyPattern("thin", image, pattern, options);
}

/**
 * Sets the pixels that {@link hitMiss} marks.
 *
 * @example
 * thicken(binary, [[1, 1, 1], [1, 0, 1], [1, 1, 1]]); // fills pinholes
 */
export function thicken(image: Image, pattern: HitMissPattern, options: ThinOptions = {}): Image {
  checkOptions("thicken", options, thinRules);
  return applyPattern("thicken", image, pattern, options);
}

/** Thins particles to lines one pixel wide. Each stays 8-connected and keeps its holes. */
export function skeleton(image: Image, options: SkeletonOptions = {}): Image {
  checkBinary("skeleton", image);
  checkOptions("skeleton", options, { method: oneOf(["L", "M", "inverse"]), into: anImage });
  const target = outputImage("skeleton", image, options.into);
  binaryKernels.skeletonize(image, options.method ?? "L", target);
  return target;
}
