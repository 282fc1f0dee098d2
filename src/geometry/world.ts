import * as v from "valibot";
import { type Rule, refined, rule } from "../checks/rules.js";
import { notice } from "../host/notice.js";
import type { WorldMapping } from "../image/calibration.js";
import { anImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import { presentationOf } from "../result/result.js";
import { aPoint } from "../roi/rules.js";
import type { Point } from "../roi/types.js";
import { cross, gap, minus, type Segment, xy, ZERO } from "./vectors.js";

/** What `world` holds: a result's own quantities, measured on the calibrated plane. */
export type InWorld<Quantities> = Quantities & {
  /** Of positions and lengths; areas are in its square. */
  readonly unit: string;
  /** True if a point behind it lies outside the calibrated region. */
  readonly extrapolated: boolean;
};

/** The image that plain points belong to. */
export interface GeometryOptions {
  /**
   * The result is drawn on this image, and has `world` if it is calibrated.
   * @defaultValue the image that an argument was measured on
   */
  readonly image?: Image;
}

/** The rules for {@link GeometryOptions}. */
export const geometryRules = { image: anImage };

/** Anything with two different ends. */
export const aSegment: Rule<Segment> = refined(
  rule("", v.object({ start: aPoint.schema, end: aPoint.schema })),
  "a line through two different points, such as line(a, b)",
  ({ start, end }) => gap(start, end) > 0,
);

// Whether the same pixel is the same place in both.
function haveOneFrame(a: Image, b: Image): boolean {
  if (a.width !== b.width || a.height !== b.height) return false;
  const [one, other] = [a.calibration, b.calibration];
  if (!one || !other) return one === other;
  const corners = [ZERO, { x: a.width, y: a.height }];
  return one === other || corners.every((at) => gap(one.toWorld(at), other.toWorld(at)) === 0);
}

/** The image named in the options, or else the one on which the first result among `inputs` shows. */
export function imageBehind(options: GeometryOptions, ...inputs: unknown[]): Image | undefined {
  if (options.image) return options.image;
  const [first, ...others] = inputs.flatMap(
    (input) => presentationOf(input)?.panels.find((panel) => panel.type === "picture")?.image ?? [],
  );
  if (first && others.some((other) => !haveOneFrame(first, other))) {
    notice(
      "These results come from images of different sizes or calibrations, and were combined as if " +
        "all were from the first; measure them on one image, or pass { image }",
    );
  }
  return first;
}

/** Labels world quantities. `pixels` are the image points that they were measured from. */
export function inWorld<Quantities>(
  mapping: WorldMapping,
  pixels: readonly Point[],
  quantities: Quantities,
): InWorld<Quantities> {
  const extrapolated = pixels.some((point) => mapping.toWorld(point).extrapolated);
  return { unit: mapping.unit, ...quantities, extrapolated };
}

/** Both ends in the world. */
export function segmentToWorld(mapping: WorldMapping, { start, end }: Segment): Segment {
  return { start: xy(mapping.toWorld(start)), end: xy(mapping.toWorld(end)) };
}

/** Both ends in pixels. */
export function segmentToPixels(mapping: WorldMapping, { start, end }: Segment): Segment {
  return { start: xy(mapping.toPixel(start)), end: xy(mapping.toPixel(end)) };
}

/** The side of a square with the world area of the pixel at a point. */
export function pixelSizeAt(mapping: WorldMapping, { x, y }: Point): number {
  const here = mapping.toWorld({ x, y });
  const [right, below] = [mapping.toWorld({ x: x + 1, y }), mapping.toWorld({ x, y: y + 1 })];
  return Math.sqrt(Math.abs(cross(minus(right, here), minus(below, here))));
}
