import type { Depth } from "../../image/formats.js";
import { type Image, withParts } from "../../image/image.js";
import { type ByteRows, ioKernels } from "../../native/io.js";
import {
  blank,
  expandPalette,
  isGrayPalette,
  type PaletteEntry,
  reinterpreted,
  type Size,
  type StoredPixels,
  splitAlpha,
  storedOf,
} from "../samples.js";
import { checkWithin, damaged, FileFault, type Source, unsupported } from "../source.js";
import { decodeVisionInfo } from "../vision/document.js";
import { decodeSamples, plainSpace, rgbFromInks } from "./codec.js";
import { checkPage, type Page, type Request } from "./format.js";
import { checkForHoles } from "./jpeg.js";
import { type Directory, METHODS, MODELS, NUMBERS, readDirectories } from "./tiff-directory.js";

interface Layout extends Size {
  readonly tags: Directory;
  readonly bits: number;
  readonly samples: number;
  readonly model: number;
  readonly method: number;
  readonly numberType: number;
}

// Methods that know nothing of pixels, and so give back any bytes.
const BYTE_METHODS: readonly number[] = [
  METHODS.none,
  METHODS.lzw,
  METHODS.zip,
  METHODS.oldZip,
  METHODS.runLength,
];

function readLayout(tags: Directory): Layout {
  const [bits, samples] = [tags.number("bits", 1), tags.number("samples", 1)];
  const model = tags.number("photometric", samples < 3 ? MODELS.gray : MODELS.rgb);
  if (!Object.values<number>(MODELS).includes(model)) {
    throw unsupported(`a TIFF of photometric type ${model}`);
  }
  const [least, most] = samplesOfModel(model);
  const isOddPalette = model === MODELS.palette && bits > 8;
  const isOddInk = model >= MODELS.cmyk && bits !== 8;
  const isUneven = tags.numbers("bits").some((other) => other !== bits);
  if (samples < least || samples > most || isOddPalette || isOddInk || isUneven) {
    throw unsupported(`a TIFF of type ${model} with ${samples} samples of ${bits} bits`);
  }
  const [width, height] = [tags.number("width"), tags.number("height")];
  const [method, numberType] = [tags.number("compression", 1), tags.number("sampleFormat", 1)];
  return { tags, width, height, bits, samples, model, method, numberType };
}

function samplesOfModel(model: number): readonly [number, number] {
  if (model === MODELS.cmyk) return [4, 4];
  if (model === MODELS.palette) return [1, 2];
  return model <= MODELS.gray ? [1, 4] : [3, 4];
}

function depthOfLayout({ bits, numberType, samples }: Layout): Depth {
  if (numberType === NUMBERS.float && [16, 32, 64].includes(bits)) return "f32";
  if (numberType === NUMBERS.signed && [8, 16, 32].includes(bits)) return bits < 32 ? "i16" : "f32";
  if (numberType === NUMBERS.unsigned && bits >= 1 && bits <= 16) return bits <= 8 ? "u8" : "u16";
  if (numberType === NUMBERS.unsigned && bits === 32 && samples <= 2) return "u32";
  throw unsupported(`a TIFF of ${bits}-bit samples of format ${numberType}`);
}

function readPalette({ tags, bits }: Layout): PaletteEntry[] {
  const [map, length] = [tags.numbers("colorMap"), 2 ** bits];
  if (map.length < 3 * length) throw damaged("its palette is incomplete");
  // Some writers store 8-bit levels where 16 are meant.
  const shift = map.some((level) => level > 255) ? 8 : 0;
  const level = (i: number): number => ((map[i] ?? 0) >> shift) & 255;
  return Array.from({ length }, (_, i) => [level(i), level(length + i), level(2 * length + i)]);
}

// libtiff fills what is missing with black, so the parts are checked first.
async function checkParts({ tags, method }: Layout, file: Buffer): Promise<void> {
  const isTiled = tags.has("tileOffsets");
  const lengths = tags.numbers(isTiled ? "tileBytes" : "stripBytes");
  const tables = tags.content("jpegTables")?.bytes.subarray(0, -2);
  for (const [i, offset] of tags.numbers(isTiled ? "tileOffsets" : "stripOffsets").entries()) {
    const length = lengths[i] ?? 0;
    checkWithin(file.length, offset, length);
    if (method !== METHODS.jpeg) continue;
    const part = file.subarray(offset, offset + length);
    await checkForHoles(tables ? Buffer.concat([tables, part.subarray(2)]) : part);
  }
}

function holdsPlainRows({ tags, method, model, samples, bits, numberType }: Layout): boolean {
  const isInterleaved = samples === 1 || tags.number("planar", 1) === 1;
  const needsRounding = numberType === NUMBERS.float && bits !== 32;
  return (
    BYTE_METHODS.includes(method) &&
    isInterleaved &&
    !needsRounding &&
    model !== MODELS.yCbCr &&
    !tags.has("tileWidth") &&
    tags.number("predictor", 1) === 1
  );
}

function joinStrips(file: Buffer, { tags, height }: Layout, stride: number): Buffer {
  const rows = Math.min(tags.number("rowsPerStrip", height) || height, height);
  const offsets = tags.numbers("stripOffsets").slice(0, Math.ceil(height / rows));
  if (offsets.length * rows < height) throw damaged("some of its strips are missing");
  checkWithin(file.length, 0, stride * height);
  const [first = 0] = offsets;
  const strips = offsets.map((offset, i) => {
    const length = stride * Math.min(rows, height - i * rows);
    checkWithin(file.length, offset, length);
    return file.subarray(offset, offset + length);
  });
  const isOneBlock = offsets.every((offset, i) => offset === first + i * rows * stride);
  return isOneBlock ? file.subarray(first) : Buffer.concat(strips);
}

// The codec is told that each byte is a gray pixel, so it only decompresses.
async function readRows(file: Buffer, layout: Layout): Promise<ByteRows> {
  const { tags, width, samples, bits, method } = layout;
  const stride = Math.ceil((width * samples * bits) / 8);
  if (method === METHODS.none && tags.number("fillOrder", 1) === 1) {
    return { bytes: joinStrips(file, layout, stride), stride };
  }
  const asBytes = tags.isolate(file, {
    width: stride,
    bits: 8,
    samples: 1,
    photometric: MODELS.gray,
    sampleFormat: "remove",
    extraSamples: "remove",
    colorMap: "remove",
  });
  return (await decodeSamples(asBytes, { depth: "u8", space: "b-w", failOn: "error" })).rows;
}

function storedDepth({ bits, numberType }: Layout): Depth {
  if (numberType === NUMBERS.float) return "f32";
  return bits <= 8 ? "u8" : bits <= 16 ? "u16" : "u32";
}

async function decodeRows(file: Buffer, layout: Layout): Promise<StoredPixels> {
  const { tags, width, height, samples, bits } = layout;
  const [rows, depth] = [await readRows(file, layout), storedDepth(layout)];
  if (bits % 8 === 0) return { width, height, depth, samples, rows, bigEndian: tags.bigEndian };
  const { data } = blank({ width: width * samples, height }, "gray", depth);
  const pixels = { width, height, channels: samples, data };
  ioKernels.unpackBits(rows, "highBitFirst", bits, pixels);
  return storedOf(pixels, depth);
}

// The codec would invert, clip negatives and look colours up, so it is shown plain samples.
async function decodePixels(file: Buffer, layout: Layout): Promise<StoredPixels> {
  const { tags, samples, bits, model, numberType } = layout;
  const depth = storedDepth(layout);
  if (![1, 2, 4, 8, 16, 32, 64].includes(bits) || (samples === 2 && bits > 16)) {
    throw unsupported(`a tiled, planar or predicted TIFF with ${samples} samples of ${bits} bits`);
  }
  const plain = tags.isolate(file, {
    photometric: model >= MODELS.cmyk ? model : samples < 3 ? MODELS.gray : MODELS.rgb,
    sampleFormat: numberType === NUMBERS.float ? numberType : NUMBERS.unsigned,
    extraSamples: samples % 2 === 0 && model !== MODELS.cmyk ? 2 : "remove",
    colorMap: "remove",
  });
  const space =
    model === MODELS.cmyk ? "cmyk" : plainSpace(depth, samples < 3 ? 1 : 3, samples === 2);
  const stored = await decodeSamples(plain, { depth, space, failOn: "error" });
  if (bits < 8) {
    const { width, height, rows } = stored;
    ioKernels.shiftAndFlip(
      { width, height, channels: stored.samples, data: rows.bytes },
      8 - bits,
      0,
    );
  }
  return stored;
}

function asSigned(image: Image): Image {
  if (image.depth === "u16") return reinterpreted(image, "i16");
  const isByte = image.depth === "u8";
  const { buffer, byteOffset, length } = image.data;
  const values = new (isByte ? Int8Array : Int32Array)(buffer as ArrayBuffer, byteOffset, length);
  const wide = blank(image, image.kind, isByte ? "i16" : "f32");
  wide.data.set(values);
  if (values.some((value, i) => value !== wide.data[i])) {
    throw new FileFault("no depth holds its 32-bit signed values exactly; save it as unsigned");
  }
  return withParts(wide, { alpha: image.alpha });
}

function invert(image: Image, bits: number): void {
  if (bits <= 16) ioKernels.shiftAndFlip(image, 0, 2 ** bits - 1);
  else for (let i = 0; i < image.data.length; i++) image.data[i] = ~(image.data[i] ?? 0);
}

/** Reads the tags of one page of a TIFF. */
export function openTiff(source: Source, { page, raw }: Request): Page {
  const pages = readDirectories(source);
  checkPage(page, pages.length);
  const tags = pages[page] as Directory;
  const layout = readLayout(tags);
  const { width, height, bits, samples, model, numberType } = layout;
  const palette = model === MODELS.palette ? readPalette(layout) : undefined;
  const note = tags.content("vision")?.bytes;
  const vision = note && decodeVisionInfo(note, { mayBeForeign: true });
  const depth = depthOfLayout(layout);
  const isComplex = vision?.kind === "complex" && depth === "f32" && samples === 2;
  const channels = isComplex ? 2 : samples < 3 ? 1 : 3;
  const hasAlpha = samples > channels && model !== MODELS.cmyk;
  const isColor = palette ? !isGrayPalette(palette) : channels === 3;
  const plainKind = bits === 1 && !palette ? "binary" : "gray";
  return {
    width,
    height,
    kind: isComplex ? "complex" : isColor ? "rgb" : plainKind,
    depth: palette ? "u8" : depth,
    bits,
    hasAlpha,
    palette,
    pages: pages.length,
    orientation: tags.number("orientation", 1),
    vision: raw ? undefined : vision,
    async decode() {
      const file = await source.whole();
      await checkParts(layout, file);
      const isPlain = holdsPlainRows(layout) && tags.has("bits");
      const stored = await (isPlain ? decodeRows : decodePixels)(file, layout);
      if (stored.width !== width || stored.height !== height || stored.samples < samples) {
        throw damaged("its tags contradict each other");
      }
      if (model === MODELS.cmyk) return rgbFromInks(stored);
      const image = splitAlpha(stored, channels, hasAlpha);
      if (palette) return expandPalette(image, palette);
      if (numberType === NUMBERS.signed) return asSigned(image);
      if (model === MODELS.minIsWhite && numberType === NUMBERS.unsigned && !raw)
        invert(image, bits);
      return image;
    },
  };
}
