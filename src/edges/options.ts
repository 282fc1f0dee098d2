import { flag, integer, number, oneOf } from "../checks/rules.js";
import type { StrictOptions } from "../result/doubts.js";
import { aTransform } from "../roi/rules.js";
import type { Transform } from "../roi/types.js";

/** Dark to light along the scan, or light to dark. */
export type Polarity = "rising" | "falling";

/** Which of a path's edges to keep. */
export type EdgeSelection = "all" | "first" | "last" | "firstAndLast" | "strongest";

/** The way across a rectangle. Directions turn with it. */
export type RakeDirection = "leftToRight" | "rightToLeft" | "topToBottom" | "bottomToTop";

/** What counts as an edge. */
export interface ContrastOptions extends StrictOptions {
  /**
   * The step in gray level that an edge has to exceed.
   * @defaultValue 40 on an 8-bit image; otherwise 40/255 of the highest level scanned, hot
   * pixels apart
   */
  readonly minContrast?: number;
  /** Pixels averaged on each side of an edge, 1 to 100. More withstand more noise. @defaultValue 4 */
  readonly width?: number;
  /** Pixels that the step itself takes, 1 to 100. Raise it for blurred edges. @defaultValue 2 */
  readonly steepness?: number;
  /** With `false`, edges lie on whole samples. @defaultValue true */
  readonly subpixel?: boolean;
  /** Moves the search area with the part. @defaultValue no movement */
  readonly transform?: Transform;
}

/** What counts as an edge, and of which sign. */
export interface EdgeOptions extends ContrastOptions {
  /** `"rising"` is dark to light along the scan. @defaultValue "any" */
  readonly polarity?: Polarity | "any";
}

/** The rules for {@link ContrastOptions}. */
export const contrastRules = {
  minContrast: number(0, 1e38),
  width: integer(1, 100),
  steepness: integer(1, 100),
  subpixel: flag,
  transform: aTransform,
  strict: flag,
};

/** The rules for {@link EdgeOptions}. */
export const edgeRules = { ...contrastRules, polarity: oneOf(["any", "rising", "falling"]) };

/** An {@link EdgeSelection}. */
export const aSelection = oneOf(["all", "first", "last", "firstAndLast", "strongest"]);

/** A selection of one edge a scan. */
export const aSingleSelection = oneOf(["first", "last", "strongest"]);

/** A {@link RakeDirection}. */
export const aRakeDirection = oneOf(["leftToRight", "rightToLeft", "topToBottom", "bottomToTop"]);

/** The way along a spoke. */
export const aSpokeDirection = oneOf(["inward", "outward"]);

/** The way along an arc. */
export const anArcDirection = oneOf(["counterclockwise", "clockwise"]);

/** The distance between scans, in pixels or degrees. */
export const aSpacing = number(0.01, 1e6);
