// PDF417, which the decoder reads only upright, and takes for one code if several are stacked.
import { at } from "../../checks/at.js";
import type { Image } from "../../image/image.js";
import type { RotatedRect } from "../../roi/types.js";
import { edgesOfRow, sampleRows } from "./bars.js";
import { sliceOf } from "./boxes.js";
import { decodeCopy } from "./copy.js";
import { EXTENSION } from "./scan.js";
import type { Sighting, Wanted } from "./zxing.js";

const MOST_ROWS = 1500;
const MOST_COLUMNS = 1200;
// A row with less than this share of the usual row's contrast is blank.
const BLANK = 0.4;
// In pixels: a PDF417 has three rows or more, and two of them have 4 modules of quiet zone between.
const LOWEST_BLOCK = 9;
const NARROWEST_BLANK = 4;

/** The parts of a box between blank rows, each with half of the blank around it. */
function blocksOf(gray: Image, box: RotatedRect): RotatedRect[] {
  const count = Math.min(Math.ceil(box.height), MOST_ROWS);
  const step = box.height / count;
  const rows = sampleRows(gray, box, Math.min(Math.ceil(box.width), MOST_COLUMNS), count);
  const contrasts = Float64Array.from(rows, (row) => {
    let sum = 0;
    for (let x = 2; x < row.length; x++) sum += ((row[x] as number) - (row[x - 2] as number)) ** 2;
    return Math.sqrt(sum);
  });
  const usual = at(contrasts.toSorted(), Math.floor(0.75 * count));
  const runs: { top: number; bottom: number }[] = [];
  contrasts.forEach((contrast, row) => {
    if (contrast < BLANK * usual) return;
    const top = row * step - box.height / 2;
    const run = runs.at(-1);
    if (run && top - run.bottom < NARROWEST_BLANK) run.bottom = top + step;
    else runs.push({ top, bottom: top + step });
  });
  const blocks = runs.filter(({ top, bottom }) => bottom - top >= LOWEST_BLOCK);
  return blocks.map(({ top, bottom }, i) => {
    const above = blocks[i - 1];
    const below = blocks[i + 1];
    return sliceOf(
      box,
      above ? (above.bottom + top) / 2 : -box.height / 2,
      below ? (bottom + below.top) / 2 : box.height / 2,
    );
  });
}

// The widths of the start's and the stop's bars and spaces, in modules (ISO/IEC 15438).
const GUARDS = [
  [8, 1, 1, 1, 1, 1, 1, 3],
  [7, 1, 1, 3, 1, 1, 1, 2],
].flatMap((widths) => [widths, widths.toReversed()]);
const GUARD_MODULES = 17;
// In modules, for a bar with its space. Spread ink does not change their sum.
const GUARD_TOLERANCE = 0.6;

/** The module, in pixels, of a start or stop pattern that a box lies on. */
function moduleOfGuard(gray: Image, box: RotatedRect): number | undefined {
  const width = EXTENSION * box.width;
  const columns = Math.min(Math.ceil(2 * width), MOST_COLUMNS);
  for (const row of sampleRows(gray, { ...box, width }, columns, 5)) {
    const edges = edgesOfRow(row, columns / 8, 1);
    for (let first = 0; first + 8 < edges.length; first++) {
      const span = (from: number, to: number): number =>
        at(edges, first + to) - at(edges, first + from);
      const module = span(0, 8) / GUARD_MODULES;
      const fits = (widths: readonly number[]): boolean =>
        widths
          .slice(1)
          .every(
            (next, i) => Math.abs(span(i, i + 2) / module - at(widths, i) - next) < GUARD_TOLERANCE,
          );
      if (GUARDS.some(fits)) return (module * width) / columns;
    }
  }
  return undefined;
}

async function readBlocks(
  gray: Image,
  box: RotatedRect,
  { width, scale }: { readonly width: number; readonly scale: number },
  wanted: Wanted,
): Promise<Sighting[]> {
  const read = (part: RotatedRect): Promise<Sighting[]> =>
    decodeCopy(
      gray,
      { ...part, width },
      { scale, bothWays: true },
      { ...wanted, types: ["pdf417"] },
    );
  // The locator's box may fall short of the top and bottom rows.
  const around = { ...box, height: 1.5 * box.height + 16 };
  const blocks = blocksOf(gray, around);
  const sightings: Sighting[] = [];
  if (blocks.length > 1) for (const block of blocks) sightings.push(...(await read(block)));
  if (sightings.length > 1) return sightings;
  const whole = await read(around);
  return whole.length > 0 ? whole : sightings;
}

const copyOf = (width: number) => ({ width, scale: Math.min(2, MOST_COLUMNS / width) });

// The widest code has 579 modules. A copy gives each about this many pixels.
const WIDEST_CODE = 579;
const PIXELS_PER_MODULE = 3;

/** Reads the codes that a patch of stripes belongs to. It may be no more than their start or stop. */
export async function readPdf417(
  gray: Image,
  box: RotatedRect,
  wanted: Wanted,
): Promise<Sighting[]> {
  const module = moduleOfGuard(gray, box);
  if (module !== undefined) {
    const width = Math.min(2 * WIDEST_CODE * module, 2 * Math.hypot(gray.width, gray.height));
    const scale = Math.min(2, PIXELS_PER_MODULE / module);
    const sightings = await readBlocks(gray, box, { width, scale }, wanted);
    if (sightings.length > 0) return sightings;
  }
  return readBlocks(gray, box, copyOf(EXTENSION * box.width), wanted);
}

// The length of a code with its quiet zones, in lengths of the code.
const WITH_QUIET_ZONES = 1.08;

/** The codes within the box of one reading, if blank rows part it. */
export async function readStackedPdf417(
  gray: Image,
  box: RotatedRect,
  wanted: Wanted,
): Promise<Sighting[]> {
  if (blocksOf(gray, box).length < 2) return [];
  return readBlocks(gray, box, copyOf(WITH_QUIET_ZONES * box.width), wanted);
}
