// Where bars begin and end along their length, which tells one code from two that are stacked.
import { at } from "../../checks/at.js";
import type { Image } from "../../image/image.js";
import { offsetPoint, wrapAngle } from "../../roi/angles.js";
import type { RotatedRect } from "../../roi/types.js";
import { isOnImage } from "../view.js";
import { type Bars, sampleRows } from "./bars.js";
import { isInside, localPoint, sliceOf } from "./boxes.js";

/** A clear gap across all bars that is wider than this, in modules, is no scratch but parts two codes. */
const WIDEST_SCRATCH = 3;

// Rows are compared in sections, since glare or a stain hides only some of the bars.
const SECTIONS = 5;
const COLUMNS_PER_MODULE = 1.5;
const MOST_COLUMNS = 900;
const MOST_ROWS = 1500;
// Rows of the same bars correlate by 0.8 or more. Print and noise seldom reach this.
const SAME_BARS = 0.55;
// Bars with less of the usual contrast than this count as gone.
const FAINTEST = 0.2;

/** The straightened rows of a strip of bars, and which of them are alike. */
class Strip {
  readonly rows: readonly Float32Array[];
  /** The pixels from one row to the next. */
  readonly step: number;
  private readonly sectionWidth: number;
  // Each is asked for several times. NaN until then.
  private readonly energies: Float64Array;

  constructor(gray: Image, box: RotatedRect, module: number, step: number) {
    const columns = Math.min((COLUMNS_PER_MODULE * box.width) / module, MOST_COLUMNS);
    const count = Math.min(Math.ceil(box.height / step), MOST_ROWS);
    this.sectionWidth = Math.ceil(columns / SECTIONS);
    this.step = box.height / count;
    this.rows = sampleRows(gray, box, SECTIONS * this.sectionWidth + 1, count);
    this.energies = new Float64Array(count * SECTIONS).fill(NaN);
  }

  /** The sum of the products of two rows' slopes in a section. Slopes ignore shade. */
  private product(first: number, second: number, section: number): number {
    const a = at(this.rows, first);
    const b = at(this.rows, second);
    let sum = 0;
    for (let x = section * this.sectionWidth; x < (section + 1) * this.sectionWidth; x++)
      sum += ((a[x + 1] as number) - (a[x] as number)) * ((b[x + 1] as number) - (b[x] as number));
    return sum;
  }

  /** The squared contrast of a row's bars in a section. */
  energy(row: number, section: number): number {
    const index = row * SECTIONS + section;
    if (Number.isNaN(this.energies[index])) this.energies[index] = this.product(row, row, section);
    return this.energies[index] as number;
  }

  /** Whether two rows show the same bars in a section, both with at least this energy. */
  areAlike(first: number, second: number, section: number, least: number): boolean {
    const a = this.energy(first, section);
    const b = this.energy(second, section);
    return (
      Math.min(a, b) > least && this.product(first, second, section) > SAME_BARS * Math.sqrt(a * b)
    );
  }

  levels(row: number, section: number): Float32Array {
    const start = section * this.sectionWidth;
    return at(this.rows, row).subarray(start, start + this.sectionWidth);
  }
}

const sections = Array.from({ length: SECTIONS }, (_, i) => i);

function inMostSections(test: (section: number) => boolean): boolean {
  let passed = 0;
  let failed = 0;
  while (Math.max(passed, failed) < SECTIONS / 2) {
    if (test(passed + failed)) passed++;
    else failed++;
  }
  return passed > failed;
}

// How far bars are followed beyond the lines that read them, in lengths of the code.
const FOLLOWED = 0.6;

/** The stretches of unbroken bars that a box touches, from its top down. They may reach beyond it. */
export function bandsOf(gray: Image, { box, module }: Bars): RotatedRect[] {
  const height = box.height + 2 * FOLLOWED * box.width;
  const strip = new Strip(gray, { ...box, height }, module, Math.max(module, 1));
  const count = strip.rows.length;
  const downOf = (row: number): number => row * strip.step - height / 2;
  const own = strip.rows.flatMap((_, row) =>
    Math.abs(downOf(row + 0.5)) <= (box.height + strip.step) / 2 ? [row] : [],
  );
  const least = sections.map((section) => {
    const energies = Float64Array.from(own, (row) => strip.energy(row, section)).sort();
    return FAINTEST ** 2 * at(energies, Math.floor(0.75 * energies.length));
  });
  const areAlike = (first: number, second: number, section: number): boolean =>
    strip.areAlike(first, second, section, at(least, section));
  // Beyond the picture its border is repeated, which would pass for more of the bars.
  const isInPicture = (row: number): boolean =>
    [-0.3, 0, 0.3].some((share) =>
      isOnImage(gray, offsetPoint(box, box.angle, share * box.width, downOf(row + 0.5))),
    );
  const runs: { first: number; last: number }[] = [];
  // Rows two apart are compared, since one row between two patterns is like both.
  for (let row = 1; row < count - 1; row++) {
    if (!isInPicture(row - 1) || !isInPicture(row + 1)) continue;
    if (!inMostSections((section) => areAlike(row - 1, row + 1, section))) continue;
    const run = runs.at(-1);
    const isNext = run?.last === row;
    const isScratched =
      run !== undefined &&
      (row - run.last - 2) * strip.step < (WIDEST_SCRATCH - 1) * module &&
      inMostSections((section) => areAlike(run.last - 1, row, section));
    if (run && (isNext || isScratched)) run.last = row + 1;
    else runs.push({ first: row - 1, last: row + 1 });
  }
  return runs
    .filter(
      ({ first, last }) => downOf(first) < box.height / 2 && downOf(last + 1) > -box.height / 2,
    )
    .map(({ first, last }) => sliceOf(box, downOf(first), downOf(last + 1)));
}

// Beyond these, two bands are two codes whatever lies between them: in degrees, and in lengths.
const MOST_TURN = 12;
const MOST_HIDDEN = 0.4;
// How far a gap's level may be from that of the spaces and still be paper, as shares of the bars'
// contrast. Darker is a strap or a pen stroke over the code, and brighter is glare.
const PAPER = { below: 0.4, above: 0.25 };

/** Whether all bars stop for more than a scratch's width in a strip that starts and ends on bars. */
function hasClearGap(gray: Image, box: RotatedRect, { module, polarity }: Bars): boolean {
  const strip = new Strip(gray, box, module, Math.max(module / 3, 0.5));
  const ends = [0, strip.rows.length - 1];
  const isBare = (row: number, section: number): boolean =>
    // Blur takes a bar's end to half of its contrast, which is a quarter of the energy.
    !ends.some((end) => strip.areAlike(end, row, section, strip.energy(end, section) / 4));
  const isPaper = (row: number, section: number): boolean => {
    const bars = strip.levels(0, section).map((level) => polarity * level);
    const paper = Math.max(...bars);
    const levels = strip.levels(row, section);
    const mean = (polarity * levels.reduce((sum, level) => sum + level)) / levels.length;
    const excess = (mean - paper) / (paper - Math.min(...bars));
    return excess > -PAPER.below && excess < PAPER.above;
  };
  const gaps = sections.map((section) =>
    strip.rows.flatMap((_, row) => (isBare(row, section) ? [row] : [])),
  );
  return (
    gaps.every((rows) => rows.length * strip.step > WIDEST_SCRATCH * module) &&
    inMostSections((section) => at(gaps, section).some((row) => isPaper(row, section)))
  );
}

/** Whether two bands that read the same are parts of one code, which something has crossed. */
export function areOneCode(gray: Image, a: Bars, b: Bars): boolean {
  if (isInside(a.box, b.box) || isInside(b.box, a.box)) return true;
  if (Math.abs(wrapAngle(a.box.angle - b.box.angle)) > MOST_TURN) return false;
  const { x, y } = localPoint(a.box, b.box);
  const gap = Math.abs(y) - (a.box.height + b.box.height) / 2;
  // Under perspective, or on a curved label, the parts of one code are up to 3° out of line.
  const isInLine = Math.abs(x) < 2 * a.module + 0.05 * Math.abs(y);
  if (gap < -2 * a.module) return Math.abs(x) < a.box.width / 2;
  if (!isInLine || gap > MOST_HIDDEN * a.box.width) return false;
  const inset = 2 * a.module;
  const near = Math.sign(y) * Math.max(a.box.height / 2 - inset, 0);
  const far = y - Math.sign(y) * Math.max(b.box.height / 2 - inset, 0);
  return !hasClearGap(gray, sliceOf(a.box, Math.min(near, far), Math.max(near, far)), a);
}
