import { checkOptions } from "../checks/check.js";
import { listOf, oneOf } from "../checks/rules.js";
import { optionalArea } from "../image/area.js";
import { channelOf } from "../image/channels.js";
import { checkImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import { imageKernels } from "../native/image.js";
import { pointKernels } from "../native/point.js";
import { aTable, type LookupTable, TABLE_DEPTHS, tableImage } from "../process/pixels/lookup.js";
import { writeEqualized } from "../process/pixels/tone.js";
import { editPlanes, type PlaneEditOptions, planeEditRules } from "./planes.js";
import {
  byPlane,
  checkColor,
  PLANE_NAMES,
  PLANES,
  type PlaneName,
  type PlaneNames,
  planesNamedIn,
  spaceWith,
} from "./spaces.js";

/** Tables for some planes of one space. Lab planes are floats, which have no tables. */
export type PlaneTables = {
  readonly [Name in Exclude<PlaneName, PlaneNames["lab"]>]?: LookupTable;
};

/** Options of {@link colorEqualize}. */
export interface ColorEqualizeOptions extends PlaneEditOptions {
  /** @defaultValue the space's brightness, which keeps the hues: "luminance"; for "rgb", all three */
  readonly planes?: readonly PlaneName[];
}

const tableRules = byPlane(
  PLANE_NAMES.filter((name) => !PLANES.lab.includes(name)),
  () => aTable,
);
const equalizeRules = { ...planeEditRules, planes: listOf(oneOf(PLANE_NAMES), 1) };

/**
 * Takes some planes of a colour image through tables of their own, as `lookup` does.
 *
 * @example
 * colorLookup(photo, { red: (v) => 1.12 * v, blue: (v) => 0.9 * v }); // white balance
 * colorLookup(photo, { saturation: (v) => 1.5 * v });
 */
export function colorLookup(
  image: Image,
  tables: PlaneTables,
  options: PlaneEditOptions = {},
): Image {
  const caller = "colorLookup";
  checkImage(caller, image, { kinds: ["rgb", "hsl"], depths: TABLE_DEPTHS });
  checkOptions(`${caller}: tables`, tables, tableRules);
  checkOptions(caller, options, planeEditRules);
  const byName: Partial<Record<PlaneName, LookupTable>> = tables;
  const space = spaceWith(caller, planesNamedIn(byName), options.space);
  checkColor(caller, image, space);
  const rows = tableImage(
    caller,
    PLANES[space].map((name) => byName[name]),
    image.depth,
    image.depth,
  );
  return editPlanes(caller, image, space, options, (old, edited) =>
    pointKernels.applyTables(old, edited, rows),
  );
}

/**
 * Equalizes the histogram of some planes of a colour image, by default its luminance alone.
 *
 * @example
 * colorEqualize(photo, { planes: ["lightness"] });
 */
export function colorEqualize(image: Image, options: ColorEqualizeOptions = {}): Image {
  const caller = "colorEqualize";
  checkOptions(caller, options, equalizeRules);
  const space = options.planes
    ? spaceWith(caller, options.planes, options.space)
    : (options.space ?? "hsl");
  checkColor(caller, image, space);
  const names = PLANES[space];
  const { planes = space === "rgb" ? names : [names.at(space === "lab" ? 0 : 2)] } = options;
  const area = optionalArea(caller, image, options);
  return editPlanes(caller, image, space, options, (old, edited) => {
    const all = names.map((name, channel) => {
      const plane = channelOf(caller, old, channel);
      const scale = name === "lightness" ? ([0, 100] as const) : undefined;
      if (planes.includes(name)) writeEqualized(caller, plane, plane, area, undefined, scale);
      return plane;
    });
    imageKernels.interleavePlanes(all, edited);
  });
}
