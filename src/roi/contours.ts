// Apart from the constructors, whose checks need Node, so that the browser can use it.
import type { Contour, Region } from "./types.js";

/** The contours of a region: a group's members, or the region itself. */
export function contoursOf(region: Region): readonly Contour[] {
  return region.type === "group" ? region.contours : [region];
}
