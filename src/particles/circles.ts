import { check, checkOptions } from "../checks/check.js";
import { checkRoomFor } from "../checks/memory.js";
import { number } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import type { InWorld } from "../geometry/world.js";
import { type AreaOptions, areaRules } from "../image/area.js";
import type { WorldMapping } from "../image/calibration.js";
import { anImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import { particleKernels } from "../native/particles.js";
import type { Mark } from "../result/marks.js";
import type { Presentation } from "../result/presentation.js";
import { resultList } from "../result/result.js";
import { offsetPoint } from "../roi/angles.js";
import { distanceMap } from "./distance.js";
import { surveyOf } from "./find.js";
import { extrapolationNote, MOST_NUMBERED, MOST_OUTLINED, pictureOf, unitOf } from "./present.js";
import { mappingOf, type Survey } from "./rows.js";
import { checkBinary, paintSet } from "./set.js";

/** The place and size of a disc. */
export interface DiscMeasurements {
  /** Its centre. */
  readonly x: number;
  /** Its centre. */
  readonly y: number;
  /** To the middle of the step between particle and background. */
  readonly radius: number;
  /** The part of its particle that is nearer to its centre than to another disc's. */
  readonly area: number;
}

/** One of the discs that particles are made of, in pixels. */
export interface Disc extends DiscMeasurements {
  /** On a calibrated image. The radius is the mean over the mapped outline. */
  readonly world?: InWorld<DiscMeasurements>;
}

/** Which discs to report. */
export interface FindCirclesOptions extends AreaOptions {
  /** In pixels, inclusive. @defaultValue 1 */
  readonly minRadius?: number;
  /** In pixels, inclusive. @defaultValue no limit */
  readonly maxRadius?: number;
  /** The picture that the binary image was made from, to show the discs on. @defaultValue none */
  readonly source?: Image;
}

const rules = { minRadius: number(0), maxRadius: number(0), source: anImage, ...areaRules };
const FIELDS = ["x", "y", "radius", "area"] as const;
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
  return {
    summary: counted(discs.length, "circle"),
    panels: [
      pictureOf(survey, discs.length <= MOST_OUTLINED ? discs.map(mark) : undefined),
      {
        type: "table",
        columns: [...inUnit, ...FIELDS.map((name) => ({ name, unit: unitOf(name, "px") }))],
        length: discs.length,
        row: (index) => [...cells(discs[index]?.world), ...cells(discs[index])],
        numbered: true,
      },
      ...extrapolationNote(discs.filter((disc) => disc.world?.extrapolated).length),
    ],
  };
}

/**
 * Takes the particles of a binary image as discs that may overlap, and finds each disc: the peaks
 * of the distance map, largest first, that lie in no larger disc. Centre and radius are then fitted
 * to the visible outline. Fill holes first.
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
  const distances = distanceMap(options.roi ? paintSet(caller, survey.set) : image);
  const numbers = particleKernels.findDiscs(survey.set, distances);
  const mapping = mappingOf(survey);
  checkRoomFor(caller, numbers.length / FIELDS.length, "circle", 300, "drop specks first");
  const discs: Disc[] = [];
  for (let i = 0; i < numbers.length; i += FIELDS.length) {
    const radius = numbers[i + 2] ?? 0;
    if (radius < minRadius || radius > maxRadius) continue;
    const disc = { x: numbers[i] ?? 0, y: numbers[i + 1] ?? 0, radius, area: numbers[i + 3] ?? 0 };
    discs.push(mapping ? { ...disc, world: inWorld(disc, mapping) } : disc);
  }
  discs.sort((a, b) => b.radius - a.radius);
  return resultList(discs, (shown) => presentDiscs(survey, shown));
}
