import { types } from "node:util";
import { check, checkOptions } from "../../checks/check.js";
import { flag, guard, integer, oneOf, required } from "../../checks/rules.js";
import { counted, sizeText } from "../../checks/wording.js";
import { anImage, side } from "../../image/checks.js";
import type { Image } from "../../image/image.js";
import { type IntoOptions, outputImage } from "../../image/output.js";
import { type ByteRows, ioKernels } from "../../native/io.js";
import type { FilePath } from "../paths.js";
import { picksOf, sampleBytes } from "../samples.js";
import { asBuffer, FileFault, withSource } from "../source.js";
import { demosaic } from "./demosaic.js";
import { PIXEL_CODINGS, type PixelCoding, type PixelFormat } from "./pixel-formats.js";

/** The layout of pixels that have no header. */
export interface RawOptions extends IntoOptions {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** @defaultValue "Mono8" */
  readonly pixelFormat?: PixelFormat;
  /** Bytes to skip at the start. @defaultValue 0 */
  readonly offset?: number;
  /** Bytes from one row's start to the next. @defaultValue no padding, not even to a whole byte */
  readonly stride?: number;
  /** Which of several frames, from 0. Without it, bytes left over are an error. */
  readonly page?: number;
  /** The high byte of a sample comes first. @defaultValue false */
  readonly bigEndian?: boolean;
  /** The bottom row comes first. @defaultValue false */
  readonly bottomUp?: boolean;
  /** For a Bayer format; `"none"` gives the mosaic as a gray image. @defaultValue "sharp" */
  readonly demosaic?: "sharp" | "bilinear" | "none";
}

const rules = {
  width: required(side),
  height: required(side),
  pixelFormat: guard(
    'a GenICam name such as "Mono8", "Mono12p", "Mono16", "BayerRG8", "BGR8" or "YUV422_8"',
    (name) => typeof name === "string" && PIXEL_CODINGS.has(name),
  ),
  offset: integer(0),
  stride: integer(1, 2 ** 32),
  page: integer(0),
  bigEndian: flag,
  bottomUp: flag,
  demosaic: oneOf(["sharp", "bilinear", "none"]),
  into: anImage,
};

interface Plan {
  readonly coding: PixelCoding;
  /** 0 if rows follow each other within a byte. */
  readonly stride: number;
  /** With and without the padding of the last row. */
  readonly frameBytes: number;
  readonly neededBytes: number;
}

/** How many bytes some pixels take. */
export function bytesFor({ packing, bits, samples, depth }: PixelCoding, pixels: number): number {
  if (packing === undefined) return pixels * samples * sampleBytes(depth);
  if (packing !== "mipi") return Math.ceil((pixels * (packing === "gige" ? 12 : bits)) / 8);
  const together = 8 / (bits - 8);
  return Math.ceil(pixels / together) * (together + 1);
}

function planOf(caller: string, options: RawOptions): Plan {
  checkOptions(caller, options, rules);
  const { width, height, pixelFormat = "Mono8", bottomUp, bigEndian } = options;
  const coding = PIXEL_CODINGS.get(pixelFormat) as PixelCoding;
  const rowBytes = bytesFor(coding, width);
  const endsOnByte = bytesFor(coding, 8 * width) === 8 * rowBytes;
  const { stride = endsOnByte ? rowBytes : 0 } = options;
  const objections = [
    [stride > 0 && stride < rowBytes, `needs a stride of at least ${rowBytes}, got ${stride}`],
    [stride === 0 && bottomUp, "has rows that end within a byte, so bottomUp needs a stride"],
    [coding.packing && bigEndian, "has a fixed order of bytes; leave bigEndian out"],
    [coding.yuv && width % 2 !== 0, "is impossible: the width has to be even"],
    [coding.bayer && Math.min(width, height) < 2, "is impossible: a mosaic is at least 2x2"],
    [!coding.bayer && options.demosaic, "is no mosaic; leave demosaic out, or name a Bayer format"],
  ] as const;
  const objection = objections.find(([applies]) => applies)?.[1];
  if (objection) throw new RangeError(`${caller}: ${frameText(options)} ${objection}`);
  const frameBytes = stride * height || bytesFor(coding, width * height);
  const neededBytes = stride ? frameBytes - stride + rowBytes : frameBytes;
  return { coding, stride, frameBytes, neededBytes };
}

function frameText(options: RawOptions): string {
  return `a ${sizeText(options)} ${options.pixelFormat ?? "Mono8"} frame`;
}

/** Where the frame starts. Spare bytes most often mean a wrong size, which would shear the picture. */
function locateFrame(size: number, options: RawOptions, { frameBytes, neededBytes }: Plan): number {
  const { offset = 0, page } = options;
  const start = offset + (page ?? 0) * frameBytes;
  const isShort = size < start + neededBytes;
  if (!isShort && (page !== undefined || size <= start + frameBytes)) return start;
  const remedy = isShort
    ? "check width, height, pixelFormat, offset and page"
    : "check width, height and pixelFormat, or pass offset for a header or page for several frames";
  throw new FileFault(
    `${frameText(options)} takes ${counted(frameBytes, "byte")}` +
      `${start ? ` from byte ${start}` : ""}, but there are ${size.toLocaleString("en-US")}; ${remedy}`,
  );
}

function unpack(rows: ByteRows, coding: PixelCoding, bigEndian: boolean, image: Image): void {
  const { packing, yuv, bits, samples, depth, order } = coding;
  if (packing) ioKernels.unpackBits(rows, packing, bits, image);
  else if (yuv) ioKernels.decodeYuv422(rows, yuv === "lumaFirst", image);
  else {
    const picks = picksOf({ depth, bigEndian }, order);
    ioKernels.pickBytes(rows, samples * sampleBytes(depth), picks, image);
  }
}

function decodeFrame(caller: string, frame: Uint8Array, options: RawOptions, plan: Plan): Image {
  const { width, height, into, bigEndian = false, demosaic: method = "sharp" } = options;
  const { depth, bits, order, bayer } = plan.coding;
  const isMosaic = bayer !== undefined && method !== "none";
  const kind = order.length === 3 ? "rgb" : bits === 1 ? "binary" : "gray";
  const image = outputImage(caller, { width, height, kind, depth }, isMosaic ? undefined : into);
  const bytes = frame.buffer === image.data.buffer ? Uint8Array.from(frame) : frame;
  const rows = { bytes, stride: options.bottomUp ? -plan.stride : plan.stride };
  unpack(rows, plan.coding, bigEndian, image);
  if (!isMosaic) return image;
  const rgb = outputImage(caller, { ...image, kind: "rgb" }, into);
  return demosaic(image, { pattern: bayer, method, bits, into: rgb });
}

const someMemory = guard(
  "a Uint8Array, another typed array or an ArrayBuffer",
  (value) => ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value),
);

/**
 * Makes an image from a camera's or a frame grabber's buffer. Values are not scaled: 12 bits come
 * as 0 to 4095 in `u16`. Bayer and YUV become RGB, and the fourth sample of RGBa is dropped.
 *
 * @throws RangeError if the buffer's length does not fit the layout.
 * @example
 * const frame = decodeRaw(buffer, { width: 2448, height: 2048, pixelFormat: "BayerRG12p" });
 */
export function decodeRaw(buffer: ArrayBufferView | ArrayBufferLike, options: RawOptions): Image {
  check("decodeRaw", "buffer", buffer, someMemory);
  const plan = planOf("decodeRaw", options);
  try {
    const start = locateFrame(buffer.byteLength, options, plan);
    const bytes = ArrayBuffer.isView(buffer) ? asBuffer(buffer) : Buffer.from(buffer);
    return decodeFrame("decodeRaw", bytes.subarray(start), options, plan);
  } catch (error) {
    throw error instanceof FileFault ? new RangeError(`decodeRaw: ${error.message}`) : error;
  }
}

/**
 * Reads one frame from a file of bare pixels, as `decodeRaw` would. Only that frame's bytes are
 * read, so the file can be a long recording.
 *
 * @example
 * const tenth = await readRaw("run.bin", { width: 640, height: 480, pixelFormat: "Mono12", page: 9 });
 */
export async function readRaw(path: FilePath, options: RawOptions): Promise<Image> {
  const plan = planOf("readRaw", options);
  return withSource("readRaw", path, async (file) => {
    const start = locateFrame(file.size, options, plan);
    return decodeFrame("readRaw", await file.load(start, plan.neededBytes), options, plan);
  });
}
