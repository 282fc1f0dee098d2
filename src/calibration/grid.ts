import { checkOptions } from "../checks/check.js";
import { oneOf, range, required } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import { resolveArea } from "../image/area.js";
import { checkImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import { luminanceOf } from "../image/luminance.js";
import { Doubts } from "../result/doubts.js";
import { runsCover } from "../roi/runs.js";
import type { Point } from "../roi/types.js";
import type { Calibration } from "./calibration.js";
import { MAX_DOTS, upright } from "./lattice.js";
import { learnCalibration, learningRegion, membership } from "./learn.js";
import { aStep, type LearnCalibrationOptions, learnRules, stepOf } from "./options.js";
import { refineDots } from "./refine.js";
import { checkTarget, noGridError } from "./refusals.js";
import { type DotOptions, searchGrid } from "./search.js";

/** The options of `learnGridCalibration`. */
export interface GridCalibrationOptions extends LearnCalibrationOptions, DotOptions {
  /** From one dot's centre to the next, in `unit`: one number, or one along the rows and one down. */
  readonly pitch: number | Point;
}

const CALLER = "learnGridCalibration";

/**
 * Learns a calibration from a picture of a grid of round dots, lying where the parts will. It copes
 * with uneven light, missing dots and a grid that runs off the picture. The world's x axis follows
 * the rows, from the top-left dot.
 *
 * @throws Error if there is no grid of at least 3 by 3 dots, if the target is another (a chessboard,
 * ChArUco, hexagonal or staggered dots), or if its proportions contradict `pitch`.
 * @example
 * const calibration = learnGridCalibration(target, { pitch: 10, unit: "mm", model: "nonlinear" });
 */
export function learnGridCalibration(image: Image, options: GridCalibrationOptions): Calibration {
  checkImage(CALLER, image, { kinds: ["gray", "rgb", "binary"] });
  checkOptions(CALLER, options, {
    pitch: required(aStep),
    ...learnRules,
    dots: oneOf(["bright", "dark"]),
    range: range(),
  });
  const roi = learningRegion(CALLER, options);
  const area = resolveArea(CALLER, image, { roi });
  const gray = luminanceOf(CALLER, image);
  const isSearched = membership(image, roi);
  const found = searchGrid(gray, area, isSearched, options);
  if (found.dots.length > MAX_DOTS) {
    throw new RangeError(
      `${CALLER}: the grid has over ${counted(MAX_DOTS, "dot")}; use a coarser one, or a roi`,
    );
  }
  const lattice = upright(found.dots);
  const dots = refineDots(lattice);
  if (dots.length === 0) throw noGridError(gray, found.sightings);
  const pitch = stepOf(options.pitch);
  const isInView = (point: Point): boolean =>
    isSearched(point) && (!image.footprint || runsCover(image.footprint.runs, point));
  checkTarget(gray, lattice, pitch, isInView, new Doubts(CALLER, options));
  const first = dots.reduce((a, b) => (b.column + b.row < a.column + a.row ? b : a));
  const pairs = dots.map(({ x, y, column, row }) => ({
    x,
    y,
    plane: { x: (column - first.column) * pitch.x + 0, y: (row - first.row) * pitch.y + 0 },
  }));
  return learnCalibration(CALLER, image, pairs, { x: 0, y: 0 }, options, {
    pitch,
    roi,
    range: options.range,
  });
}
