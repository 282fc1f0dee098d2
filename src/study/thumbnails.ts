import type { Image } from "../image/image.js";
import { withParts } from "../image/image.js";
import { resize } from "../image/resize.js";
import type { Mark } from "../result/marks.js";
import type { PicturePanel } from "../result/panels.js";
import { presentationOf } from "../result/result.js";
import { samplesWithin, withoutOutliers } from "../result/stretch.js";
import { isRecord } from "../runtime/values.js";

const LONG_SIDE = 320;
const MOST_MARKS = 500;
const LENGTHS = ["width", "height", "inner", "outer"];

function shrunk(value: unknown, key: string, scale: number): unknown {
  if (Array.isArray(value)) return value.map((item) => shrunk(item, "", scale));
  if (isRecord(value)) {
    // Labels would hide a picture this small, and rows point into another table.
    const kept = Object.entries(value).filter(([name]) => name !== "label" && name !== "row");
    return Object.fromEntries(kept.map(([name, item]) => [name, shrunk(item, name, scale)]));
  }
  if (typeof value !== "number") return value;
  if (key === "x" || key === "y") return (value + 0.5) * scale - 0.5;
  return LENGTHS.includes(key) ? value * scale : value;
}

function marksOf(returned: unknown, image: Image): Mark[] {
  const whole = presentationOf(returned);
  const parts =
    whole || !isRecord(returned) ? [whole] : Object.values(returned).map(presentationOf);
  return parts
    .flatMap((part) => part?.panels ?? [])
    .flatMap((panel) => {
      const fits = panel.type === "picture" && panel.image.width === image.width;
      return fits && panel.image.height === image.height ? (panel.marks ?? []) : [];
    })
    .filter(
      ({ type }) => type === "shape" || type === "points" || type === "arrow" || type === "arc",
    );
}

// Taken before shrinking, or outliers would be reported with the thumbnail's values and places.
function rangeOf(image: Image): PicturePanel["range"] {
  if (image.depth === "u8" || (image.kind !== "gray" && image.kind !== "rgb")) return undefined;
  const extremes = samplesWithin(image);
  const { low, high } = withoutOutliers(image, extremes.low, extremes.high);
  return low < high ? [low, high] : undefined;
}

/** A small copy of an image, with the marks of the results that its inspection returned. */
export function thumbnailOf(image: Image, returned?: unknown): PicturePanel {
  const scale = Math.min(1, LONG_SIDE / Math.max(image.width, image.height));
  const side = (length: number): number => Math.max(1, Math.round(length * scale));
  const averages = image.kind === "gray" || image.kind === "rgb";
  const small = resize(withParts(image, { overlay: [] }), {
    width: side(image.width),
    height: side(image.height),
    ...(averages && { interpolation: "area" }),
  });
  const all = marksOf(returned, image);
  const marks = all.slice(0, MOST_MARKS).map((mark) => ({
    ...(shrunk(mark, "", scale) as Mark),
    lineWidth: 1.5,
  }));
  const caption = all.length > MOST_MARKS ? `${MOST_MARKS} of ${all.length} marks` : undefined;
  return { type: "picture", image: small, marks, range: rangeOf(image), colorBar: false, caption };
}
