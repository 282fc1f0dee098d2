import { check, checkOptions } from "../checks/check.js";
import { flag } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import { gap } from "../geometry/vectors.js";
import { type InWorld, inWorld } from "../geometry/world.js";
import { noPixelsError } from "../image/area.js";
import type { WorldMapping } from "../image/calibration.js";
import { checkImage } from "../image/checks.js";
import { clippingDoubts, HOLDS_FILL } from "../image/coverage.js";
import type { Image } from "../image/image.js";
import { checkMeasurable, luminanceOf } from "../image/luminance.js";
import { allocateImage } from "../image/output.js";
import type { StrictOptions } from "../result/doubts.js";
import type { Presentation } from "../result/presentation.js";
import { result } from "../result/result.js";
import { aRegion, aTransform } from "../roi/rules.js";
import { runsCover } from "../roi/runs.js";
import { transformRegion } from "../roi/transform.js";
import type { Box, Point, Region, Transform } from "../roi/types.js";
import { type Step, walkOutline } from "../roi/walk.js";
import { valueLabel } from "./charts.js";
import { type Statistics, statisticsOf, statisticsText } from "./statistics.js";

/** The options of a tool that is given its region as an argument. */
export interface TransformOptions extends StrictOptions {
  /** Moves the region with the part. @defaultValue no movement */
  readonly transform?: Transform;
}

/** The rules for {@link TransformOptions}. */
export const transformRules = { transform: aTransform, strict: flag };

/** Where the samples of a profile lie. */
export interface ProfilePath {
  /** Where each value was read. */
  readonly points: readonly Point[];
  /** How far along the path each point lies. */
  readonly distances: readonly number[];
}

/** The values along a path, with their statistics. */
export interface Profile extends ProfilePath, Statistics {
  readonly values: readonly number[];
  /** The box around the points. */
  readonly box: Box;
  /** Here the distances start from the first point. */
  readonly world?: InWorld<ProfilePath>;
}

function valuesAt(image: Image, steps: readonly Step[]): Image {
  const { kind, depth, channels, data } = image;
  const strip = allocateImage("lineProfile", { width: steps.length, height: 1, kind, depth });
  for (const [i, { x, y }] of steps.entries()) {
    const at = (y * image.width + x) * channels;
    for (let c = 0; c < channels; c++) strip.data[i * channels + c] = data[at + c] ?? 0;
  }
  return luminanceOf("lineProfile", strip);
}

function boxAround(points: readonly Point[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, 0, 0];
  for (const { x, y } of points) {
    [left, top] = [Math.min(left, x), Math.min(top, y)];
    [right, bottom] = [Math.max(right, x), Math.max(bottom, y)];
  }
  return { x: left, y: top, width: right - left + 1, height: bottom - top + 1 };
}

/** Pixels zigzag about the path, so each step is measured along the path's own direction. */
function pathInWorld(mapping: WorldMapping, steps: readonly Step[]): InWorld<ProfilePath> {
  let travelled = 0;
  const distances = steps.map(({ x, y, heading, distance }, i) => {
    const length = distance - (steps[i - 1]?.distance ?? distance);
    const before = { x: x - length * heading.x, y: y - length * heading.y };
    travelled += gap(mapping.toWorld(before), mapping.toWorld({ x, y }));
    return travelled;
  });
  const points = steps.map((step) => mapping.toWorld(step)).map(({ x, y }) => ({ x, y }));
  return inWorld(mapping, steps, { points, distances });
}

function presentProfile(image: Image, shape: Region, profile: Profile): Presentation {
  const { values, points, world } = profile;
  const start = {
    type: "points",
    points: points.slice(0, 1),
    symbol: "dot",
    role: "area",
  } as const;
  return {
    summary: `Profile of ${counted(values.length, "pixel")}: ${statisticsText(profile)}`,
    panels: [
      { type: "picture", image, marks: [{ type: "shape", shape, role: "area" }, start] },
      {
        type: "chart",
        series: [{ style: "line", x: (world ?? profile).distances, y: values }],
        xLabel: `Distance from the dot (${world?.unit ?? "px"})`,
        yLabel: valueLabel(image),
      },
    ],
  };
}

/**
 * Reads the pixels along a line, or along the outline of any other region, both ends included.
 * Points off the image are skipped, and the result is then `clipped`. Colour gives its luminance.
 *
 * @example
 * const { values, min } = lineProfile(image, line(point(10, 50), point(300, 50)));
 */
export function lineProfile(image: Image, path: Region, options: TransformOptions = {}): Profile {
  checkImage("lineProfile", image);
  checkMeasurable("lineProfile", image);
  check("lineProfile", "path", path, aRegion);
  checkOptions("lineProfile", options, transformRules);
  const shape = options.transform ? transformRegion(path, options.transform) : path;
  const steps = walkOutline(shape, image);
  if (steps.length === 0) throw noPixelsError("lineProfile", image, shape, "the path");
  const doubts = clippingDoubts(
    "lineProfile",
    image,
    { region: shape, pixels: steps.length },
    options,
  );
  const { footprint } = image;
  if (footprint && steps.some((step) => !runsCover(footprint.runs, step))) {
    doubts.add("clipped", `the path ${HOLDS_FILL}`);
  }
  const strip = valuesAt(image, steps);
  const profile: Profile = {
    values: Array.from(strip.data),
    points: steps.map(({ x, y }) => ({ x, y })),
    distances: steps.map(({ distance }) => distance),
    box: boxAround(steps),
    ...statisticsOf(strip),
    ...doubts.fields,
    ...(image.calibration && { world: pathInWorld(image.calibration, steps) }),
  };
  return result(profile, () => doubts.shownWith(presentProfile(image, shape, profile)));
}
