import type { Depth } from "../../image/formats.js";
import { type Image, withParts } from "../../image/image.js";
import { ioKernels } from "../../native/io.js";
import {
  blank,
  expandPalette,
  isGrayPalette,
  type PaletteEntry,
  reinterpreted,
  type StoredPixels,
  splitAlpha,
} from "../samples.js";
import { checkWithin, damaged, FileFault, type Source, unsupported } from "../source.js";
import { decodeVisionInfo } from "../vision/document.js";
import { decodeSamples, plainSpace, rgbFromInks } from "./codec.js";
import { checkPage, type Page, type Request } from "./format.js";
import { checkForHoles } from "./jpeg.js";
import { type Directory, METHODS, MODELS, NUMBERS, readDirectories } from "./tiff-directory.js";
import { type Frames, framesOf } from "./tiff-frames.js";
import { decodeTiles, holdsPlainTiles, type Layout, storedDepth } from "./tiff-samples.js";

// The methods that work on pixels and that the codec has: fax, JPEG, WebP and a few rare ones.
const PIXEL_METHODS = [2, 3, 4, 6, METHODS.jpeg, 32766, 32771, 32809, 32909, 50001];
const FOREIGN_METHODS: Readonly<Record<number, string>> = {
  33003: "JPEG 2000",
  33005: "JPEG 2000",
  34661: "JBIG",
  34712: "JPEG 2000",
  34887: "LERC",
  34933: "PNG",
  34934: "JPEG XR",
  50002: "JPEG XL",
  52546: "JPEG XL",
};
const NUMBER_NAMES = [
  "",
  "unsigned integers",
  "signed integers",
  "floats",
  "data of no type",
  "complex numbers",
  "complex numbers",
];
const CLIPPED =
  "has 64-bit floats that are too large or too small for f32; they became infinite or 0";

function readLayout(tags: Directory, shift: number): Layout {
  const [bits, samples] = [tags.number("bits", 1), tags.number("samples", 1)];
  const model = tags.number("photometric", samples < 3 ? MODELS.gray : MODELS.rgb);
  if (!Object.values<number>(MODELS).includes(model)) {
    throw unsupported(`a TIFF of photometric type ${model}`);
  }
  if (tags.number("slices", 1) > 1) throw unsupported("a TIFF that holds a volume in one page");
  const [least, most] = samplesOfModel(model);
  if (model === MODELS.palette && bits > 8)
    throw unsupported(`a TIFF with ${bits}-bit palette indices`);
  const isOddInk = model >= MODELS.cmyk && bits !== 8;
  const isUneven = tags.numbers("bits").some((other) => other !== bits);
  if (samples < least || samples > most || isOddInk || isUneven) {
    throw unsupported(`a TIFF of type ${model} with ${samples} samples of ${bits} bits`);
  }
  const [width, height] = [tags.number("width"), tags.number("height")];
  const [method, numberType] = [tags.number("compression", 1), tags.number("sampleFormat", 1)];
  return { tags, width, height, bits, samples, model, method, numberType, shift };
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
  throw unsupported(
    `a TIFF whose pixels are ${samples > 1 ? `${samples} ` : ""}${bits}-bit ${NUMBER_NAMES[numberType] || `samples of format ${numberType}`}`,
  );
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

// The codec would invert, clip negatives and look colours up, so it is shown plain samples.
async function decodePixels(source: Source, layout: Layout): Promise<StoredPixels> {
  const { tags, samples, bits, model, method } = layout;
  if (!PIXEL_METHODS.includes(method) && !holdsPlainTiles({ ...layout, model: MODELS.rgb })) {
    const name = FOREIGN_METHODS[method];
    throw unsupported(`a TIFF compressed ${name ? `as ${name}` : `by method ${method}`}`);
  }
  if (![1, 2, 4, 8].includes(bits)) {
    throw unsupported(`a TIFF of ${bits}-bit samples with compression ${method}`);
  }
  const [file, depth] = [await source.whole(), storedDepth(layout)];
  await checkParts(layout, file);
  const plain = tags.isolate(file, {
    photometric: model >= MODELS.cmyk ? model : samples < 3 ? MODELS.gray : MODELS.rgb,
    sampleFormat: NUMBERS.unsigned,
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

/** The directory that holds a page, its frames, and how many pages there are in all. */
function findPage(source: Source, page: number): { layout: Layout; frames: Frames; pages: number } {
  const directories = readDirectories(source);
  let found: { layout: Layout; frames: Frames } | undefined;
  let pages = 0;
  for (const tags of directories) {
    const frames = framesOf(source, tags, directories.length === 1);
    if (page < pages + frames.count) {
      found ??= { layout: readLayout(tags, (page - pages) * frames.step), frames };
    }
    pages += frames.count;
  }
  checkPage(page, pages);
  return { ...(found as NonNullable<typeof found>), pages };
}

function caveatOf(
  { tags, samples, model, numberType }: Layout,
  frames: Frames,
  hasAlpha: boolean,
): string | undefined {
  if (frames.count < frames.stated) {
    return `holds only ${frames.count} of the ${frames.stated} frames that it describes`;
  }
  if (model === MODELS.minIsWhite && numberType !== NUMBERS.unsigned) {
    return "shows its lowest value as white; signed values and floats are not inverted";
  }
  // A microscope's channels are stored so, and say only that they are not opacity or colour.
  const hasBareChannel = hasAlpha && tags.numbers("extraSamples").at(-1) === 0;
  if (model <= MODELS.gray && samples > 2) {
    return `has ${samples} channels that are not colours; they were read as rgb${hasAlpha ? " and alpha" : ""}`;
  }
  return hasBareChannel
    ? "has a further channel that is not opacity; it was read as alpha"
    : undefined;
}

/** Reads the tags of one page of a TIFF. */
export function openTiff(source: Source, { page, raw }: Request): Page {
  const { layout, frames, pages } = findPage(source, page);
  const { tags } = layout;
  const { width, height, bits, samples, model, numberType } = layout;
  const palette = model === MODELS.palette ? readPalette(layout) : undefined;
  const note = tags.content("vision")?.bytes;
  const vision = note && decodeVisionInfo(note, { mayBeForeign: true });
  const depth = depthOfLayout(layout);
  const isComplex = vision?.kind === "complex" && depth === "f32" && samples === 2;
  const channels = isComplex ? 2 : samples < 3 ? 1 : 3;
  const hasAlpha = samples > channels && model !== MODELS.cmyk;
  const isColor = palette ? !raw && !isGrayPalette(palette) : channels === 3;
  const plainKind = bits === 1 && (raw || !palette) ? "binary" : "gray";
  return {
    width,
    height,
    kind: isComplex ? "complex" : isColor ? "rgb" : plainKind,
    depth: palette ? "u8" : depth,
    bits,
    hasAlpha,
    palette,
    pages,
    caveat: caveatOf(layout, frames, hasAlpha),
    orientation: tags.number("orientation", 1),
    vision: raw ? undefined : vision,
    async decode(warn) {
      const stored = await (holdsPlainTiles(layout)
        ? decodeTiles(source, layout, () => warn(CLIPPED))
        : decodePixels(source, layout));
      if (stored.width !== width || stored.height !== height || stored.samples < samples) {
        throw damaged("its tags contradict each other");
      }
      if (model === MODELS.cmyk) return rgbFromInks(stored);
      const image = splitAlpha(stored, channels, hasAlpha);
      if (palette) return raw ? image : expandPalette(image, palette);
      if (numberType === NUMBERS.signed) return asSigned(image);
      if (model === MODELS.minIsWhite && numberType === NUMBERS.unsigned && !raw)
        invert(image, bits);
      return image;
    },
  };
}
