import type { Point } from "../roi/types.js";
import type { Segment } from "./vectors.js";
import type { InWorld } from "./world.js";

/** Where a line is. */
export interface LineShape extends Segment {
  /** From `start` to `end`. */
  readonly length: number;
  /** From `start` to `end`, in degrees counter-clockwise on screen. */
  readonly angle: number;
  /** `a x + b y + c = 0`, with `a² + b² = 1`. */
  readonly equation: { readonly a: number; readonly b: number; readonly c: number };
}

/** Where a circle is: `x, y` is its centre. */
export interface CircleShape extends Point {
  readonly radius: number;
  readonly diameter: number;
  readonly area: number;
  readonly perimeter: number;
}

/** Where an ellipse is: `x, y` is its centre. */
export interface EllipseShape extends Point {
  /** The length of the major axis. */
  readonly width: number;
  /** The length of the minor axis. */
  readonly height: number;
  /** Of the major axis, in degrees counter-clockwise on screen, in (-90, 90]. */
  readonly angle: number;
  readonly majorAxis: Segment;
  readonly minorAxis: Segment;
  readonly area: number;
  readonly perimeter: number;
}

/** The points behind a fit. */
export interface FitEvidence {
  /** The root mean square distance of `points` from the fit, in pixels. */
  readonly rms: number;
  /**
   * The standard error, in pixels, of the place on the outline that the points fix least well: the
   * end of a line, or the side opposite an arc. It takes the points' errors to be independent.
   */
  readonly uncertainty: number;
  /** Whether the points are too few, too close together or too scattered to trust the figure. */
  readonly poorlyDetermined: boolean;
  /** The points that were used. */
  readonly points: readonly Point[];
  /** The points that were left out as outliers. */
  readonly rejected: readonly Point[];
}

/** A line in pixels. It also serves as a region. */
export interface LineResult extends LineShape {
  readonly type: "line";
  /** On a calibrated image. */
  readonly world?: InWorld<LineShape>;
}

/** A fitted line, which spans the points that it used. */
export interface LineFit extends LineResult, FitEvidence {
  /** The mean squared distance of all points, rejected ones too, in pixels²; 0 is perfect. */
  readonly straightness: number;
  /** `1000 (1 - (rms / outlierDistance)²)`, and at least 0. */
  readonly score: number;
  /** Whether `score` reached `minScore`. */
  readonly valid: boolean;
  /** On a calibrated image, where the line is fitted in the world. */
  readonly world?: InWorld<LineShape & Pick<LineFit, "straightness" | "rms">>;
}

/** A fitted circle, in pixels. */
export interface CircleFit extends CircleShape, FitEvidence {
  /** The mean squared radial distance of all points, rejected ones too, in pixels²; 0 is perfect. */
  readonly roundness: number;
  /** On a calibrated image, where the circle is fitted in the world. */
  readonly world?: InWorld<CircleShape & Pick<CircleFit, "roundness" | "rms">>;
}

/** A fitted ellipse, in pixels. It also serves as a region. */
export interface EllipseFit extends EllipseShape, FitEvidence {
  readonly type: "oval";
  /** On a calibrated image. */
  readonly world?: InWorld<EllipseShape & Pick<EllipseFit, "rms">>;
}
