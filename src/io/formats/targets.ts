// What each format can hold, and how it is written.
import { either, sizeText } from "../../checks/wording.js";
import { DEPTHS, type Depth, KINDS, type Kind } from "../../image/formats.js";
import type { Image } from "../../image/image.js";
import { asBuffer, FileFault } from "../source.js";
import { encodeBmp } from "./bmp.js";
import type { Encoding, ImageFormat } from "./format.js";
import { encodeJpeg } from "./jpeg.js";
import { encodePng } from "./png.js";
import { encodePnm } from "./pnm.js";
import { encodeTiff } from "./tiff-writer.js";
import { encodeWebp } from "./webp.js";

const SETTINGS = ["quality", "level", "compression", "palette"] as const;

/** A format to write. */
export interface Target {
  readonly name: string;
  readonly kinds: readonly Kind[];
  readonly depths: readonly Depth[];
  readonly holdsAlpha?: boolean;
  /** Whether it keeps an overlay, a calibration and a mask's offset. */
  readonly holdsVision?: boolean;
  readonly holdsPages?: boolean;
  readonly maxSide?: number;
  readonly settings?: readonly (typeof SETTINGS)[number][];
  encode(pages: readonly [Image, ...Image[]], encoding: Encoding): Promise<Buffer> | Buffer;
}

const PICTURES: readonly Kind[] = ["gray", "binary", "rgb"];

const pnm: Target = {
  name: "PNM",
  kinds: PICTURES,
  depths: ["u8", "u16"],
  encode: ([image]) => encodePnm(image, image.kind === "binary"),
};

const TARGETS: Readonly<Record<Exclude<ImageFormat, "gif" | "avif"> | "raw", Target>> = {
  png: {
    name: "PNG",
    kinds: [...PICTURES, "labels", "hsl"],
    depths: ["u8", "u16", "i16"],
    holdsAlpha: true,
    holdsVision: true,
    settings: ["level", "palette"],
    encode: ([image], encoding) => encodePng(image, encoding),
  },
  jpeg: {
    name: "JPEG",
    kinds: PICTURES,
    depths: ["u8"],
    maxSide: 65500,
    settings: ["quality"],
    encode: ([image], encoding) => encodeJpeg(image, encoding),
  },
  bmp: {
    name: "BMP",
    kinds: PICTURES,
    depths: ["u8"],
    holdsAlpha: true,
    settings: ["compression", "palette"],
    encode: ([image], encoding) => encodeBmp(image, encoding),
  },
  tiff: {
    name: "TIFF",
    kinds: KINDS,
    depths: DEPTHS,
    holdsAlpha: true,
    holdsVision: true,
    holdsPages: true,
    settings: SETTINGS,
    encode: encodeTiff,
  },
  webp: {
    name: "WebP",
    kinds: PICTURES,
    depths: ["u8"],
    holdsAlpha: true,
    maxSide: 16383,
    settings: ["quality"],
    encode: ([image], encoding) => encodeWebp(image, encoding),
  },
  pnm,
  raw: { name: "a raw file", kinds: KINDS, depths: DEPTHS, encode: ([{ data }]) => asBuffer(data) },
};

const BY_EXTENSION = new Map<string, Target>([
  [".png", TARGETS.png],
  [".jpg", TARGETS.jpeg],
  [".jpeg", TARGETS.jpeg],
  [".bmp", TARGETS.bmp],
  [".tif", TARGETS.tiff],
  [".tiff", TARGETS.tiff],
  [".webp", TARGETS.webp],
  [".pnm", pnm],
  [".pbm", { ...pnm, name: "PBM", kinds: ["binary"] }],
  [
    ".pgm",
    { ...pnm, name: "PGM", kinds: ["gray", "binary"], encode: ([i]) => encodePnm(i, false) },
  ],
  [".ppm", { ...pnm, name: "PPM", kinds: ["rgb"] }],
  [".raw", TARGETS.raw],
]);

/** The format of this name. */
export function targetOfFormat(format: ImageFormat | "raw"): Target {
  if (format !== "gif" && format !== "avif") return TARGETS[format];
  throw new FileFault(
    `${format.toUpperCase()} is only read, since it would change values; use PNG`,
  );
}

/** The format that an extension names, in either case. */
export function targetOfExtension(extension: string): Target {
  const target = BY_EXTENSION.get(extension.toLowerCase());
  if (target) return target;
  if (/^\.ai?pd$/i.test(extension)) {
    throw new FileFault("AIPD is NI's private format; save as PNG or TIFF, which holds any image");
  }
  throw new FileFault(
    `its name gives no format; end it in ${either([...BY_EXTENSION.keys()])}, or pass format`,
  );
}

function checkImageFits(target: Target, image: Image): void {
  const { name, kinds, depths, maxSide = Infinity } = target;
  const refuse = (remedy: string): FileFault =>
    new FileFault(`${name} cannot hold a ${image}; save it as TIFF, or ${remedy}`);
  if (!kinds.includes(image.kind)) {
    const kind = image.channels === 3 && kinds.includes("rgb") ? "rgb" : kinds[0];
    throw refuse(kind === "binary" ? "threshold it" : `use convert(image, { kind: "${kind}" })`);
  }
  if (!depths.includes(image.depth)) {
    throw refuse(
      `bring its values into range and use convert(image, { depth: "${depths.at(-1)}" })`,
    );
  }
  if (Math.max(image.width, image.height) > maxSide) {
    throw refuse(`resize it to at most ${sizeText({ width: maxSide, height: maxSide })}`);
  }
  if (image.alpha && (!target.holdsAlpha || image.kind === "complex")) {
    throw new FileFault(`${name} cannot hold its alpha; save it as PNG, or pass pixelsOnly: true`);
  }
}

function checkIndexed(image: Image, setting: string): void {
  const isIndexed = (image.kind === "gray" || image.kind === "labels") && image.depth === "u8";
  if (isIndexed && !image.alpha) return;
  throw new FileFault(`${setting} is for u8 gray without alpha, not a ${image}; leave it out`);
}

function checkSettings(target: Target, image: Image, { compression, palette }: Encoding): void {
  if (target === TARGETS.bmp && compression !== undefined && compression !== "none") {
    if (compression !== "runLength") {
      throw new FileFault(`BMP has no ${compression} compression; use "runLength" or "none"`);
    }
    if (image.kind !== "binary" || image.alpha) checkIndexed(image, "run-length BMP");
  }
  if (compression === "jpeg") checkImageFits({ ...TARGETS.jpeg, name: "JPEG compression" }, image);
  if (palette === undefined) return;
  checkIndexed(image, "a palette");
  if (compression === "jpeg") throw new FileFault("JPEG compression has no palette; use zip");
  const stray = (image.data as Uint8Array).find((level) => level >= palette.length);
  if (stray !== undefined) {
    throw new FileFault(`level ${stray} is past the palette's ${palette.length} colours; add more`);
  }
}

/** Throws unless the format can hold these images with these settings. */
export function checkFit(target: Target, pages: readonly Image[], encoding: Encoding): void {
  if (pages.length > 1 && !target.holdsPages) {
    throw new FileFault(`${target.name} holds one image, not ${pages.length}; save them as TIFF`);
  }
  const unused = SETTINGS.find(
    (name) => encoding[name] !== undefined && !target.settings?.includes(name),
  );
  if (unused) throw new FileFault(`${target.name} has no option ${unused}; leave it out`);
  for (const page of pages) {
    checkImageFits(target, page);
    checkSettings(target, page, encoding);
  }
}
