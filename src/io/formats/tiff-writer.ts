// sharp writes neither signed nor float samples, nor pages of different sizes.
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { type Image, withParts } from "../../image/image.js";
import { interleaveAlpha, packBits, sampleBytes } from "../samples.js";
import { asBuffer, FileFault } from "../source.js";
import { encodeVisionInfo } from "../vision/document.js";
import type { Encoding } from "./format.js";
import { encodeJpeg } from "./jpeg.js";
import { METHODS, MODELS, NUMBERS, TAGS, type Tag, TYPES } from "./tiff-directory.js";

type Values = Uint8Array | Uint16Array | Uint32Array;
type Fields = Partial<Record<Tag, Values>>;

interface EncodedPage {
  readonly strips: readonly Buffer[];
  readonly fields: Fields;
}

const STRIP_BYTES = 1 << 18;
const shorts = (...values: number[]): Uint16Array => Uint16Array.from(values);
const longs = (...values: number[]): Uint32Array => Uint32Array.from(values);

/** PackBits, each row by itself. */
function packRuns(strip: Buffer, stride: number): Buffer {
  const code = Buffer.allocUnsafe(2 * strip.length);
  let length = 0;
  for (let at = 0; at < strip.length; ) {
    const limit = Math.min(at + 128, at - (at % stride) + stride);
    const startsRun = (i: number): boolean =>
      i + 2 < limit && strip[i] === strip[i + 1] && strip[i] === strip[i + 2];
    let end = at + 1;
    if (startsRun(at)) {
      while (end < limit && strip[end] === strip[at]) end++;
      code[length++] = at + 1 - end;
      code[length++] = strip[at] ?? 0;
    } else {
      while (end < limit && !startsRun(end)) end++;
      code[length++] = end - at - 1;
      length += strip.copy(code, length, at, end);
    }
    at = end;
  }
  return code.subarray(0, length);
}

async function cutIntoStrips(
  pixels: Buffer,
  height: number,
  { compression, level = 1 }: Encoding,
): Promise<EncodedPage> {
  const stride = pixels.length / height;
  const rows = Math.min(Math.ceil(STRIP_BYTES / stride), height);
  const strips = Array.from({ length: Math.ceil(height / rows) }, (_, i) => {
    const strip = pixels.subarray(i * rows * stride, (i + 1) * rows * stride);
    if (compression === "zip") return promisify(deflate)(strip, { level, chunkSize: STRIP_BYTES });
    return compression === "runLength" ? packRuns(strip, stride) : strip;
  });
  return { strips: await Promise.all(strips), fields: { rowsPerStrip: longs(rows) } };
}

async function asJpegStrip(image: Image, encoding: Encoding): Promise<EncodedPage> {
  const color = { photometric: shorts(MODELS.yCbCr), subsampling: shorts(1, 1) };
  const fields = { rowsPerStrip: longs(image.height), ...(image.channels === 3 ? color : {}) };
  return { strips: [await encodeJpeg(image, encoding)], fields };
}

async function encodePage(image: Image, encoding: Encoding): Promise<EncodedPage> {
  const { compression = "none", palette, pattern } = encoding;
  const { width, height, depth, channels, alpha } = image;
  const isJpeg = compression === "jpeg";
  const isOneBit = image.kind === "binary" && !alpha && !isJpeg;
  const samples = channels + (alpha ? 1 : 0);
  const pixels = isOneBit ? packBits(image, 1) : asBuffer(interleaveAlpha(image).data);
  const page = await (isJpeg
    ? asJpegStrip(image, encoding)
    : cutIntoStrips(pixels, height, encoding));
  const numberType = depth === "f32" ? "float" : depth === "i16" ? "signed" : "unsigned";
  const colorMap =
    palette && new Uint16Array(768).map((_, i) => 257 * (palette[i % 256]?.[i >> 8] ?? 0));
  const isDescribedByTags = palette || (image.kind === "binary" && !alpha);
  const fields: Fields = {
    width: longs(width),
    height: longs(height),
    bits: new Uint16Array(samples).fill(isOneBit ? 1 : 8 * sampleBytes(depth)),
    compression: shorts(METHODS[compression]),
    photometric: shorts(palette ? MODELS.palette : channels === 3 ? MODELS.rgb : MODELS.gray),
    samples: shorts(samples),
    xResolution: longs(1, 1),
    yResolution: longs(1, 1),
    planar: shorts(1),
    resolutionUnit: shorts(1),
    colorMap,
    extraSamples: samples % 2 === 0 ? shorts(alpha ? 2 : 0) : undefined,
    sampleFormat: new Uint16Array(samples).fill(NUMBERS[numberType]),
    vision: encodeVisionInfo(isDescribedByTags ? withParts(image, { kind: "gray" }) : image, {
      pattern,
    }),
    ...page.fields,
  };
  return { strips: page.strips, fields };
}

/** A file that grows at its end. Each part starts on an even byte. */
class Parts {
  readonly list: Buffer[] = [];
  private size = 0;

  add(part: Buffer): number {
    const offset = this.size;
    this.list.push(part, Buffer.alloc(part.length % 2));
    this.size += part.length + (part.length % 2);
    if (this.size >= 2 ** 32) throw new FileFault("a TIFF holds at most 4 GB; write several");
    return offset;
  }
}

function typeOf(tag: Tag, values: Values): number {
  if (tag === "xResolution" || tag === "yResolution") return TYPES.rational;
  if (values instanceof Uint8Array) return TYPES.opaque;
  return values instanceof Uint16Array ? TYPES.short : TYPES.long;
}

function makeDirectory(fields: Fields, parts: Parts): Buffer {
  const tags = (Object.keys(TAGS) as Tag[]).filter((tag) => fields[tag] !== undefined);
  const table = Buffer.alloc(2 + 12 * tags.length + 4);
  table.writeUInt16LE(tags.length);
  for (const [i, tag] of tags.entries()) {
    const values = fields[tag] as Values;
    const [at, type, bytes] = [2 + 12 * i, typeOf(tag, values), asBuffer(values)];
    table.writeUInt16LE(TAGS[tag], at);
    table.writeUInt16LE(type, at + 2);
    table.writeUInt32LE(type === TYPES.rational ? 1 : values.length, at + 4);
    if (bytes.length <= 4) table.set(bytes, at + 8);
    else table.writeUInt32LE(parts.add(bytes), at + 8);
  }
  return table;
}

function fileOf(pages: readonly EncodedPage[]): Buffer {
  const parts = new Parts();
  // The header, like each directory, ends with the offset of the next directory.
  let previous: Buffer = Buffer.from("II*\0\0\0\0\0", "latin1");
  parts.add(previous);
  for (const { strips, fields } of pages) {
    const stripOffsets = Uint32Array.from(strips, (strip) => parts.add(strip));
    const stripBytes = Uint32Array.from(strips, (strip) => strip.length);
    const directory = makeDirectory({ ...fields, stripOffsets, stripBytes }, parts);
    previous.writeUInt32LE(parts.add(directory), previous.length - 4);
    previous = directory;
  }
  return Buffer.concat(parts.list);
}

/** A little-endian TIFF with a page for each image. */
export async function encodeTiff(images: readonly Image[], encoding: Encoding): Promise<Buffer> {
  const pages: EncodedPage[] = [];
  for (const image of images) pages.push(await encodePage(image, encoding));
  return fileOf(pages);
}

/** A TIFF of 8-bit gray around strips that are already compressed, each of so many `rows`. */
export function wrapStrips(
  strips: readonly Buffer[],
  layout: Readonly<Record<"width" | "height" | "rows" | "method" | "fillOrder", number>>,
): Buffer {
  const fields = {
    width: longs(layout.width),
    height: longs(layout.height),
    bits: shorts(8),
    compression: shorts(layout.method),
    photometric: shorts(MODELS.gray),
    fillOrder: shorts(layout.fillOrder),
    rowsPerStrip: longs(layout.rows),
  };
  return fileOf([{ strips, fields }]);
}
