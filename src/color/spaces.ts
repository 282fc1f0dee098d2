import { integer, oneOf } from "../checks/rules.js";
import { either } from "../checks/wording.js";
import { checkImage } from "../image/checks.js";
import { convert } from "../image/convert.js";
import { type Image, withParts } from "../image/image.js";
import { allocateImage } from "../image/output.js";
import { colorKernels } from "../native/color.js";

/** The planes of each colour space. */
export interface PlaneNames {
  /** As stored. */
  rgb: "red" | "green" | "blue";
  /** Each 0 to 255. Hue is 0 for red and for grays, 85 for green and 171 for blue. */
  hsl: "hue" | "saturation" | "luminance";
  /** Each 0 to 255. The value is the largest of red, green and blue. */
  hsv: "hue" | "saturation" | "value";
  /** Each 0 to 255. The intensity is the mean of red, green and blue. */
  hsi: "hue" | "saturation" | "intensity";
  /** CIE L*a*b* of sRGB under D65, as floats: 0 to 100, green to red, and blue to yellow. */
  lab: "lightness" | "a" | "b";
}

/** A way to describe a colour by three numbers. */
export type ColorSpace = keyof PlaneNames;

/** A plane of any colour space. */
export type PlaneName = PlaneNames[ColorSpace];

/** Which space planes belong to. */
export interface SpaceOptions {
  /** @defaultValue the first of "rgb", "hsl", "hsv", "hsi" and "lab" that has the planes named */
  readonly space?: ColorSpace;
  /** Added to the hue modulo 256, which moves red away from where hue wraps. @defaultValue 0 */
  readonly hueOffset?: number;
}

/** The planes of each space, in the order of its channels. */
export const PLANES: Readonly<Record<ColorSpace, readonly PlaneName[]>> = {
  rgb: ["red", "green", "blue"],
  hsl: ["hue", "saturation", "luminance"],
  hsv: ["hue", "saturation", "value"],
  hsi: ["hue", "saturation", "intensity"],
  lab: ["lightness", "a", "b"],
};

const SPACES = Object.keys(PLANES) as ColorSpace[];

/** Every plane, once. */
export const PLANE_NAMES: readonly PlaneName[] = [...new Set(Object.values(PLANES).flat())];

/** The rules for {@link SpaceOptions}. */
export const spaceRules = { space: oneOf(SPACES), hueOffset: integer(-255, 255) };

/** An object with a value for each of some planes. */
export function byPlane<T>(
  names: readonly PlaneName[],
  valueAt: (channel: number) => T,
): Record<PlaneName, T> {
  return Object.fromEntries(names.map((name, channel) => [name, valueAt(channel)])) as Record<
    PlaneName,
    T
  >;
}

/** The planes for which an object has a value. */
export function planesNamedIn(values: Partial<Record<PlaneName, unknown>>): PlaneName[] {
  return PLANE_NAMES.filter((name) => values[name] !== undefined);
}

/** The space that has all of some planes: the one that was asked for, or else the first. */
export function spaceWith(
  caller: string,
  names: readonly PlaneName[],
  asked?: ColorSpace,
): ColorSpace {
  const candidates = asked ? [asked] : SPACES;
  const found = candidates.find((space) => names.every((name) => PLANES[space].includes(name)));
  if (found && names.length > 0) return found;
  const choices = either(candidates.map((space) => `${space} (${PLANES[space].join(", ")})`));
  throw new TypeError(
    `${caller}: name planes of one space, ${choices}; got ${names.join(", ") || "none"}`,
  );
}

/** Throws unless the image has colours that can be taken into a space. */
export function checkColor(
  caller: string,
  image: Image,
  space: ColorSpace = "rgb",
  name = "image",
): void {
  checkImage(caller, image, { kinds: ["rgb", "hsl"], name });
  if (space === "rgb" || image.depth === "u8" || (space === "lab" && image.depth === "u16")) return;
  throw new TypeError(
    `${caller}: ${space} is computed from 8-bit colour, got a ${image}; scale it first, as with ` +
      `toneCurve(${name}, "linear", { range: [0, white], depth: "u8" })`,
  );
}

/** The image as rgb; uncopied if it is. */
export function asRgb(image: Image): Image {
  return image.kind === "rgb" ? image : convert(image, { kind: "rgb" });
}

/** A checked image whose three channels are the planes of a space. It may share the image's pixels. */
export function toSpace(caller: string, image: Image, space: ColorSpace, hueOffset = 0): Image {
  if (image.kind === space && (space === "rgb" || hueOffset === 0)) return image;
  const rgb = asRgb(image);
  if (space === "rgb") return rgb;
  const planes = allocateImage(caller, { ...rgb, depth: space === "lab" ? "f32" : "u8" });
  if (space === "lab") colorKernels.convertLab(rgb, planes);
  else colorKernels.rgbToHueSpace(rgb, planes, space, hueOffset & 255);
  return planes;
}

/** The reverse of {@link toSpace}, into an rgb or hsl image. */
export function writeFromSpace(
  planes: Image,
  target: Image,
  space: ColorSpace,
  hueOffset = 0,
): void {
  if (target.kind === space && (space === "rgb" || hueOffset === 0)) target.data.set(planes.data);
  else if (target.kind === "hsl") {
    writeFromSpace(planes, withParts(target, { kind: "rgb" }), space, hueOffset);
    colorKernels.rgbToHueSpace(target, target, "hsl", 0);
  } else if (space === "lab") colorKernels.convertLab(planes, target);
  else if (space !== "rgb") colorKernels.hueSpaceToRgb(planes, target, space, hueOffset & 255);
}
