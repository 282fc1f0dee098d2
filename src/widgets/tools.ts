// The drawing tools. Both the kernel and the browser use this file.
import type { Contour } from "../roi/types.js";

/** The type of region that each tool draws. */
export const TOOL_TYPES = {
  point: "point",
  line: "line",
  rect: "rect",
  rotatedRect: "rotatedRect",
  oval: "oval",
  annulus: "annulus",
  polyline: "polyline",
  polygon: "polygon",
  freehandLine: "polyline",
  freehandRegion: "polygon",
} as const satisfies Record<string, Contour["type"]>;

/** A drawing tool. The freehand ones give a `polyline` and a `polygon`. */
export type RoiTool = keyof typeof TOOL_TYPES;

/** Every tool. */
export const TOOLS = Object.keys(TOOL_TYPES) as readonly RoiTool[];

/** The most points in a drawn region. */
export const MOST_POINTS = 20_000;
