// What a stage in the kernel and its views in the browser say to each other.
import type { DrawableMark, StampMark } from "../display/draw/marks.js";
import type { Viewport } from "../display/draw/viewport.js";
import type { PaletteName } from "../result/look.js";
import type { Extent } from "../roi/outline.js";
import type { Box } from "../roi/types.js";

/** What the user has changed about how values become colours. */
export interface Adjustment {
  readonly palette?: PaletteName;
  readonly range?: readonly [number, number];
}

/** What one canvas has on screen. Its sizes are CSS pixels. */
export interface FrameRequest extends Viewport, Adjustment {
  /** The picture's position among the scene's parts. */
  readonly part: number;
  readonly width: number;
  readonly height: number;
  /** Device pixels in a CSS pixel. */
  readonly ratio: number;
}

/** Pixels on their way. */
export interface Bitmap {
  readonly format: "image/jpeg" | "image/png" | "rgba";
  readonly width: number;
  readonly height: number;
  readonly bytes: Uint8Array;
}

/** A mark on its way, with the part of the image that it covers. */
export type SentMark = { readonly extent: Extent } & (
  | Exclude<DrawableMark, StampMark>
  | (Omit<StampMark, "source"> & { readonly bitmap: Bitmap })
);

/** The part of a picture that is on screen. */
export interface Frame {
  readonly request: FrameRequest;
  /** That of its scene. */
  readonly version: number;
  readonly bitmap: Bitmap;
  /** What the bitmap covers, in image pixels from the image's top-left corner. */
  readonly box: Box;
  readonly marks: readonly SentMark[];
  /** How many of the marks on screen are not drawn, as there are too many. */
  readonly undrawn: number;
  /** The values that take the first and the last colour, and a few colours in between. */
  readonly range: readonly [number, number];
  readonly colors: readonly string[];
}

/** A picture, whose pixels come in frames. */
export interface PicturePart {
  readonly type: "picture";
  readonly width: number;
  readonly height: number;
  /** What "Fit" shows. */
  readonly home: Box;
  readonly caption?: string;
  readonly description: string;
  readonly takesPalette: boolean;
  readonly takesRange: boolean;
  /** It is stretched or has a palette. */
  readonly needsColorBar: boolean;
  /** What was last on screen, drawn ahead so that no view has to ask. */
  readonly frame?: Frame;
}

/** Some rows of a table, as text. */
export interface TablePart {
  readonly type: "table";
  readonly header: readonly string[];
  readonly numeric: readonly boolean[];
  readonly length: number;
  readonly start: number;
  readonly rows: readonly (readonly string[])[];
}

/** One part of a scene. */
export type Part =
  | PicturePart
  | TablePart
  | { readonly type: "chart"; readonly svg: string; readonly caption?: string }
  | { readonly type: "text"; readonly lines: readonly string[] };

/** All that a stage shows. */
export interface Scene {
  readonly version: number;
  readonly summary: string;
  readonly parts: readonly Part[];
}

/** The values along a line, for each channel. A gap comes as `null`. */
export interface Profile {
  readonly channels: readonly (readonly (number | null)[])[];
  readonly length: string;
  /** The extremes of every pixel on the line, and what is left out of them, in words. */
  readonly span: string;
}

/** Rows in a page of a table. */
export const PAGE_ROWS = 50;
