import { type Area, shiftRuns } from "../image/area.js";
import { cropPixels } from "../image/extract.js";
import type { Image } from "../image/image.js";
import { luminanceOf } from "../image/luminance.js";
import type { Runs } from "../native/pixels.js";

/** An image, and the runs of it to measure unless all of it is meant. */
export type Part = readonly [image: Image, runs: Runs | undefined];

/** Colour is cut to the box around the area, so that only those pixels need converting. */
export function partOf(caller: string, image: Image, area: Area | undefined): Part {
  if (!area || area.pixels === 0 || image.kind !== "rgb") return [image, area?.runs];
  const { bounds, runs } = area;
  return [cropPixels(caller, image, bounds), shiftRuns(runs, -bounds.x, -bounds.y)];
}

/** The same, as a measuring tool sees it. */
export function grayPartOf(caller: string, image: Image, area: Area | undefined): Part {
  const [part, runs] = partOf(caller, image, area);
  return [luminanceOf(caller, part), runs];
}
