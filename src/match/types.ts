import type { Sensitivity } from "../color/spectrum-bins.js";
import type { AreaOptions } from "../image/area.js";
import type { Point } from "../roi/types.js";

/** `"any"`, or `[low, high]` pairs in degrees, such as `[[-15, 15], [165, 195]]`. */
export type AngleRanges = "any" | readonly (readonly number[])[];

/** Where and how strictly to look. A match lies wholly inside `roi`. */
export interface MatchOptions extends AreaOptions {
  /**
   * The turns to allow, counter-clockwise. They turn with `transform`. A part just outside them is
   * reported at the nearest end, with its score there. @defaultValue [[-4, 4]]
   */
  readonly angles?: AngleRanges;
  /** The lowest score accepted, 0 to 1000: write 800, not 0.8 or 80. @defaultValue 800 */
  readonly minScore?: number;
  /** How many of the best matches to give. @defaultValue all */
  readonly maxMatches?: number;
  /** The share of its area, 0 to 1, that a match may have in common with a better one. @defaultValue 0.5 */
  readonly maxOverlap?: number;
  /**
   * The least difference between a match's brightest and darkest pixel, in gray levels.
   * @defaultValue 10, or half the template's own if that is less; 0 for a colour pattern
   */
  readonly minContrast?: number;
  /**
   * Throws in place of a notice: for a `minScore` on another scale, a template that cannot fix a
   * position or is ruled by stray pixels, and a search that may miss parts. @defaultValue false
   */
  readonly strict?: boolean;
}

/** Options of `matchColorPattern`. */
export interface ColorMatchOptions extends MatchOptions {
  /**
   * What has to agree. `"color"` is colour location: it finds windows with the template's colours
   * in any arrangement, to a whole pixel and without an angle. @defaultValue "both"
   */
  readonly features?: "both" | "color" | "shape";
  /** Raise it to tell close hues apart. @defaultValue "low" */
  readonly sensitivity?: Sensitivity;
  /**
   * How coarsely colour is first looked for. Bolder ones count fewer pixels and only the main
   * colours. @defaultValue "conservative"
   */
  readonly strategy?: "conservative" | "balanced" | "aggressive" | "veryAggressive";
  /** Colour's share of the score, 0 to 1000. Shape has the rest. @defaultValue 500 */
  readonly colorWeight?: number;
}

/** Where a template lies. */
export interface Placement extends Point {
  /** Degrees, counter-clockwise on screen, in (-180, 180]. */
  readonly angle: number;
  /** The template's own top-left, top-right, bottom-right and bottom-left corner. */
  readonly corners: readonly [Point, Point, Point, Point];
}

/** One instance of a pattern. `x, y` is the template's centre, in pixels. */
export interface Match extends Placement {
  /** 1000 times the correlation of the template with the image at this pose. */
  readonly score: number;
  /** On a calibrated image: the same pose in world units, `extrapolated` if a corner is. */
  readonly world?: Placement & { readonly unit: string; readonly extrapolated: boolean };
  /** Why its pose or name may be wrong, such as an angle at the end of `angles`. Absent if there is no reason. */
  readonly warnings?: readonly string[];
}

/** One instance of a colour pattern. */
export interface ColorMatch extends Match {
  /** The two scores below, weighed by `colorWeight`; or the one that `features` names. */
  readonly score: number;
  /** How much of the template's colours is there, 0 to 1000. */
  readonly colorScore: number;
  /** The score that `matchPattern` would give; 0 in colour location. */
  readonly shapeScore: number;
}
