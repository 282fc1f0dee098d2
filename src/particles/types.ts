import type { InWorld } from "../geometry/world.js";
import type { Polygon } from "../roi/types.js";

/** What is measured on every particle. */
export interface BasicMeasurements {
  /** Its number in `label(binary)`, from 1, or its value in the label image that was measured. */
  readonly label: number;
  /** Its pixels, holes left out. */
  readonly area: number;
  /** Centre of mass. */
  readonly x: number;
  /** Centre of mass. */
  readonly y: number;
  /** Its first column. */
  readonly left: number;
  /** Its first row. */
  readonly top: number;
  /** Of its upright bounding box. */
  readonly width: number;
  /** Of its upright bounding box. */
  readonly height: number;
}

/** What is measured from a `source` image, under the particle's pixels. */
export interface GrayMeasurements {
  /** The mean gray level. */
  readonly grayMean: number;
  /** The standard deviation of the gray levels, dividing by N. */
  readonly grayDeviation: number;
  /** The lowest gray level. */
  readonly grayMin: number;
  /** The highest gray level. */
  readonly grayMax: number;
}

/** Sizes, angles and ratios that a calibrated image also gives in `world`. */
export interface ShapeMeasurements {
  /** The column after its last. */
  readonly right: number;
  /** The row after its last. */
  readonly bottom: number;
  /** The area of its holes, with any particles in them. */
  readonly holeArea: number;
  /** `area + holeArea`. */
  readonly filledArea: number;
  /** The area of the whole image. */
  readonly imageArea: number;
  /** `100 area / imageArea`. */
  readonly percentOfImage: number;
  /** `100 area / filledArea`. */
  readonly percentOfFilled: number;
  /** The length of its outer contour, with the pixel stairs smoothed. */
  readonly perimeter: number;
  /** The summed lengths of the contours of its holes. */
  readonly holePerimeter: number;
  /** The widest that calipers can span it. */
  readonly maxFeret: number;
  /** The direction of `maxFeret`, in degrees from 0 up to 180, counter-clockwise. */
  readonly maxFeretAngle: number;
  /** The narrowest that calipers can span it. */
  readonly minFeret: number;
  /** The direction of `minFeret`, in degrees from 0 up to 180, counter-clockwise. */
  readonly minFeretAngle: number;
  /** `maxFeret / minFeret`. */
  readonly aspectRatio: number;
  /** The mean chord at right angles to `maxFeret`: `area / maxFeret`. */
  readonly meanChord: number;
  /** `maxFeret / meanChord`. */
  readonly elongation: number;
  /** The minor axis of the ellipse of its area whose major axis is `maxFeret`. */
  readonly feretEllipseMinor: number;
  /** The area of its convex hull. */
  readonly convexArea: number;
  /** `area / convexArea`: 1 without dents or holes. */
  readonly solidity: number;
  /** Its axis of least inertia, in degrees from 0 up to 180, counter-clockwise; 0 if it has none. */
  readonly orientation: number;
  /** The full major axis of the ellipse with the same second moments. */
  readonly majorAxis: number;
  /** The full minor axis of the ellipse with the same second moments. */
  readonly minorAxis: number;
  /** Of the ellipse with the same second moments: 0 for a disc, towards 1 for a needle. */
  readonly eccentricity: number;
  /** The full major axis of the ellipse with the same area and perimeter. */
  readonly ellipseMajor: number;
  /** The full minor axis of the ellipse with the same area and perimeter. */
  readonly ellipseMinor: number;
  /** `ellipseMajor / ellipseMinor`. */
  readonly ellipseRatio: number;
  /** The long side of the rectangle with the same area and perimeter. */
  readonly rectLong: number;
  /** The short side of the rectangle with the same area and perimeter. */
  readonly rectShort: number;
  /** `rectLong / rectShort`. */
  readonly rectRatio: number;
  /** The diagonal of the rectangle with the same area and perimeter. */
  readonly rectDiagonal: number;
  /** The share of its bounding box that it fills. */
  readonly compactness: number;
  /** Its perimeter over that of the disc of its area: 1 for a disc, more for other shapes. */
  readonly heywood: number;
  /** `4π area / perimeter²`: 1 for a disc, less for other shapes. */
  readonly circularity: number;
  /** `area / perimeter`. */
  readonly hydraulicRadius: number;
  /** The diameter of the disc of its area. */
  readonly equivalentDiameter: number;
}

/** Counts and sums that have a meaning only on the pixel grid. */
export interface GridMeasurements {
  /** How many holes it encloses. */
  readonly holeCount: number;
  /** Whether it reaches the edge of the image, of `roi` or of a moved picture, and so may be cut off. */
  readonly touchesBorder: boolean;
  /** The length of its longest horizontal run of pixels. */
  readonly longestRun: number;
  /** The first column of that run. */
  readonly longestRunX: number;
  /** The row of that run. */
  readonly longestRunY: number;
  /** How many horizontal runs it has. */
  readonly horizontalRuns: number;
  /** How many vertical runs it has. */
  readonly verticalRuns: number;
  /** `area / horizontalRuns`. */
  readonly meanHorizontalRun: number;
  /** `area / verticalRuns`. */
  readonly meanVerticalRun: number;
  /** Σx over its pixels. */
  readonly sumX: number;
  /** Σy over its pixels. */
  readonly sumY: number;
  /** Σx² over its pixels. */
  readonly sumXX: number;
  /** Σy² over its pixels. */
  readonly sumYY: number;
  /** Σxy over its pixels. */
  readonly sumXY: number;
  /** Σx² about its centre. */
  readonly inertiaXX: number;
  /** Σy² about its centre. */
  readonly inertiaYY: number;
  /** Σxy about its centre. */
  readonly inertiaXY: number;
  /** `area² / (4π √(inertiaXX inertiaYY))`: 1 for a disc, NaN for a single row or column. */
  readonly typeFactor: number;
}

/** Everything that can be measured on a particle. Lengths are in pixels, and areas in pixel counts. */
export interface ParticleMeasurements
  extends BasicMeasurements,
    ShapeMeasurements,
    GridMeasurements,
    GrayMeasurements {
  /** A polygon through its boundary pixels, with holes. As a `roi` it covers just the particle. */
  readonly outline: Polygon;
}

/** The name of a measurement. */
export type Measurement = keyof ParticleMeasurements;

/** The measurements that `world` can hold. */
export type WorldMeasurement = Exclude<keyof BasicMeasurements, "label"> | keyof ShapeMeasurements;

/** A particle with the basic measurements and those named in `M`. */
export type Particle<M extends Measurement = never> = Pick<
  ParticleMeasurements,
  keyof BasicMeasurements | M
> & {
  /** On a calibrated image: the same measurements, taken on the outline mapped to the world. */
  readonly world?: InWorld<
    Pick<ParticleMeasurements, Extract<keyof BasicMeasurements | M, WorldMeasurement>>
  >;
};

/** How pixels join into particles. */
export interface ConnectivityOptions {
  /** With 8, pixels that share a corner are joined; with 4, only those that share a side. @defaultValue 8 */
  readonly connectivity?: 4 | 8;
}
