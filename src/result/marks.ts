import type { Image } from "../image/image.js";
import type { Box, Point, Region } from "../roi/types.js";

/** What a mark stands for, which picks its colour: areas green, results red, scans blue, edges yellow. */
export type Role = "area" | "result" | "scan" | "edge" | "rejected";

/** What all marks share. Positions are image pixels; sizes of strokes and text are screen pixels. */
export interface MarkStyle {
  /** @defaultValue "result" */
  readonly role?: Role;
  /** A CSS colour, in place of the role's. */
  readonly color?: string;
  /** @defaultValue 2 */
  readonly lineWidth?: number;
  /** The row of the result's table that this mark belongs to, from 0. */
  readonly row?: number;
}

/** A region's outline. */
export interface ShapeMark extends MarkStyle {
  readonly type: "shape";
  readonly shape: Region;
  /** @defaultValue false */
  readonly fill?: boolean;
  /** A short tag beside it, such as a number. */
  readonly label?: string;
}

/** A symbol at each of some points. */
export interface PointsMark extends MarkStyle {
  readonly type: "points";
  readonly points: readonly Point[];
  /** A name, or rows of a bit pattern. @defaultValue "cross" */
  readonly symbol?: "pixel" | "cross" | "dot" | readonly (readonly number[])[];
}

/** An arrow; with `heads: 2` and a label it is a dimension. */
export interface ArrowMark extends MarkStyle {
  readonly type: "arrow";
  readonly start: Point;
  readonly end: Point;
  /** @defaultValue 1 */
  readonly heads?: 1 | 2;
  readonly label?: string;
}

/** An arc of an oval about `x, y`, counter-clockwise in degrees. With a label it is an angle. */
export interface ArcMark extends MarkStyle, Point {
  readonly type: "arc";
  readonly width: number;
  readonly height: number;
  readonly start: number;
  readonly end: number;
  /** Draws the sector. @defaultValue false */
  readonly fill?: boolean;
  readonly label?: string;
}

/** Text anchored at `x, y`. */
export interface TextMark extends MarkStyle, Point {
  readonly type: "text";
  readonly text: string;
  /** @defaultValue "DejaVu Sans" */
  readonly font?: string;
  /** @defaultValue 14 */
  readonly size?: number;
  readonly bold?: boolean;
  readonly italic?: boolean;
  readonly underline?: boolean;
  readonly strikeout?: boolean;
  /** @defaultValue "left" */
  readonly align?: "left" | "center" | "right";
  /** @defaultValue "baseline" */
  readonly anchor?: "top" | "middle" | "baseline" | "bottom";
  /** A CSS colour behind the text. */
  readonly background?: string;
  /** Degrees, counter-clockwise. @defaultValue 0 */
  readonly angle?: number;
}

/** Another image, with its top-left pixel at `x, y`. */
export interface BitmapMark extends MarkStyle, Point {
  readonly type: "bitmap";
  readonly image: Image;
}

/** An SVG drawing fitted to a box. */
export interface SvgMark extends MarkStyle, Box {
  readonly type: "svg";
  readonly svg: string;
}

/** Something drawn over a picture, as plain data. */
export type Mark = ShapeMark | PointsMark | ArrowMark | ArcMark | TextMark | BitmapMark | SvgMark;
