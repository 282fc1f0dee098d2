import { check, checkOptions } from "../checks/check.js";
import { sizeText } from "../checks/wording.js";
import { optionalArea } from "../image/area.js";
import { channelOf } from "../image/channels.js";
import { anImage, checkFormat, checkImage, checkSameSize } from "../image/checks.js";
import type { Depth } from "../image/formats.js";
import type { Image } from "../image/image.js";
import { atDepth } from "../image/luminance.js";
import { allocateImage, type IntoOptions, outputImage } from "../image/output.js";
import { imageKernels } from "../native/image.js";
import { mapPoints, type PixelOptions, pointRules } from "../process/pixels/point.js";
import { result } from "../result/result.js";
import {
  byPlane,
  type ColorSpace,
  checkColor,
  PLANE_NAMES,
  PLANES,
  type PlaneName,
  type PlaneNames,
  planesNamedIn,
  type SpaceOptions,
  spaceRules,
  spaceWith,
  toSpace,
  writeFromSpace,
} from "./spaces.js";

/** The three gray images that make up a colour image in some space. */
export type Planes<Space extends ColorSpace> = { readonly [Name in PlaneNames[Space]]: Image };

/** Gray images for some planes of one space. */
export type SomePlanes = { readonly [Name in PlaneName]?: Image };

/** Options of the functions that change planes. Pixels outside `roi` keep their colours. */
export interface PlaneEditOptions extends SpaceOptions, PixelOptions {}

/** Options of {@link combinePlanes}. */
export interface CombinePlanesOptions extends Pick<SpaceOptions, "hueOffset">, IntoOptions {}

/** The rules for {@link PlaneEditOptions}. */
export const planeEditRules = { ...spaceRules, ...pointRules };

const planeRules = byPlane(PLANE_NAMES, () => anImage);

/**
 * Splits a colour image into three gray ones.
 *
 * @param space By default "rgb".
 * @example
 * const { hue, saturation, luminance } = extractPlanes(photo, "hsl");
 */
export function extractPlanes<Space extends ColorSpace = "rgb">(
  image: Image,
  space: Space = "rgb" as Space,
  options: Pick<SpaceOptions, "hueOffset"> = {},
): Planes<Space> {
  check("extractPlanes", "space", space, spaceRules.space);
  checkColor("extractPlanes", image, space);
  checkOptions("extractPlanes", options, { hueOffset: spaceRules.hueOffset });
  const converted = toSpace("extractPlanes", image, space, options.hueOffset);
  const names = PLANES[space];
  return result(
    byPlane(names, (channel) => channelOf("extractPlanes", converted, channel)),
    (planes) => ({
      summary: `The ${names.join(", ")} planes of a ${sizeText(image)} image`,
      panels: names.map((name) => ({ type: "picture", image: planes[name], caption: name })),
    }),
  );
}

/** A plane at the depth that its space keeps. Only one that would lose its values is refused. */
function fitted(caller: string, name: string, plane: Image, like: Image, depth: Depth): Image {
  checkImage(caller, plane, {
    kinds: ["gray", "binary", "labels"],
    name,
    ...(depth !== "f32" && { depths: [depth] }),
  });
  checkSameSize(caller, plane, like, `${name} and the other planes`);
  return atDepth(caller, plane, depth);
}

/** Takes an image into a space, lets `edit` write the new planes from the old, and comes back. */
export function editPlanes(
  caller: string,
  image: Image,
  space: ColorSpace,
  options: PlaneEditOptions,
  edit: (planes: Image, edited: Image) => void,
): Image {
  const area = optionalArea(caller, image, options);
  return mapPoints(caller, image, { area, into: options.into }, (source, target) => {
    const planes = toSpace(caller, source, space, options.hueOffset);
    const edited = planes === source ? target : planes;
    edit(planes, edited);
    if (edited !== target) writeFromSpace(edited, target, space, options.hueOffset);
  });
}

/**
 * A copy of a colour image with some planes replaced. Colours that rgb cannot hold are clipped.
 *
 * @example
 * replacePlanes(photo, { luminance: gaussian(luminance, { sigma: 2 }) });
 */
export function replacePlanes(
  image: Image,
  planes: SomePlanes,
  options: PlaneEditOptions = {},
): Image {
  const caller = "replacePlanes";
  checkColor(caller, image);
  checkOptions(`${caller}: planes`, planes, planeRules);
  checkOptions(caller, options, planeEditRules);
  const space = spaceWith(caller, planesNamedIn(planes), options.space);
  checkColor(caller, image, space);
  return editPlanes(caller, image, space, options, (old, edited) => {
    const all = PLANES[space].map((name, channel) => {
      const plane = planes[name];
      return plane ? fitted(caller, name, plane, old, old.depth) : channelOf(caller, old, channel);
    });
    imageKernels.interleavePlanes(all, edited);
  });
}

/**
 * Builds an rgb image from the three planes of a space: of their depth from red, green and blue,
 * and otherwise of 8 bits.
 *
 * @example
 * combinePlanes({ red: nearInfrared, green, blue });
 */
export function combinePlanes(planes: SomePlanes, options: CombinePlanesOptions = {}): Image {
  const caller = "combinePlanes";
  checkOptions(`${caller}: planes`, planes, planeRules);
  checkOptions(caller, options, { hueOffset: spaceRules.hueOffset, into: anImage });
  const space = spaceWith(caller, planesNamedIn(planes));
  const given = PLANES[space].map((name) => {
    const plane = planes[name];
    if (plane) return { name, plane };
    throw new TypeError(`${caller}: the ${name} plane is missing; add it, or use replacePlanes`);
  });
  const like = (given[0] as (typeof given)[number]).plane;
  const depth = space === "rgb" ? like.depth : space === "lab" ? "f32" : "u8";
  const all = given.map(({ name, plane }) => fitted(caller, name, plane, like, depth));
  checkFormat(caller, "rgb", depth);
  const target = outputImage(
    caller,
    { ...like, kind: "rgb", depth: space === "rgb" ? depth : "u8" },
    options.into,
  );
  const joined = space === "lab" ? allocateImage(caller, { ...target, depth }) : target;
  imageKernels.interleavePlanes(all, joined);
  if (space !== "rgb") writeFromSpace(joined, target, space, options.hueOffset);
  return target;
}
