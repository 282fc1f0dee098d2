// The drawing tools. Both the kernel and the browser use this file.
import type { Contour } from "../roi/types.js";

/** A drawing tool. The freehand ones give a `polyline` and a `polygon`. */
export type RoiTool = Contour["type"] | "freehandLine" | "freehandRegion";

/** The region that a tool draws. */
export type DrawnBy<Tool extends RoiTool> = Extract<
  Contour,
  {
    readonly type: Tool extends "freehandLine"
      ? "polyline"
      : Tool extends "freehandRegion"
        ? "polygon"
        : Tool;
  }
>;

/** The type of region that each tool draws. */
export const TOOL_TYPES: { readonly [Tool in RoiTool]: DrawnBy<Tool>["type"] } = {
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
};

/** Every tool. */
export const TOOLS = Object.keys(TOOL_TYPES) as readonly RoiTool[];

/** The most points in a drawn region. */
export const MOST_POINTS = 20_000;
