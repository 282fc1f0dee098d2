import { imageKernels } from "../native/image.js";
import type { Image } from "./image.js";
import { allocateImage } from "./output.js";

/** One channel of a colour or complex image, as a gray image with the same attachments. */
export function channelOf(caller: string, image: Image, channel: number): Image {
  const plane = allocateImage(caller, { ...image, kind: "gray", layout: undefined });
  imageKernels.takeChannel(image, channel, plane);
  return plane;
}
