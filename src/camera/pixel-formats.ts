// Decodes what a device sends, in the pixel formats of the GenICam naming convention.

import { ARRAY_TYPES } from "../image/formats.js";
import { type Image, imageFrom } from "../image/image.js";
import { demosaic } from "../io/raw/demosaic.js";
import { PIXEL_CODINGS, type PixelCoding, type PixelFormat } from "../io/raw/pixel-formats.js";
import { bytesFor, decodeRaw } from "../io/raw/raw.js";

/** A frame as a device sends it: rows without padding, and 16-bit samples low byte first. */
export interface RawPixels {
  readonly width: number;
  readonly height: number;
  /** Such as "Mono12p" or "BayerRG8". */
  readonly format: string;
  /** A whole buffer of its own, which the image may keep. */
  readonly bytes: Uint8Array;
}

// GenICam's plain YCbCr has the same full range and weights as its YUV. The YCbCr601 and YCbCr709
// formats do not.
const SYNONYMS = new Map([
  ["YCbCr422_8", "YUV422_8"],
  ["YCbCr422_8_CbYCrY", "YUV422_8_UYVY"],
  ["YUV422Packed", "YUV422_8_UYVY"],
  ["YUV422_YUYV_Packed", "YUV422_8"],
]);

/** The name that `decodeRaw` knows. GigE Vision 1 has older ones for the colour formats. */
function standardName(format: string): string {
  const synonym = SYNONYMS.get(format);
  if (synonym) return synonym;
  return format.replace(/^((?:RGB|BGR)[aA]?\d+)Packed$/, "$1").replace(/^(RGB|BGR)A/, "$1a");
}

/** Whether frames in a format can be decoded. */
export const canDecode = (format: string): boolean => PIXEL_CODINGS.has(standardName(format));

/** A gray or RGB image with the sensor's own values: 12 bits give `u16` from 0 to 4095. */
export function decodePixels({ width, height, format, bytes }: RawPixels): Image {
  const pixelFormat = standardName(format) as PixelFormat;
  const coding = PIXEL_CODINGS.get(pixelFormat) as PixelCoding;
  if (bytes.length < bytesFor(coding, width * height)) {
    throw new Error(`a ${width}x${height} ${format} frame has only ${bytes.length} bytes`);
  }
  const { packing, yuv, bayer, samples, order, depth } = coding;
  const isStoredAsIs = !packing && !yuv && samples === order.length && order[0] === 0;
  if (!isStoredAsIs) {
    const layout = { width, height, pixelFormat, page: 0 };
    return decodeRaw(bytes, bayer ? { ...layout, demosaic: "bilinear" } : layout);
  }
  const data = new ARRAY_TYPES[depth](bytes.buffer, bytes.byteOffset, width * height * samples);
  const image = imageFrom({ width, height, kind: samples === 3 ? "rgb" : "gray", data });
  return bayer ? demosaic(image, { pattern: bayer, method: "bilinear" }) : image;
}
