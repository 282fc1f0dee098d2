import * as v from "valibot";
import { number, oneOf, positive, type Rule, rule } from "../checks/rules.js";
import type { Point, Region, Transform } from "./types.js";

// Far beyond any image, yet small enough that squares and products stay exact.
const REACH = 2 ** 25;

/** A coordinate in pixels. */
export const coordinate: Rule<number> = number(-REACH, REACH);
/** A width, height or radius in pixels. */
export const extent: Rule<number> = positive(REACH);
/** A radius that may be 0. */
export const innerRadius: Rule<number> = number(0, REACH);
/** An angle in degrees. */
export const degrees: Rule<number> = number(-1e6, 1e6);

const xy = { x: coordinate.schema, y: coordinate.schema };
const sized = { ...xy, width: extent.schema, height: extent.schema };
const position = v.object(xy);
const chain = (least: number) => v.pipe(v.array(position), v.minLength(least));
const color = v.optional(v.string());

const contour = v.variant("type", [
  v.object({ type: v.literal("point"), ...xy, color }),
  v.object({ type: v.literal("line"), start: position, end: position, color }),
  v.object({ type: v.literal("rect"), ...sized, color }),
  v.object({ type: v.literal("rotatedRect"), ...sized, angle: degrees.schema, color }),
  v.object({ type: v.literal("oval"), ...sized, angle: degrees.schema, color }),
  v.pipe(
    v.object({
      type: v.literal("annulus"),
      ...xy,
      inner: innerRadius.schema,
      outer: extent.schema,
      start: degrees.schema,
      end: degrees.schema,
      color,
    }),
    v.check(
      ({ inner, outer, start, end }) => inner <= outer && start < end && end - start < 360.001,
    ),
  ),
  v.object({ type: v.literal("polyline"), points: chain(2), color }),
  v.object({
    type: v.literal("polygon"),
    points: chain(1),
    holes: v.optional(v.array(chain(1))),
    color,
  }),
]);

/** Anything with `x` and `y`. */
export const aPoint: Rule<Point> = rule("a point such as point(x, y)", position);

/** A well-formed region of any type. */
export const aRegion: Rule<Region> = rule(
  "a region such as rect(x, y, width, height)",
  v.union([contour, v.object({ type: v.literal("group"), contours: v.array(contour) })]),
);

/** A well-formed region of one of the given types. */
export function aRegionOf(...types: readonly Region["type"][]): Rule<Region> {
  const schema = v.pipe(
    aRegion.schema,
    v.check((region) => types.includes(region.type)),
  );
  return rule(`a region of type ${oneOf(types).expected}`, schema);
}

const system = v.object({
  origin: position,
  angle: degrees.schema,
  yAxis: v.picklist(["up", "down"]),
});

/** A reference and a current coordinate system. */
export const aTransform: Rule<Transform> = rule(
  "a transform: { reference, current }, each a coordinate system",
  v.object({ reference: system, current: system }),
);
