import { imageKernels } from "../native/image.js";
import type { Depth } from "./formats.js";
import { type Image, withParts } from "./image.js";
import { allocateImage } from "./output.js";

/** Throws unless the image has one channel or is rgb. */
export function checkMeasurable(caller: string, image: Image): void {
  if (image.channels === 1 || image.kind === "rgb") return;
  throw new TypeError(`${caller}: cannot measure a ${image}; use convert(image, { kind: "gray" })`);
}

/** What a measuring tool sees: the luminance of colour, or a one-channel image itself, uncopied. */
export function luminanceOf(caller: string, image: Image): Image {
  if (image.channels === 1) return image;
  checkMeasurable(caller, image);
  const gray = allocateImage(caller, { ...image, kind: "gray" });
  imageKernels.luminance(image, gray);
  return gray;
}

/** The same values at another depth, rounded and saturated; uncopied if it has that depth. */
export function atDepth(caller: string, image: Image, depth: Depth): Image {
  if (image.depth === depth) return image;
  const source = image.channels === 1 ? withParts(image, { kind: "gray" }) : image;
  const target = allocateImage(caller, { ...source, depth });
  imageKernels.castDepth(source, target);
  return target;
}
