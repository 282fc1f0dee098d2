import { advance, cross, minus, ZERO } from "../geometry/vectors.js";
import type { Point } from "../roi/types.js";
import { type Distortion, fitDistortion, shiftAt } from "./distortion.js";
import {
  depthAt,
  fitHomography,
  type Homography,
  invert,
  type Pair,
  project,
} from "./homography.js";
import { convexHull, Hull } from "./hull.js";

/** How a camera sees a plane whose y axis points down. */
export interface PlaneModel {
  /** From the plane to the pixels of a camera without distortion. */
  readonly homography: Homography;
  readonly distortion?: Distortion;
  /** The corners of the region in which the model was fitted, in pixels. */
  readonly hull: readonly Point[];
}

// In hulls: the distance over which the slope of an extrapolation changes.
const EASING = 0.1;

/** Converts between pixels and the plane of a model. */
export class PlaneMap {
  readonly hull: Hull;
  private readonly inverse: Homography;
  // A polynomial runs wild outside its points, so past this many hulls it goes on in a straight line.
  private readonly trusted: number;

  constructor(private readonly model: PlaneModel) {
    this.hull = new Hull(model.hull);
    this.inverse = invert(model.homography);
    this.trusted = 1 + Math.min(0.25, Math.max(0.1, 40 / this.hull.innerRadius));
  }

  toPlane(pixel: Point): Point {
    return project(this.inverse, this.undistort(pixel));
  }

  toPixel(plane: Point): Point {
    const ideal = project(this.model.homography, plane);
    return this.model.distortion ? this.distort(ideal) : ideal;
  }

  /** How far the plane is at a pixel, relative to the middle of the hull; negative past the horizon. */
  distanceAt(pixel: Point): number {
    return depthAt(this.inverse, this.hull.centre) / depthAt(this.inverse, this.undistort(pixel));
  }

  private undistort(pixel: Point): Point {
    const { distortion } = this.model;
    if (distortion === undefined) return pixel;
    const { trusted } = this;
    const reach = this.hull.reach(pixel);
    if (reach <= trusted) return advance(pixel, shiftAt(distortion, pixel.x, pixel.y));
    const { centre } = this.hull;
    const shiftAtReach = (hulls: number): Point => {
      const { x, y } = advance(centre, minus(pixel, centre), hulls / reach);
      return shiftAt(distortion, x, y);
    };
    // It leaves the rim without a kink, and eases to a slope from well inside, where the points are.
    const rim = shiftAtReach(trusted);
    const slope = (over: number): Point =>
      advance(ZERO, minus(rim, shiftAtReach(trusted - over)), 1 / over);
    const beyond = reach - trusted;
    const early = -EASING * Math.expm1(-beyond / EASING);
    return advance(advance(advance(pixel, rim), slope(1e-3), early), slope(0.3), beyond - early);
  }

  // Newton's method, halving any step that does not help.
  private distort(ideal: Point): Point {
    let pixel = ideal;
    let seen = this.undistort(pixel);
    const missOf = (point: Point): number =>
      Math.abs(point.x - ideal.x) + Math.abs(point.y - ideal.y);
    for (let round = 0; round < 40 && missOf(seen) > 1e-7; round++) {
      const right = minus(this.undistort({ x: pixel.x + 0.01, y: pixel.y }), seen);
      const below = minus(this.undistort({ x: pixel.x, y: pixel.y + 0.01 }), seen);
      const miss = minus(ideal, seen);
      const step = { x: cross(miss, below), y: cross(right, miss) };
      let stride = 0.01 / cross(right, below);
      for (let tries = 0; ; tries++, stride /= 2) {
        if (tries === 12) return pixel;
        const next = advance(pixel, step, stride);
        const nextSeen = this.undistort(next);
        if (!(missOf(nextSeen) < missOf(seen))) continue;
        pixel = next;
        seen = nextSeen;
        break;
      }
    }
    return pixel;
  }
}

/** Fits a model to enough pairs, or gives `undefined` if they fix none. */
export function fitPlane(pairs: readonly Pair[], isNonlinear: boolean): PlaneModel | undefined {
  const homography = fitHomography(pairs);
  if (homography === undefined) return undefined;
  const hull = convexHull(pairs);
  if (!isNonlinear) return { homography, hull };
  const distortion = fitDistortion(pairs, homography);
  return distortion && { homography, distortion, hull };
}
