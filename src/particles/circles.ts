import { at } from "../checks/at.js";
import { check, checkOptions } from "../checks/check.js";
import { checkRoomFor } from "../checks/memory.js";
import { flag, number } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import type { InWorld } from "../geometry/world.js";
import type { WorldMapping } from "../image/calibration.js";
import { anImage } from "../image/checks.js";
import { type MeasureOptions, measureRules } from "../image/coverage.js";
import type { Image } from "../image/image.js";
import type { Clippable } from "../result/doubts.js";
import type { Mark } from "../result/marks.js";
import type { Presentation } from "../result/presentation.js";
import { resultList } from "../result/result.js";
import { offsetPoint } from "../roi/angles.js";
import { discsOf } from "./discs.js";
import { surveyOf } from "./find.js";
import { extrapolationNote, MOST_NUMBERED, MOST_OUTLINED, pictureOf, unitOf } from "./present.js";
import { mappingOf, type Survey } from "./rows.js";
import { checkBinary } from "./set.js";

/** The place and size of a disc. */
export interface DiscMeasurements {
  /** Its centre. */
  readonly x: number;
  /** Its centre. */
  readonly y: number;
  /** To the middle of the step between particle and background. */
  readonly radius: number;
  /** The part of its particle, as far as it is in view, that is nearer to its centre than to another disc's. */
  readonly area: number;
}

/** One of the discs that particles are made of, in pixels. */
export interface Disc extends DiscMeasurements, Clippable {
  /** On a calibrated image. The radius is the mean over the mapped outline. */
  readonly world?: InWorld<DiscMeasurements>;
}

/** Which discs to report. */
export interface FindCirclesOptions extends MeasureOptions {
  /** In pixels, inclusive. @defaultValue 1 */
  readonly minRadius?: number;
  /** In pixels, inclusive. @defaultValue no limit */
  readonly maxRadius?: number;
  /**
   * Leaves out discs that the edge of the image or of `roi` cuts.
   * @defaultValue they are kept and marked `clipped`, with a notice
   */
  readonly rejectBorder?: boolean;
  /** The picture that the binary image was made from, to show the discs on. @defaultValue none */
  readonly source?: Image;
}

const rules = {
  minRadius: number(0),
  maxRadius: number(0),
  rejectBorder: flag,
  source: anImage,
  ...measureRules,
};
const FIELDS = ["x", "y", "radius", "area"] as const;
const NUMBERS_PER_DISC = FIELDS.length + 1;
const SPOKES = 16;

function inWorld(disc: Disc, mapping: WorldMapping): Disc["world"] {
  const { x, y } = mapping.toWorld(disc);
  const rim = Array.from({ length: SPOKES }, (_, i) =>
    mapping.toWorld(offsetPoint(disc, (360 * i) / SPOKES, disc.radius, 0)),
  );
  let [radius, sectors] = [0, 0];
  for (const [i, a] of rim.entries()) {
    const b = rim.at(i - 1) ?? a;
    radius += Math.hypot(a.x - x, a.y - y) / SPOKES;
    sectors += (a.x - x) * (b.y - y) - (a.y - y) * (b.x - x);
  }
  const unmapped = SPOKES * disc.radius ** 2 * Math.sin((2 * Math.PI) / SPOKES);
  const area = (disc.area * Math.abs(sectors)) / unmapped;
  const extrapolated = rim.some((point) => point.extrapolated);
  return Object.freeze({ unit: mapping.unit, x, y, radius, area, extrapolated });
}

function presentDiscs(survey: Survey, discs: readonly Disc[]): Presentation {
  const mark = ({ x, y, radius }: Disc, row: number): Mark => ({
    type: "shape",
    shape: { type: "oval", x, y, width: 2 * radius, height: 2 * radius, angle: 0 },
    lineWidth: 1.5,
    row,
    label: discs.length <= MOST_NUMBERED ? `${row + 1}` : undefined,
  });
  const unit = mappingOf(survey)?.unit;
  const inUnit = unit ? FIELDS.map((f) => ({ name: `world.${f}`, unit: unitOf(f, unit) })) : [];
  const cells = (from?: DiscMeasurements) => (from ? FIELDS.map((field) => from[field]) : []);
  const cut = discs.filter((disc) => disc.clipped).length;
  return {
    summary: counted(discs.length, "circle"),
    panels: [
      pictureOf(survey, discs.length <= MOST_OUTLINED ? discs.map(mark) : undefined),
      {
        type: "table",
        columns: [
          ...inUnit,
          ...FIELDS.map((name) => ({ name, unit: unitOf(name, "px") })),
          ...(cut > 0 ? [{ name: "clipped" }] : []),
        ],
        length: discs.length,
        row: (index) => [
          ...cells(discs[index]?.world),
          ...cells(discs[index]),
          ...(cut > 0 ? [discs[index]?.clipped ?? false] : []),
        ],
        numbered: true,
      },
      ...extrapolationNote(discs.filter((disc) => disc.world?.extrapolated).length),
    ],
  };
}

/**
 * Takes the particles of a binary image as discs that may overlap, and finds each disc: the peaks
 * of the distance map, largest first, that lie in no larger disc. Centre and radius are then fitted
 * to the visible outline, which the edge of the image or of `roi` is no part of: the centre of a cut
 * disc may lie outside. Fill holes first.
 *
 * @returns The discs, largest first.
 * @example
 * findCircles(fillHoles(binary), { minRadius: 8, source: photo });
 */
export function findCircles(image: Image, options: FindCirclesOptions = {}): Disc[] {
  const caller = "findCircles";
  checkBinary(caller, image);
  checkOptions(caller, options, rules);
  const { minRadius = 1, maxRadius = Number.MAX_VALUE } = options;
  if (options.maxRadius !== undefined) check(caller, "maxRadius", maxRadius, number(minRadius));
  const survey = surveyOf(caller, image, options);
  const numbers = discsOf(caller, survey.set);
  const mapping = mappingOf(survey);
  checkRoomFor(caller, numbers.length / NUMBERS_PER_DISC, "circle", 300, "drop specks first");
  const discs: Disc[] = [];
  for (let i = 0; i < numbers.length; i += NUMBERS_PER_DISC) {
    const radius = at(numbers, i + 2);
    const isCut = at(numbers, i + 4) > 0;
    if (radius < minRadius || radius > maxRadius || (isCut && options.rejectBorder)) continue;
    const seen = { x: at(numbers, i), y: at(numbers, i + 1), radius, area: at(numbers, i + 3) };
    const disc: Disc = isCut ? { ...seen, clipped: true } : seen;
    discs.push(mapping ? { ...disc, world: inWorld(disc, mapping) } : disc);
  }
  if (options.rejectBorder === undefined && discs.some((disc) => disc.clipped)) {
    survey.doubts.add(
      "cut off",
      "the edge of the picture or of roi cuts a disc, so it is marked clipped and fitted to the arc " +
        "in view; pass rejectBorder: true to leave such discs out, or false to keep them",
    );
  }
  discs.sort((a, b) => b.radius - a.radius);
  return resultList(discs, (shown) => survey.doubts.shownWith(presentDiscs(survey, shown)));
}
