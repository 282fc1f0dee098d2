import * as v from "valibot";
import { anyOf, flag, number, oneOf, type Rule, refined, rule, text } from "../checks/rules.js";
import { side } from "../image/checks.js";
import type { StrictOptions } from "../result/doubts.js";
import { aPoint, aRegion, aTransform, degrees } from "../roi/rules.js";
import type { Point, Region, Transform } from "../roi/types.js";

/** Where the world's axes lie. */
export interface WorldAxesOptions {
  /**
   * The pixel that is 0, 0 in the world.
   * @defaultValue a grid's top-left dot; the point of lowest world x, then y; or pixel 0, 0
   */
  readonly origin?: Point;
  /**
   * Of the x axis, in degrees counter-clockwise from a grid's rows, the points' own x axis, or the
   * image's rows. @defaultValue 0
   */
  readonly angle?: number;
  /** Where y points when x points right. @defaultValue "down", or as given points have it */
  readonly yAxis?: "up" | "down";
}

/** What every way to calibrate takes. */
export interface CalibrationOptions extends WorldAxesOptions {
  /** The name of the world's unit, such as "µm" or "in". Nothing is converted. @defaultValue "mm" */
  readonly unit?: string;
}

/** What learning from a grid or from points takes. */
export interface LearnCalibrationOptions extends CalibrationOptions, StrictOptions {
  /**
   * `"perspective"` undoes a tilted camera and needs 4 points. `"nonlinear"` also undoes the lens,
   * and needs 20. @defaultValue "perspective"
   */
  readonly model?: "perspective" | "nonlinear";
  /** Points outside it are left out. @defaultValue the whole image */
  readonly roi?: Region;
  /** Moves `roi` with the target. @defaultValue no movement */
  readonly transform?: Transform;
}

/** An image, or just its size in pixels. */
export interface ImageSize {
  readonly width: number;
  readonly height: number;
}

/** An {@link ImageSize}. */
export const aSize: Rule = rule(
  "an image, or its { width, height }",
  v.object({ width: side.schema, height: side.schema }),
);

/** A length in the world. The bounds keep its powers within range. */
export const aLength: Rule<number> = number(1e-15, 1e15);

/** One length for both axes, or one for each. */
export const aStep: Rule = anyOf(
  aLength,
  rule("{ x, y } with one for each axis", v.object({ x: aLength.schema, y: aLength.schema })),
);

/** A checked {@link aStep} for each axis. */
export const stepOf = (step: number | Point): Point =>
  typeof step === "number" ? { x: step, y: step } : { x: step.x, y: step.y };

/** The name of a unit. */
export const aUnit: Rule<string> = refined(
  text,
  'a name of 1 to 24 characters, such as "mm"',
  (name) => /^\P{C}{1,24}$/u.test(name) && name.trim() !== "",
);

/** The rules for {@link WorldAxesOptions}. */
export const worldAxesRules = { origin: aPoint, angle: degrees, yAxis: oneOf(["up", "down"]) };

/** The rules for {@link LearnCalibrationOptions}. */
export const learnRules = {
  unit: aUnit,
  model: oneOf(["perspective", "nonlinear"]),
  ...worldAxesRules,
  roi: aRegion,
  transform: aTransform,
  strict: flag,
};
