import type { Area } from "../image/area.js";
import type { Depth } from "../image/formats.js";
import type { Image } from "../image/image.js";
import type { PicturePanel, Series } from "../result/panels.js";
import type { Histogram } from "./bins.js";

/** The picture on which something was measured, with its region. */
export function whereMeasured(image: Image, area: Area | undefined, label?: string): PicturePanel {
  const shape = area?.region;
  return {
    type: "picture",
    image,
    marks: shape ? [{ type: "shape", shape, role: "area", label }] : [],
  };
}

/** What the values that a measuring tool reads are called on an axis. */
export function valueLabel({ channels }: Image): string {
  return channels === 1 ? "Value" : "Luminance";
}

/** A histogram's bins, each drawn over the middle of the values that it holds. */
export function histogramSeries({ counts, start, binWidth }: Histogram, depth: Depth): Series {
  const first = depth === "f32" ? start : start - 0.5;
  return { style: "bars", x: counts.map((_, bin) => first + (bin + 0.5) * binWidth), y: counts };
}
