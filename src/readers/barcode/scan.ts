// A second look at one candidate: straightened, enlarged, averaged along the bars, and sharpened.
// Figures without a derivation were tuned on the photographs; the `readers` benchmark shows their effect.
import { at } from "../../checks/at.js";
import { medianOf } from "../../geometry/vectors.js";
import type { Image } from "../../image/image.js";
import { gaussian } from "../../process/filters/gaussian.js";
import { cornersOf } from "../../roi/outline.js";
import type { Point, RotatedRect } from "../../roi/types.js";
import { type Corners, type Frame, frameOn, samplePatch } from "../patch.js";
import {
  drawLines,
  ENLARGEMENT,
  findBarEdges,
  normalize,
  type Pass,
  type Profile,
} from "./edges.js";
import { decodeMsi } from "./msi.js";
import { fitRetailCode } from "./retail.js";
import { asWanted, isLinear } from "./symbologies.js";
import { decode, type Sighting, type Wanted } from "./zxing.js";

// The most often successful first. The first two decide whether the others are worth trying.
const PASSES: readonly Pass[] = [
  { sharpen: 1, swing: 0.35, level: 0.5 },
  { sharpen: 3, swing: 0.45, level: 0.7 },
  { sharpen: 0, swing: 0.2, level: 0.2 },
  { sharpen: 2, swing: 0.3, level: 0 },
  { sharpen: 6, swing: 0.6, level: 0.5 },
  { sharpen: 4, swing: 0.3, level: 0.2 },
];

// The shortest code, an MSI of three digits, has 30 edges.
const MIN_EDGES = 24;
/** Glare may hide the ends of a code from the locator, and the quiet zones lie beyond them. */
export const EXTENSION = 1.9;

// A line has three samples a pixel up to the usual count, and one for 1.5 pixels beyond it.
const SAMPLES = { perPixel: 3, usual: 1300, pixelsEach: 1.5, most: 8000 };
// Each line is the mean of a band of rows, so many pixels high, from at most so many samples.
const LINES = { height: 5, least: 4, most: 16, samples: 4 };
// A bar with its space, on average, in most symbologies.
const MODULES_IN_PAIR = 3.3;
// The deviations, in modules, that take out noise and that make the unsharp mask.
const SMOOTHING = [0.15, 0.7];
// Black and white are taken from within so many modules, which is more than the widest bar.
const CONTRAST_REACH = 5;

function frameFor(box: RotatedRect): Frame {
  const length = box.width * EXTENSION;
  const width = Math.ceil(
    Math.min(
      SAMPLES.perPixel * length,
      Math.max(SAMPLES.usual, length / SAMPLES.pixelsEach),
      SAMPLES.most,
    ),
  );
  const height = Math.round(Math.min(Math.max(box.height / LINES.height, LINES.least), LINES.most));
  const frame = frameOn(cornersOf({ ...box, width: length }), { width, height });
  return { ...frame, map: { ...frame.map, down: Math.min(frame.map.down, LINES.samples) } };
}

function rowOf({ data, width }: Image, y: number): Float32Array {
  return (data as Float32Array).subarray(y * width, (y + 1) * width);
}

/** The narrowest bar's width in samples, roughly; or `undefined` if there are too few bars. */
function moduleOf(patch: Image): number | undefined {
  const { width, height } = patch;
  const [widths = []] = [0.25, 0.5, 0.75]
    .map((share) => {
      const levels = rowOf(patch, Math.floor(share * height));
      const line = normalize({ levels, blurred: levels }, width / 30, 1);
      const edges = findBarEdges(line, { sharpen: 0, swing: 0.3, level: 0 });
      const inside = edges.filter((x) => Math.abs(x / width - 0.5) < 0.6 / EXTENSION);
      return inside.slice(2).map((x, i) => x - at(inside, i));
    })
    .sort((a, b) => b.length - a.length);
  if (widths.length < MIN_EDGES / 2) return undefined;
  return medianOf(widths) / MODULES_IN_PAIR;
}

// From the start of a code to its end, over the whole height of the bands that read it.
function cornersIn(frame: Frame, start: number, end: number, rows: readonly number[]): Corners {
  const first = Math.min(...rows) - 0.5;
  const last = Math.max(...rows) + 0.5;
  const [top, bottom] = start < end ? [first, last] : [last, first];
  const { toImage } = frame;
  return [toImage(start, top), toImage(end, top), toImage(end, bottom), toImage(start, bottom)];
}

async function readLines(
  lines: number[][],
  polarity: number,
  frame: Frame,
  wanted: Wanted,
): Promise<Sighting[]> {
  if (lines.every((edges) => edges.length < MIN_EDGES)) return [];
  const types = wanted.types.filter((type) => isLinear(type));
  const drawn = await decode(drawLines(lines, frame.width), { ...wanted, types }, true);
  const sightings = drawn.map((sighting) => {
    const [a, b, c, d] = sighting.corners;
    const along = (p: Point, q: Point): number => (p.x + q.x) / 2 / ENLARGEMENT;
    return {
      ...sighting,
      polarity,
      corners: cornersIn(frame, along(a, d), along(b, c), [a.y, b.y, c.y, d.y]),
    };
  });
  if (!types.includes("msi")) return sightings;
  lines.forEach((edges, y) => {
    const backwards = edges.slice(0, edges.length & ~1).reverse();
    for (const { content, start, end } of [...decodeMsi(edges), ...decodeMsi(backwards)]) {
      sightings.push({ content, corners: cornersIn(frame, start, end, [y]), lines: 1, polarity });
    }
  });
  return sightings;
}

// Every other line, so that two calls are independent passes.
function fitLines(
  patch: Image,
  polarity: number,
  lines: number[][],
  parity: number,
  frame: Frame,
  { types }: Wanted,
): Sighting[] {
  if (!types.some((type) => ["ean8", "ean13", "upcA"].includes(type))) return [];
  const sightings: Sighting[] = [];
  for (let y = parity; y < lines.length; y += 2) {
    const hit = fitRetailCode(
      rowOf(patch, y).map((level) => polarity * level),
      at(lines, y),
    );
    const content = hit && asWanted(hit.content, types);
    if (content)
      sightings.push({
        content,
        corners: cornersIn(frame, hit.start, hit.end, [y]),
        lines: 1,
        polarity,
      });
  }
  return sightings;
}

/**
 * Gives what each pass over a box sees, one pass at a time, so that the caller can stop early.
 * Unless `isThorough`, it gives up if the first passes see nothing.
 */
export async function* scanBars(
  gray: Image,
  box: RotatedRect,
  wanted: Wanted,
  isThorough: boolean,
): AsyncGenerator<Sighting[]> {
  const frame = frameFor(box);
  const patch = samplePatch("readBarcodes", gray, frame);
  const module = moduleOf(patch);
  if (module === undefined) return;
  const [smooth, blurred] = SMOOTHING.map((share) =>
    gaussian(patch, { sigma: [Math.min(share * module, 100), 0] }),
  ) as [Image, Image];
  for (const polarity of [1, -1]) {
    const profiles = Array.from({ length: frame.height }, (_, y): Profile => {
      return normalize(
        { levels: rowOf(smooth, y), blurred: rowOf(blurred, y) },
        CONTRAST_REACH * module,
        polarity,
      );
    });
    let isSeen = false;
    for (const [i, pass] of PASSES.entries()) {
      if (i > 1 && !isSeen && (polarity < 0 || !isThorough)) break;
      const lines = profiles.map((profile) => findBarEdges(profile, pass));
      const sightings = await readLines(lines, polarity, frame, wanted);
      isSeen ||= sightings.length > 0;
      yield sightings;
      if (i !== 1 || !(isSeen || isThorough)) continue;
      for (const parity of [0, 1]) {
        const fitted = fitLines(smooth, polarity, lines, parity, frame, wanted);
        isSeen ||= fitted.length > 0;
        yield fitted;
      }
    }
  }
}
