import type { Image } from "../image/image.js";
import type { Box } from "../roi/types.js";
import type { Look } from "./look.js";
import type { Mark } from "./marks.js";

/** An image with its own overlay and further marks. */
export interface PicturePanel extends Look {
  readonly type: "picture";
  readonly image: Image;
  readonly marks?: readonly Mark[];
  readonly caption?: string;
  /** The part to show. @defaultValue all of it */
  readonly crop?: Box;
  /** It enlarges part of the picture before it, and is left out when results are shown together. */
  readonly isCloseUp?: boolean;
  /** @defaultValue true if the image is stretched or has a palette */
  readonly colorBar?: boolean;
  /** The long side on screen, in pixels. @defaultValue what suits the output */
  readonly size?: number;
}

/** One cell of a table. Numbers are formatted by their column. */
export type Cell = string | number | boolean | undefined;

/** A table's column. */
export interface Column {
  readonly name: string;
  readonly unit?: string;
  /** Digits after the point. @defaultValue up to six significant digits */
  readonly digits?: number;
}

/** A table. Rows are read on demand, so a long one costs only what is shown. */
export interface TablePanel {
  readonly type: "table";
  readonly columns: readonly Column[];
  readonly length: number;
  readonly row: (index: number) => readonly Cell[];
  /** Adds a first column that counts from 1, as the labels on the picture do. */
  readonly numbered?: boolean;
}

/** Values to chart. */
export interface Series {
  readonly style: "line" | "area" | "bars" | "dots";
  readonly name?: string;
  /** For bars, their centres. */
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** One CSS colour, or one for each bar or dot. */
  readonly color?: string | readonly string[];
}

/** A line across a chart, such as a threshold. */
export interface Guide {
  readonly axis: "x" | "y";
  readonly value: number;
  readonly label?: string;
}

/** An Observable Plot chart. */
export interface ChartPanel {
  readonly type: "chart";
  readonly series: readonly Series[];
  readonly xLabel: string;
  readonly yLabel: string;
  readonly guides?: readonly Guide[];
  readonly caption?: string;
}

/** Plain sentences, such as advice. */
export interface TextPanel {
  readonly type: "text";
  readonly lines: readonly string[];
}

/** One part of an output. */
export type Panel = PicturePanel | TablePanel | ChartPanel | TextPanel;
