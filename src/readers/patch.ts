// Straightening the part of a picture that a reader looks at.
import { gap, minus } from "../geometry/vectors.js";
import { checkImage } from "../image/checks.js";
import { cropPixels } from "../image/extract.js";
import { type Image, withParts } from "../image/image.js";
import { allocateImage } from "../image/output.js";
import { type PatchMap, readerKernels } from "../native/readers.js";
import { minimum, multiply } from "../process/pixels/arithmetic.js";
import type { Box, Point } from "../roi/types.js";
import { withoutHotPixels } from "./levels.js";

type Size = Pick<Box, "width" | "height">;

/** Top-left, top-right, bottom-right and bottom-left, as the thing is read. */
export type Corners = readonly [Point, Point, Point, Point];

/** The same corners, each moved. */
export function mapCorners([a, b, c, d]: Corners, move: (corner: Point) => Point): Corners {
  return [move(a), move(b), move(c), move(d)];
}

/** A grid of pixels laid over four corners in perspective. */
export interface Frame extends Size {
  readonly map: PatchMap;
  /** Where a position in the grid lies in the image. */
  toImage(x: number, y: number): Point;
}

/** Checks that a reader can take an image, and gives it with a mask's foreground as 255. */
export function readableImage(caller: string, image: Image): Image {
  checkImage(caller, image, { kinds: ["gray", "rgb", "binary"] });
  if (image.kind !== "binary") return image;
  return multiply(minimum(withParts(image, { kind: "gray" }), 1), 255);
}

const MOST_SAMPLES = 8;

/** How many samples to average for a grid pixel that covers so many of the image's. */
export function samplesFor(pixels: number): number {
  return Math.min(Math.max(Math.round(pixels), 1), MOST_SAMPLES);
}

/** A grid of `size` whose outline lies on the corners, with a margin of further pixels around it. */
export function frameOn(corners: Corners, size: Size, margin: Point = { x: 0, y: 0 }): Frame {
  const [a, b, c, d] = corners;
  // The projective map from the unit square, relative to the first corner, in the closed form of
  // Heckbert (1989), "Fundamentals of texture mapping and image warping". g and h are its perspective.
  const bendX = a.x - b.x + c.x - d.x;
  const bendY = a.y - b.y + c.y - d.y;
  const area = (b.x - c.x) * (d.y - c.y) - (d.x - c.x) * (b.y - c.y);
  const g = (bendX * (d.y - c.y) - (d.x - c.x) * bendY) / area;
  const h = ((b.x - c.x) * bendY - bendX * (b.y - c.y)) / area;
  const row = (perU: number, perV: number, constant: number) => {
    const perX = perU / size.width;
    const perY = perV / size.height;
    return [perX, perY, constant + perX * (0.5 - margin.x) + perY * (0.5 - margin.y)] as const;
  };
  const xs = row((b.x - a.x) * (1 + g), (d.x - a.x) * (1 + h), 0);
  const ys = row((b.y - a.y) * (1 + g), (d.y - a.y) * (1 + h), 0);
  const ws = row(g, h, 1);
  const matrix = Float64Array.of(...xs, ...ys, ws[0], ws[1]).map((value) => value / ws[2]);
  const across = samplesFor(gap(a, b) / size.width);
  const down = samplesFor(gap(a, d) / size.height);
  return {
    width: size.width + 2 * margin.x,
    height: size.height + 2 * margin.y,
    map: { origin: a, matrix, polar: false, across, down },
    toImage(x, y) {
      const at = (terms: typeof xs): number => terms[0] * x + terms[1] * y + terms[2];
      return { x: a.x + at(xs) / at(ws), y: a.y + at(ys) / at(ws) };
    },
  };
}

/** The grid's pixels as an `f32` image of the same kind. */
export function samplePatch(caller: string, image: Image, frame: Omit<Frame, "toImage">): Image {
  const { width, height, map } = frame;
  const patch = allocateImage(caller, { width, height, kind: image.kind, depth: "f32" });
  readerKernels.samplePatch(image, map, patch);
  return patch;
}

/**
 * The same for an instrument that lies within some points. Beyond 8 bits, one hot pixel can outweigh
 * a whole segment or needle, so those are taken out first.
 */
export function sampleInstrument(
  caller: string,
  image: Image,
  frame: Omit<Frame, "toImage">,
  outline: readonly Point[],
): Image {
  if (image.depth === "u8") return samplePatch(caller, image, frame);
  const span = (positions: number[], size: number) => {
    const clamp = (position: number): number => Math.min(Math.max(position, 0), size - 1);
    const start = clamp(Math.floor(Math.min(...positions)) - 1);
    return { start, length: clamp(Math.ceil(Math.max(...positions)) + 1) + 1 - start };
  };
  const across = span(
    outline.map(({ x }) => x),
    image.width,
  );
  const down = span(
    outline.map(({ y }) => y),
    image.height,
  );
  const box = { x: across.start, y: down.start, width: across.length, height: down.length };
  const map = { ...frame.map, origin: minus(frame.map.origin, box) };
  return samplePatch(caller, withoutHotPixels(cropPixels(caller, image, box)), { ...frame, map });
}
