// Overlays as JSON. Whatever comes from a file is checked, since anyone can write one.
import * as v from "valibot";
import { side } from "../../image/checks.js";
import { CHANNELS, DEPTHS, DEPTHS_OF_KIND, KINDS } from "../../image/formats.js";
import { type Image, withParts } from "../../image/image.js";
import type { Mark } from "../../result/marks.js";
import { aPoint, aRegion, coordinate, degrees, extent } from "../../roi/rules.js";
import { blank, sampleBytes } from "../samples.js";
import { asBuffer } from "../source.js";

const planeFields = {
  width: side.schema,
  height: side.schema,
  kind: v.picklist(KINDS),
  depth: v.picklist(DEPTHS),
  pixels: v.string(),
};

const plane = v.pipe(
  v.object(planeFields),
  v.transform((stored) => ({ ...stored, pixels: Buffer.from(stored.pixels, "base64") })),
  v.check(
    ({ width, height, kind, depth, pixels }) =>
      DEPTHS_OF_KIND[kind].includes(depth) &&
      pixels.length === width * height * CHANNELS[kind] * sampleBytes(depth),
  ),
  v.transform((stored) => {
    const image = blank(stored, stored.kind, stored.depth);
    asBuffer(image.data).set(stored.pixels);
    return image;
  }),
);

function storePlane(image: Image): object {
  return { ...image.toJSON(), pixels: asBuffer(image.data).toString("base64") };
}

const [text, flag] = [v.optional(v.string()), v.optional(v.boolean())];
const size = v.optional(v.pipe(v.number(), v.minValue(0), v.maxValue(10_000)));
const choice = <T extends string | number>(...choices: T[]) => v.optional(v.picklist(choices));
const style = {
  role: choice("area", "result", "scan", "edge", "rejected"),
  color: text,
  lineWidth: size,
  row: v.optional(v.number()),
};
const placed = { ...style, x: coordinate.schema, y: coordinate.schema };
const boxed = { ...placed, width: extent.schema, height: extent.schema };

const drawnMark = v.variant("type", [
  v.object({ type: v.literal("shape"), ...style, shape: aRegion.schema, fill: flag, label: text }),
  v.object({
    type: v.literal("points"),
    ...style,
    points: v.array(aPoint.schema),
    symbol: v.optional(
      v.union([v.picklist(["pixel", "cross", "dot"]), v.array(v.array(v.number()))]),
    ),
  }),
  v.object({
    type: v.literal("arrow"),
    ...style,
    start: aPoint.schema,
    end: aPoint.schema,
    heads: choice(1, 2),
    label: text,
  }),
  v.object({
    type: v.literal("arc"),
    ...boxed,
    start: degrees.schema,
    end: degrees.schema,
    fill: flag,
    label: text,
  }),
  v.object({
    type: v.literal("text"),
    ...placed,
    text: v.string(),
    font: text,
    size,
    bold: flag,
    italic: flag,
    underline: flag,
    strikeout: flag,
    align: choice("left", "center", "right"),
    anchor: choice("top", "middle", "baseline", "bottom"),
    background: text,
    angle: v.optional(degrees.schema),
  }),
  v.object({ type: v.literal("svg"), ...boxed, svg: v.string() }),
]);

const bitmapMark = v.pipe(
  v.object({ type: v.literal("bitmap"), ...placed, image: plane, alpha: v.optional(plane) }),
  v.check(
    ({ image, alpha }) =>
      !alpha ||
      (alpha.channels === 1 && alpha.width === image.width && alpha.height === image.height),
  ),
  v.transform(({ image, alpha, ...mark }) => ({ ...mark, image: withParts(image, { alpha }) })),
);

/** Checks a stored mark, and gives the mark. */
export const storedMark: v.GenericSchema<unknown, Mark> = v.union([drawnMark, bitmapMark]);

/** A mark as plain data, a bitmap's pixels included. */
export function storeMark(mark: Mark): object {
  if (mark.type !== "bitmap") return mark;
  const { alpha } = mark.image;
  return { ...mark, image: storePlane(mark.image), alpha: alpha && storePlane(alpha) };
}
