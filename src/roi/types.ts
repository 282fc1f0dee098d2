/** A position in pixels. Pixel centres are at integers and y points down. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** The pixels `x <= column < x + width`, `y <= row < y + height`. */
export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** How a region is drawn. */
export interface RegionStyle {
  /** The CSS colour that it is drawn in. @defaultValue green */
  readonly color?: string;
}

/** One position, as a region. */
export interface PointRegion extends Point, RegionStyle {
  readonly type: "point";
}

/** A segment. Geometry functions treat it as the infinite line through both ends. */
export interface Line extends RegionStyle {
  readonly type: "line";
  readonly start: Point;
  readonly end: Point;
}

/** An upright rectangle. `x, y` is its top-left pixel, so its outline starts half a pixel before. */
export interface Rect extends Box, RegionStyle {
  readonly type: "rect";
}

/** A rectangle turned about its centre `x, y`. */
export interface RotatedRect extends Point, RegionStyle {
  readonly type: "rotatedRect";
  readonly width: number;
  readonly height: number;
  /** Degrees, counter-clockwise on screen. */
  readonly angle: number;
}

/** An ellipse about its centre `x, y`; `width` and `height` are its full axes. */
export interface Oval extends Point, RegionStyle {
  readonly type: "oval";
  readonly width: number;
  readonly height: number;
  /** Degrees, counter-clockwise on screen. */
  readonly angle: number;
}

/** A ring, or a sector of one, about its centre `x, y`. */
export interface Annulus extends Point, RegionStyle {
  readonly type: "annulus";
  /** Inner radius in pixels. */
  readonly inner: number;
  /** Outer radius in pixels. */
  readonly outer: number;
  /** Where the sector starts, in degrees counter-clockwise from the x axis. */
  readonly start: number;
  /** Where it ends: above `start`, by at most 360. */
  readonly end: number;
}

/** An open chain of segments. */
export interface Polyline extends RegionStyle {
  readonly type: "polyline";
  readonly points: readonly Point[];
}

/** A closed outline. It covers the pixels inside by the even-odd rule, and those on the outline. */
export interface Polygon extends RegionStyle {
  readonly type: "polygon";
  readonly points: readonly Point[];
  /** Outlines that are cut out of it. */
  readonly holes?: readonly (readonly Point[])[];
}

/** One shape of a region. */
export type Contour = PointRegion | Line | Rect | RotatedRect | Oval | Annulus | Polyline | Polygon;

/** Several contours in order. It covers their union. */
export interface ContourGroup {
  readonly type: "group";
  readonly contours: readonly Contour[];
}

/** A region of interest: plain data that survives `JSON.stringify`. */
export type Region = Contour | ContourGroup;

/** A pair of axes in the image. */
export interface CoordinateSystem {
  /** In pixels. */
  readonly origin: Point;
  /** Of the x axis, in degrees counter-clockwise on screen. */
  readonly angle: number;
  /** Where the y axis points when the angle is 0. */
  readonly yAxis: "up" | "down";
}

/** How a part has moved. A region drawn in `reference` is carried to `current`. */
export interface Transform {
  /** The part's axes in the image on which the regions were drawn. */
  readonly reference: CoordinateSystem;
  /** The part's axes in the image being measured. */
  readonly current: CoordinateSystem;
}
