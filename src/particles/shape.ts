import { checkOptions } from "../checks/check.js";
import { flag, number } from "../checks/rules.js";
import { worldAngle } from "../image/calibration.js";
import type { Image } from "../image/image.js";
import { particleKernels } from "../native/particles.js";
import type { Clippable } from "../result/doubts.js";
import { offsetPoint, wrapAngle } from "../roi/angles.js";
import { pixelColumns } from "./columns.js";
import { type FindParticlesOptions, findRules, surveyOf } from "./find.js";
import { particleList } from "./list.js";
import { mappingOf, measureRows, type Row } from "./rows.js";
import {
  borderContacts,
  checkBinary,
  checkSegmented,
  findSet,
  type ParticleSet,
  subset,
} from "./set.js";
import type { Measurement, Particle } from "./types.js";

/** How alike a particle has to be. */
export interface MatchShapeOptions<M extends Measurement = Measurement>
  extends FindParticlesOptions<M> {
  /** Accepts any size. Otherwise lengths must be within 10% of the template's. @defaultValue true */
  readonly scaleInvariant?: boolean;
  /**
   * The greatest mean distance between the outlines, as a share of the root of the area, from 0 to
   * 1. @defaultValue 0.03
   */
  readonly tolerance?: number;
  /**
   * Leaves out particles that touch the edge of the image or of `roi`, whose true shape is unknown.
   * @defaultValue they are matched as they are seen, with a notice
   */
  readonly rejectBorder?: boolean;
}

/** A particle that is shaped like a template. */
export type ShapeMatch<M extends Measurement = never> = Particle<M> &
  Clippable & {
    /** `1000 (1 - d)`, where d is the distance that `tolerance` limits. */
    readonly score: number;
    /** Degrees by which the template is turned counter-clockwise. A symmetric shape has several. */
    readonly angle: number;
    /** Its lengths over the template's. */
    readonly scale: number;
    readonly world?: { readonly angle: number };
  };

const rules = { scaleInvariant: flag, tolerance: number(0, 1), rejectBorder: flag, ...findRules };
// Smaller specks all look alike, and noise has thousands of them.
const LEAST_AREA = 16;

function largestParticle(set: ParticleSet): { model: ParticleSet; area: number } {
  const areas = pixelColumns("matchShape", set)("area");
  if (areas.length === 0) {
    throw new RangeError("matchShape: the template has no particle; check its threshold");
  }
  const area = areas.reduce((a, b) => Math.max(a, b));
  const index = areas.indexOf(area);
  return { model: subset(set, (i) => i === index), area };
}

/**
 * Finds the particles that are shaped like the largest particle of a binary template, at any angle.
 * Holes count, and a mirror image is another shape. Specks of under 16 pixels match only a
 * template that is as small.
 *
 * @returns The matches, best first. `particlesToMask` draws them.
 * @example
 * matchShape(binary, extract(binary, rect(40, 30, 90, 70)), { tolerance: 0.02 });
 */
export function matchShape<M extends Measurement = never>(
  image: Image,
  template: Image,
  options: MatchShapeOptions<M> = {},
): ShapeMatch<M>[] {
  const caller = "matchShape";
  checkSegmented(caller, image);
  checkBinary(caller, template, "template");
  checkOptions(caller, options, rules);
  const { scaleInvariant = true, tolerance = 0.03, connectivity } = options;
  // What `extract` cut away with a turned or round region is no part of the template.
  const roi = template.alpha?.depth === "u8" ? template.alpha : undefined;
  const { model, area } = largestParticle(findSet(caller, template, { connectivity, roi }));
  const all = surveyOf(caller, image, options);
  const areas = pixelColumns(caller, all.set)("area");
  const [least, most] = scaleInvariant
    ? [Math.min(LEAST_AREA, area), Infinity]
    : [area * 0.9 ** 2, area * 1.1 ** 2];
  const sized = subset(all.set, (i) => (areas[i] ?? 0) >= least && (areas[i] ?? 0) <= most);

  const count = sized.labels.length;
  const fits = particleKernels.compareShapes(sized, model, tolerance);
  // Single-precision rounding may not keep a shape from matching itself exactly.
  const distances = fits.subarray(0, count).map((d) => Math.round(d * 1e6) / 1e6);
  const contacts = borderContacts(sized);
  const isAlike = (i: number): boolean =>
    (distances[i] ?? Infinity) <= tolerance && !(options.rejectBorder && contacts[i]);
  const survey = { ...all, set: subset(sized, isAlike) };
  const indices = [...distances.keys()].filter(isAlike);
  if (options.rejectBorder === undefined && indices.some((i) => contacts[i])) {
    survey.doubts.add(
      "cut off",
      "a match touches the edge of the picture or of roi, so the cut may be what gives it its shape; " +
        "pass rejectBorder",
    );
  }
  const mapping = mappingOf(survey);
  const rows = measureRows(survey).map((row, k): Row => {
    const i = indices[k] ?? 0;
    const angle = wrapAngle(fits[count + i] ?? 0);
    const score = 1000 * (1 - (distances[i] ?? 0));
    const match = {
      ...row,
      score,
      angle,
      scale: Math.sqrt(Number(row.area) / area),
      ...(contacts[i] ? { clipped: true } : {}),
    };
    if (!mapping) return match;
    const centre = { x: Number(row.x), y: Number(row.y) };
    const [from, to] = [mapping.toWorld(centre), mapping.toWorld(offsetPoint(centre, angle, 1, 0))];
    const world = { ...(row.world as Row), angle: worldAngle(mapping, from, to) };
    return { ...match, world: Object.freeze(world) };
  });
  const wording = { noun: "matching particle", leading: ["score", "angle", "scale"] };
  return particleList<ShapeMatch<M>>(survey, rows, wording).sort((a, b) => b.score - a.score);
}
