// Decodes the pixel formats of the GenICam naming convention.
import { type Image, imageFrom } from "../image/image.js";
import { allocateImage } from "../image/output.js";
import { cameraKernels } from "../native/camera.js";

/** A frame as a device sends it: rows without padding, and 16-bit samples low byte first. */
export interface RawPixels {
  readonly width: number;
  readonly height: number;
  /** Such as "Mono12p" or "BayerRG8". */
  readonly format: string;
  /** A whole buffer of its own, which the image may keep. */
  readonly bytes: Uint8Array;
}

const SENSOR = /^(?:Mono|Bayer(RG|GR|GB|BG))(?:8|16|(10|12|14)(p)?|(10|12)Packed)$/;
const COLOR = /^(?:(RGB|BGR)([aA])?8|RGB(?:10|12|14|16))(?:Packed)?$/;

/** Whether frames in a format can be decoded. */
export const canDecode = (format: string): boolean => SENSOR.test(format) || COLOR.test(format);

function bytesOf({ bytes, width, height, format }: RawPixels, bitsPerPixel: number): Uint8Array {
  const size = Math.ceil((width * height * bitsPerPixel) / 8);
  if (bytes.length >= size) return new Uint8Array(bytes.buffer, bytes.byteOffset, size);
  throw new Error(`a ${width}x${height} ${format} frame has only ${bytes.length} bytes`);
}

function storedImage(raw: RawPixels, kind: "gray" | "rgb"): Image {
  const isWide = !/\D8/.test(raw.format);
  const bytes = bytesOf(raw, (kind === "rgb" ? 3 : 1) * (isWide ? 16 : 8));
  const data = isWide ? new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2) : bytes;
  return imageFrom({ width: raw.width, height: raw.height, kind, data });
}

function unpacked(raw: RawPixels, bits: number, packing: "continuous" | "pairs"): Image {
  const { width, height } = raw;
  const image = allocateImage("camera", { width, height, kind: "gray", depth: "u16" });
  const bytes = bytesOf(raw, packing === "pairs" ? 12 : bits);
  cameraKernels.unpackSamples(bytes, image.data as Uint16Array, bits, packing);
  return image;
}

function decodeColor(raw: RawPixels): Image {
  const [, order, alpha] = COLOR.exec(raw.format) ?? [];
  if (order !== "BGR" && !alpha) return storedImage(raw, "rgb");
  const { width, height } = raw;
  const rgb = allocateImage("camera", { width, height, kind: "rgb", depth: "u8" });
  const channels = alpha ? 4 : 3;
  cameraKernels.reorderToRgb(bytesOf(raw, 8 * channels), rgb, channels, order === "BGR");
  return rgb;
}

/** A gray or RGB image with the sensor's own values: 12 bits give `u16` from 0 to 4095. */
export function decodePixels(raw: RawPixels): Image {
  const sensor = SENSOR.exec(raw.format);
  if (!sensor) return decodeColor(raw);
  const [, pattern, bits, isContinuous, pairedBits] = sensor;
  let plane: Image;
  if (pairedBits) plane = unpacked(raw, Number(pairedBits), "pairs");
  else plane = isContinuous ? unpacked(raw, Number(bits), "continuous") : storedImage(raw, "gray");
  if (!pattern) return plane;
  const red = ["RG", "GR", "GB", "BG"].indexOf(pattern);
  const rgb = allocateImage("camera", { ...plane, kind: "rgb" });
  cameraKernels.demosaicFrame(plane, rgb, red % 2, red >> 1);
  return rgb;
}
