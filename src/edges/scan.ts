import { sizeText } from "../checks/wording.js";
import type { InWorld } from "../geometry/world.js";
import { checkImage } from "../image/checks.js";
import { HOLDS_FILL } from "../image/coverage.js";
import type { Image } from "../image/image.js";
import { findStrays, likelyValues, straysText, withoutStrays } from "../measure/strays.js";
import { type EdgeSettings, edgeKernels } from "../native/edges.js";
import type { Runs } from "../native/pixels.js";
import { type Clippable, Doubts } from "../result/doubts.js";
import { extentOf } from "../roi/outline.js";
import { rasterize } from "../roi/raster.js";
import { runsCover } from "../roi/runs.js";
import type { Point } from "../roi/types.js";
import type { Layout } from "./layouts.js";
import type { EdgeOptions, EdgeSelection, Polarity } from "./options.js";

/** A step in gray level at `x, y`, in pixels. */
export interface Edge extends Point, Clippable {
  /** From the start of its scan, in pixels. */
  readonly distance: number;
  /** The size of the step, in gray levels; never negative. */
  readonly contrast: number;
  /** `"rising"` is dark to light along the scan. */
  readonly polarity: Polarity;
  /** Which of the tool's scans found it, from 0. */
  readonly scan: number;
  /** On a calibrated image. */
  readonly world?: InWorld<Point & { readonly distance: number }>;
}

/** What a tool scanned, and how. */
export interface Search {
  readonly image: Image;
  readonly layout: Layout;
  readonly settings: EdgeSettings;
  readonly doubts: Doubts;
}

// In levels of an 8-bit image.
const DEFAULT_CONTRAST = 40;

/** Throws unless the edge tools can read this image. */
export function checkScannable(caller: string, image: Image): void {
  checkImage(caller, image, { kinds: ["gray", "rgb", "binary", "labels"] });
}

/**
 * Throws if a search area lies wholly off the image. One that a transform carried off is no
 * mistake of the caller's: the part has left the picture, and nothing is found.
 */
export function checkOnImage(
  caller: string,
  image: Image,
  layout: Layout,
  options: EdgeOptions,
): void {
  const [x = -1, y = -1] = layout.vertices;
  if (options.transform || (x >= 0 && y >= 0 && x < image.width && y < image.height)) return;
  const { left, top, right, bottom } = extentOf(layout.area);
  if (right >= -0.5 && bottom >= -0.5 && left <= image.width - 0.5 && top <= image.height - 0.5)
    return;
  const span = (low: number, high: number): string => `${Math.round(low)} to ${Math.round(high)}`;
  throw new RangeError(
    `${caller}: the search area (x ${span(left, right)}, y ${span(top, bottom)}) lies off the ` +
      `${sizeText(image)} image; move it onto the image`,
  );
}

/** Says so if some scan leaves the picture. An edge there goes unseen, and the rim of fill looks like one. */
export function doubtScans(doubts: Doubts, image: Image, { vertices }: Layout): void {
  const { width, height, footprint } = image;
  for (let i = 0; i < vertices.length; i += 2) {
    const x = vertices[i] as number;
    const y = vertices[i + 1] as number;
    if (x < -1 || y < -1 || x > width || y > height) {
      doubts.add(
        "clipped",
        `the search area is partly off the ${sizeText(image)} image, where no edge can be seen; ` +
          "move it, or the camera",
      );
      return;
    }
    if (!footprint) continue;
    const pixel = {
      x: Math.min(Math.max(x, 0), width - 1),
      y: Math.min(Math.max(y, 0), height - 1),
    };
    if (!runsCover(footprint.runs, pixel)) {
      doubts.add("clipped", `the search area ${HOLDS_FILL}`);
      return;
    }
  }
}

// The pixels that the scans can read, with enough around them to tell a defect from a thin line.
function surroundingsOf({ width, height }: Image, layout: Layout): Runs {
  const margin = 8;
  const { left, top, right, bottom } = extentOf(layout.area);
  const [x, y] = [Math.floor(left) - margin, Math.floor(top) - margin];
  const size = { width: Math.ceil(right) + margin - x, height: Math.ceil(bottom) + margin - y };
  return rasterize({ type: "rect", x, y, ...size }, { x: 0, y: 0, width, height });
}

/** The image, or a copy without its hot and dead pixels if there are any around the scans. */
export function mendedAround(image: Image, layout: Layout, doubts: Doubts): Image {
  const strays = findStrays(image, surroundingsOf(image, layout));
  if (!strays) return image;
  doubts.add(
    "stray pixels",
    `${straysText(strays)} took the level of the pixels around; median(image) removes such pixels`,
  );
  return withoutStrays(image, strays);
}

// A deeper image may use any part of its range, so no one step suits them all. A hot pixel must not
// set that step, nor pass for an edge under a lower one.
function scaleTo(image: Image, layout: Layout, doubts: Doubts): [Image, number] {
  const peak = edgeKernels.scanPeak(image, layout);
  const likely = likelyValues(image, surroundingsOf(image, layout));
  const mended =
    peak > Math.max(...likely.map(Math.abs)) ? mendedAround(image, layout, doubts) : image;
  const highest = mended === image ? peak : edgeKernels.scanPeak(mended, layout);
  return [mended, Math.min(1e38, (DEFAULT_CONTRAST / 255) * highest)];
}

/** Fills in the defaults of checked options. */
export function planSearch(
  caller: string,
  image: Image,
  layout: Layout,
  options: EdgeOptions,
  select: EdgeSelection,
  doubts: Doubts = new Doubts(caller, options),
): Search {
  checkOnImage(caller, image, layout, options);
  doubtScans(doubts, image, layout);
  const { width = 4, steepness = 2, polarity = "any", subpixel = true } = options;
  const isScaled = options.minContrast === undefined && image.depth !== "u8";
  const [scanned, minContrast] = isScaled
    ? scaleTo(image, layout, doubts)
    : [image, options.minContrast ?? DEFAULT_CONTRAST];
  const settings = { minContrast, width, steepness, polarity, select, subpixel };
  return { image: scanned, layout, settings, doubts };
}

/** The positions of a search's edges, for tools that need no more. */
export function scanPoints({ image, layout, settings }: Search): Point[] {
  const found = edgeKernels.scanEdges(image, layout, settings);
  const points: Point[] = [];
  for (let i = 0; i < found.length; i += 5)
    points.push({ x: found[i + 1] ?? 0, y: found[i + 2] ?? 0 });
  return points;
}

/** Walks `distance` pixels along a scan, and gives the corners passed and the point reached. */
export function walk({ vertices, ends }: Layout, scan: number, distance: number): Point[] {
  const vertex = (i: number): Point => ({ x: vertices[2 * i] ?? 0, y: vertices[2 * i + 1] ?? 0 });
  const first = ends[scan - 1] ?? 0;
  const passed = [vertex(first)];
  for (let i = first + 1, left = distance; i < (ends[scan] ?? 0) && left > 0; i++) {
    const [a, b] = [vertex(i - 1), vertex(i)];
    const length = Math.hypot(b.x - a.x, b.y - a.y);
    const share = Math.min(1, left / length);
    passed.push({ x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share });
    left -= length;
  }
  return passed;
}

/** The same point of a scan with `world`, if the image is calibrated. */
export function located<Found extends Point & { readonly distance: number }>(
  { calibration }: Image,
  layout: Layout,
  scan: number,
  found: Found,
): Found & Pick<Edge, "world"> {
  if (calibration === undefined) return found;
  const trail = walk(layout, scan, found.distance).map((point) => calibration.toWorld(point));
  const steps = trail.map((p, i) =>
    Math.hypot(p.x - (trail[i - 1] ?? p).x, p.y - (trail[i - 1] ?? p).y),
  );
  const distance = steps.reduce((sum, step) => sum + step, 0);
  const { x, y, extrapolated } = calibration.toWorld(found);
  return { ...found, world: { unit: calibration.unit, x, y, distance, extrapolated } };
}

/** A search's edges, by scan and then by distance. */
export function scanEdges({ image, layout, settings, doubts }: Search): Edge[] {
  const { clipped } = doubts.fields;
  const found = edgeKernels.scanEdges(image, layout, settings);
  const edges: Edge[] = [];
  for (let i = 0; i < found.length; i += 5) {
    const [scan, step] = [found[i] ?? 0, found[i + 4] ?? 0];
    const edge: Edge = {
      x: found[i + 1] ?? 0,
      y: found[i + 2] ?? 0,
      distance: found[i + 3] ?? 0,
      contrast: Math.abs(step),
      polarity: step > 0 ? "rising" : "falling",
      scan,
    };
    edges.push(located(image, layout, scan, clipped ? { ...edge, clipped } : edge));
  }
  return edges;
}
