import type { WorldMapping } from "../image/calibration.js";
import type { Image } from "../image/image.js";
import { luminanceOf } from "../image/luminance.js";
import { particleKernels as kernels, type Outlines } from "../native/particles.js";
import { GRAY_MEASUREMENTS } from "./catalog.js";
import {
  type ColumnName,
  type Formula,
  type Formulas,
  PIXEL_FORMULAS,
  WORLD_FORMULAS,
} from "./formulas.js";
import { borderContacts, type ParticleSet } from "./set.js";

/** Gives one value for each particle. A column is measured when first asked for, and kept. */
export type Columns = (name: ColumnName) => Float64Array;

/** Columns that one kernel measures together, one after another. */
type Group = readonly [names: readonly ColumnName[], measure: () => Float64Array];

const BOX = ["area", "x", "y", "left", "top", "width", "height"] as const;
const SUMS = ["sumX", "sumY", "sumXX", "sumYY", "sumXY"] as const;
const INERTIA = ["inertiaXX", "inertiaYY", "inertiaXY"] as const;
const LONGEST_RUN = ["longestRun", "longestRunX", "longestRunY"] as const;
const RUNS = [...SUMS, ...INERTIA, ...LONGEST_RUN, "horizontalRuns", "verticalRuns"] as const;
const CONTOUR = ["holeCount", "holeArea", "perimeter", "holePerimeter"] as const;
const HULL = ["maxFeret", "maxFeretAngle", "minFeret", "minFeretAngle", "hullArea"] as const;
const EXTREMES = ["left", "top", "right", "bottom"] as const;
const VARIANCES = ["varianceXX", "varianceYY", "varianceXY"] as const;
const MAPPED = ["area", "x", "y", ...EXTREMES, ...VARIANCES, ...CONTOUR] as const;

function lazyColumns(count: number, groups: readonly Group[], formulas: Formulas): Columns {
  const known = new Map<ColumnName, Float64Array>();
  const derive = ({ inputs, compute }: Formula): Float64Array => {
    const values = new Float64Array(count);
    const [a = values, b = a, c = a] = inputs.map(column);
    for (let i = 0; i < count; i++) values[i] = compute(a[i] ?? 0, b[i] ?? 0, c[i] ?? 0);
    return values;
  };
  const measure = (name: ColumnName): Float64Array => {
    const formula = formulas[name];
    if (formula) return derive(formula);
    const group = groups.find(([names]) => names.includes(name));
    if (!group) throw new TypeError(`${name} cannot be measured here`);
    const [names, table] = [group[0], group[1]()];
    const slice = (i: number): Float64Array => table.subarray(i * count, (i + 1) * count);
    for (const [i, other] of names.entries()) known.set(other, slice(i));
    return slice(names.indexOf(name));
  };
  const column: Columns = (name) => {
    const values = known.get(name) ?? measure(name);
    known.set(name, values);
    return values;
  };
  return column;
}

/** Measurements in pixels. The gray ones need `source`. */
export function pixelColumns(caller: string, set: ParticleSet, source?: Image): Columns {
  const count = set.labels.length;
  const groups: Group[] = [
    [["label"], () => new Float64Array(set.labels)],
    [BOX, () => kernels.measureParticleBoxes(set)],
    [RUNS, () => kernels.measureParticleRuns(set)],
    [CONTOUR, () => kernels.measureParticleContours(set)],
    [HULL, () => kernels.measureParticleHulls(set)],
    [["touchesBorder"], () => borderContacts(set)],
    [["imageArea"], () => new Float64Array(count).fill(set.width * set.height)],
  ];
  if (source) {
    groups.push([
      GRAY_MEASUREMENTS,
      () => kernels.measureParticleGray(set, luminanceOf(caller, source)),
    ]);
  }
  return lazyColumns(count, groups, PIXEL_FORMULAS);
}

interface MappedOutlines extends Outlines {
  /** For each particle, 1 if some of it lies outside the calibrated region. */
  readonly extrapolated: Float64Array;
}

function mapOutlines(outlines: Outlines, mapping: WorldMapping): MappedOutlines {
  const { points, contourEnds, particleEnds } = outlines;
  const extrapolated = new Float64Array(particleEnds.length);
  let i = 0;
  particleEnds.forEach((contours, particle) => {
    for (const end = 2 * (contourEnds[contours - 1] ?? 0); i < end; i += 2) {
      const mapped = mapping.toWorld({ x: points[i] ?? 0, y: points[i + 1] ?? 0 });
      points[i] = mapped.x;
      points[i + 1] = mapped.y;
      if (mapped.extrapolated) extrapolated[particle] = 1;
    }
  });
  return { ...outlines, extrapolated };
}

function worldAreaOfImage({ width, height }: ParticleSet, mapping: WorldMapping): number {
  // A lens bends the sides, so each is followed in short steps.
  const shares = Array.from({ length: 256 }, (_, i) => i / 256);
  const border = [
    ...shares.flatMap((t) => [t * width, 0]),
    ...shares.flatMap((t) => [width, t * height]),
    ...shares.flatMap((t) => [(1 - t) * width, height]),
    ...shares.flatMap((t) => [0, (1 - t) * height]),
  ];
  const outline = {
    points: Float64Array.from(border, (value) => value - 0.5),
    contourEnds: Uint32Array.of(border.length / 2),
    particleEnds: Uint32Array.of(1),
  };
  return kernels.measureMappedOutlines(mapOutlines(outline, mapping), false)[0] ?? Number.NaN;
}

/** Measurements on the outlines, mapped to the world. */
export function worldColumns(set: ParticleSet, mapping: WorldMapping): Columns {
  const count = set.labels.length;
  let mapped: MappedOutlines | undefined;
  const outlines = (): MappedOutlines => {
    mapped ??= mapOutlines(kernels.traceParticles(set, "steps"), mapping);
    return mapped;
  };
  const groups: Group[] = [
    [MAPPED, () => kernels.measureMappedOutlines(outlines(), false)],
    [[...MAPPED, ...HULL], () => kernels.measureMappedOutlines(outlines(), true)],
    [["extrapolated"], () => outlines().extrapolated],
    [["imageArea"], () => new Float64Array(count).fill(worldAreaOfImage(set, mapping))],
  ];
  return lazyColumns(count, groups, WORLD_FORMULAS);
}
