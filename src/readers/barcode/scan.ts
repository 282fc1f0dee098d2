// A second look at one candidate: straightened, enlarged, averaged along the bars, and sharpened.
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
import { asWanted, LINEAR_TYPES } from "./symbologies.js";
import { decode, type Sighting, type Wanted } from "./zxing.js";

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

function frameFor(box: RotatedRect): Frame {
  const length = box.width * EXTENSION;
  const width = Math.ceil(Math.min(3 * length, Math.max(1300, length / 1.5), 8000));
  const height = Math.round(Math.min(Math.max(box.height / 5, 4), 16));
  const frame = frameOn(cornersOf({ ...box, width: length }), { width, height });
  return { ...frame, map: { ...frame.map, down: Math.min(frame.map.down, 4) } };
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
      return inside.slice(2).map((x, i) => x - (inside[i] ?? 0));
    })
    .sort((a, b) => b.length - a.length);
  if (widths.length < MIN_EDGES / 2) return undefined;
  // A bar with its space is 3.3 modules on average in most symbologies.
  return (widths.sort((a, b) => a - b)[widths.length >> 1] ?? 0) / 3.3;
}

// From the start of a code to its end, over the whole height of the bands that read it.
function cornersIn(frame: Frame, start: number, end: number, rows: readonly number[]): Corners {
  const [first, last] = [Math.min(...rows) - 0.5, Math.max(...rows) + 0.5];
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
  const types = wanted.types.filter((type) => LINEAR_TYPES.includes(type));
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
      lines[y] ?? [],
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
  const [smooth, blurred] = [0.15, 0.7].map((share) =>
    gaussian(patch, { sigma: [Math.min(share * module, 100), 0] }),
  ) as [Image, Image];
  for (const polarity of [1, -1]) {
    const profiles = Array.from({ length: frame.height }, (_, y): Profile => {
      return normalize(
        { levels: rowOf(smooth, y), blurred: rowOf(blurred, y) },
        5 * module,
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
