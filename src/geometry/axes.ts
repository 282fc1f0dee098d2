import { check, checkOptions } from "../checks/check.js";
import { listOf, oneOf, refined } from "../checks/rules.js";
import { worldAngle } from "../image/calibration.js";
import type { Image } from "../image/image.js";
import type { Clippable, Doubts } from "../result/doubts.js";
import type { Mark } from "../result/marks.js";
import { result } from "../result/result.js";
import { offsetPoint, wrapAngle } from "../roi/angles.js";
import { aPoint } from "../roi/rules.js";
import type { CoordinateSystem, Point } from "../roi/types.js";
import { perpendicular } from "./dimensions.js";
import { positionText, quantityTable, quantityText, report } from "./report.js";
import { angleOf, gap, type Segment, xy } from "./vectors.js";
import {
  type GeometryOptions,
  geometryRules,
  type InWorld,
  imageBehind,
  inWorld,
} from "./world.js";

/**
 * A part's axes. Keep those of one image as `reference`; then `{ reference, current }` is the
 * `transform` that carries regions to the part in another.
 */
export interface Axes extends CoordinateSystem, Clippable {
  /** The end of the x axis as it is drawn, in pixels. */
  readonly xEnd: Point;
  /** The end of the y axis as it is drawn, in pixels. */
  readonly yEnd: Point;
  /** On a calibrated image. */
  readonly world?: InWorld<{ readonly origin: Point; readonly angle: number }>;
}

/** The direction of a part's y axis. */
export interface AxesOptions {
  /** Where it points when the x axis points right. @defaultValue "up" */
  readonly yAxis?: "up" | "down";
}

/** The options of `coordinateSystem`. */
export interface CoordinateSystemOptions extends AxesOptions, GeometryOptions {}

/** The rules for {@link AxesOptions}. */
export const axesRules = { yAxis: oneOf(["up", "down"]) };

/** Two labelled arrows. */
export function axesMarks(origin: Point, xEnd: Point, yEnd: Point): Mark[] {
  return [
    { type: "arrow", start: origin, end: xEnd, label: "x" },
    { type: "arrow", start: origin, end: yEnd, label: "y" },
  ];
}

/** What a coordinate system was made from. */
export interface Datum {
  readonly origin: Point;
  /** Two pixels on a line of the part. */
  readonly line: Segment;
  /** From that line to the x axis, in degrees. */
  readonly turn: number;
  readonly yAxis: "up" | "down";
  /** About the edges that it was found from. */
  readonly doubts?: Doubts;
}

/** Axes that show themselves on top of `evidence`. */
export function axesResult(
  { origin, line, turn, yAxis, doubts }: Datum,
  image: Image | undefined,
  evidence: () => readonly Mark[],
): Axes {
  const angle = wrapAngle(angleOf(line) + turn);
  const length = Math.max(20, gap(line.start, line.end) / 2);
  const xEnd = offsetPoint(origin, angle, length, 0);
  const yEnd = offsetPoint(origin, angle, 0, yAxis === "up" ? -length : length);
  const mapping = image?.calibration;
  const world =
    mapping &&
    inWorld(mapping, [origin], {
      origin: xy(mapping.toWorld(origin)),
      angle: wrapAngle(
        worldAngle(mapping, mapping.toWorld(line.start), mapping.toWorld(line.end)) + turn,
      ),
    });
  return result<Axes>(
    { origin: xy(origin), angle, yAxis, xEnd, yEnd, ...(world && { world }), ...doubts?.fields },
    (value) => {
      const pose = { ...xy(origin), angle, world: world && { ...world, ...world.origin } };
      const shown = report(
        value,
        `Coordinate system at ${positionText(pose)}, turned ${quantityText(pose, "angle")}`,
        image,
        [...evidence(), ...axesMarks(value.origin, xEnd, yEnd)],
        quantityTable(pose, ["x", "y", "angle"]),
      );
      return doubts?.shownWith(shown) ?? shown;
    },
  );
}

/**
 * Makes a coordinate system from two or three points, such as the centres of holes. The x axis runs
 * from the first to the second. The origin is the first, or the foot of the third on that axis.
 *
 * @example
 * const transform = { reference, current: coordinateSystem([leftHole, rightHole]) };
 */
export function coordinateSystem(
  points: readonly Point[],
  options: CoordinateSystemOptions = {},
): Axes {
  check(
    "coordinateSystem",
    "points",
    points,
    refined(listOf(aPoint, 2), "a list of 2 or 3 points", (list) => list.length <= 3),
  );
  checkOptions("coordinateSystem", options, { ...axesRules, ...geometryRules });
  const [start, end, third] = points.map(xy);
  if (!start || !end || gap(start, end) === 0) {
    throw new RangeError(
      "coordinateSystem: the first two points coincide; give two that lie apart on the x axis",
    );
  }
  const [image, line] = [imageBehind(options, ...points), { start, end }];
  const origin = third ? perpendicular(third, line, { image }).end : start;
  const marks: Mark[] = [{ type: "points", points: points.map(xy), role: "edge" }];
  return axesResult({ origin, line, turn: 0, yAxis: options.yAxis ?? "up" }, image, () => marks);
}
