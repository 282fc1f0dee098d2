import * as v from "valibot";
import { check, checkOptions } from "../checks/check.js";
import { anyOf, listOf, number, oneOf, rule } from "../checks/rules.js";
import { centroidOf, minus } from "../geometry/vectors.js";
import { aPoint, coordinate } from "../roi/rules.js";
import type { Point } from "../roi/types.js";
import type { Calibration } from "./calibration.js";
import { learnCalibration, learningRegion, membership } from "./learn.js";
import { aSize, type ImageSize, type LearnCalibrationOptions, learnRules } from "./options.js";

/** A position in pixels whose place in the world is known. */
export interface KnownPoint extends Point {
  readonly world: Point;
}

/** The options of `learnPointCalibration`. */
export interface PointCalibrationOptions extends Omit<LearnCalibrationOptions, "origin"> {
  /**
   * The pixel that is 0, 0 in the world, or `"given"` to keep the points' own coordinates.
   * @defaultValue the point of lowest world x, then y
   */
  readonly origin?: Point | "given";
}

const CALLER = "learnPointCalibration";
const place = number(-1e15, 1e15).schema;
const aKnownPoint = rule(
  "{ x, y, world: { x, y } }",
  v.object({ x: coordinate.schema, y: coordinate.schema, world: v.object({ x: place, y: place }) }),
);

function withoutRepeats(points: readonly KnownPoint[]): KnownPoint[] {
  const byPixel = new Map<string, KnownPoint>();
  for (const point of points) {
    const pixel = `${point.x}, ${point.y}`;
    const { x, y } = (byPixel.get(pixel) ?? point).world;
    if (x !== point.world.x || y !== point.world.y) {
      throw new RangeError(
        `${CALLER}: pixel ${pixel} has two world positions, ${x}, ${y} and ` +
          `${point.world.x}, ${point.world.y}; remove the wrong one`,
      );
    }
    byPixel.set(pixel, point);
  }
  return [...byPixel.values()];
}

// Whether the world's y axis is counter-clockwise from its x axis on screen.
function isYUp(points: readonly KnownPoint[]): boolean {
  const [pixelMean, worldMean] = [centroidOf(points), centroidOf(points.map((p) => p.world))];
  const covariance = (a: keyof Point, b: keyof Point): number =>
    points.reduce((sum, p) => sum + minus(p, pixelMean)[a] * minus(p.world, worldMean)[b], 0);
  return covariance("x", "x") * covariance("y", "y") < covariance("x", "y") * covariance("y", "x");
}

/**
 * Learns a calibration from pixels whose world positions are known, such as the holes of a master
 * part or places that a robot has touched.
 *
 * @throws RangeError for too few points, collinear ones, or a pixel with two world positions.
 * @example
 * learnPointCalibration(image, [{ x: 102.4, y: 88.1, world: { x: 0, y: 0 } }, ...others]);
 */
export function learnPointCalibration(
  image: ImageSize,
  points: readonly KnownPoint[],
  options: PointCalibrationOptions = {},
): Calibration {
  check(CALLER, "image", image, aSize);
  check(CALLER, "points", points, listOf(aKnownPoint));
  checkOptions(CALLER, options, { ...learnRules, origin: anyOf(aPoint, oneOf(["given"])) });
  const roi = learningRegion(CALLER, options);
  const used = withoutRepeats(points).filter(membership(image, roi));
  const isUp = isYUp(used);
  const onPlane = ({ x, y }: Point): Point => ({ x, y: isUp ? 0 - y : y });
  const [lowest] = used.map((point) => point.world).sort((a, b) => a.x - b.x || a.y - b.y);
  const { origin, yAxis = isUp ? "up" : "down" } = options;
  return learnCalibration(
    CALLER,
    image,
    used.map(({ x, y, world }) => ({ x, y, plane: onPlane(world) })),
    origin === "given" || !lowest ? { x: 0, y: 0 } : onPlane(lowest),
    { ...options, origin: origin === "given" ? undefined : origin, yAxis },
    { roi },
  );
}
