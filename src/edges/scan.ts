import { sizeText } from "../checks/wording.js";
import type { InWorld } from "../geometry/world.js";
import { checkImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import { type EdgeSettings, edgeKernels } from "../native/edges.js";
import { extentOf } from "../roi/outline.js";
import type { Point } from "../roi/types.js";
import type { Layout } from "./layouts.js";
import type { EdgeOptions, EdgeSelection, Polarity } from "./options.js";

/** A step in gray level at `x, y`, in pixels. */
export interface Edge extends Point {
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
}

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

/** Fills in the defaults of checked options. */
export function planSearch(
  caller: string,
  image: Image,
  layout: Layout,
  options: EdgeOptions,
  select: EdgeSelection,
): Search {
  checkOnImage(caller, image, layout, options);
  const { width = 4, steepness = 2, polarity = "any", subpixel = true } = options;
  // A deeper image may use any part of its range, so no one step suits them all.
  const minContrast =
    options.minContrast ??
    (image.depth === "u8" ? 40 : Math.min(1e38, (40 / 255) * edgeKernels.scanPeak(image, layout)));
  return { image, layout, settings: { minContrast, width, steepness, polarity, select, subpixel } };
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
export function scanEdges({ image, layout, settings }: Search): Edge[] {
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
    edges.push(located(image, layout, scan, edge));
  }
  return edges;
}
