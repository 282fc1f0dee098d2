import { checkOptions } from "../checks/check.js";
import { flag, integer, number } from "../checks/rules.js";
import { notice } from "../host/notice.js";
import type { Depth, Kind } from "../image/formats.js";
import type { Image } from "../image/image.js";
import type { Point } from "../roi/types.js";
import type { ImageFormat } from "./formats/format.js";
import { checkPixelLimit, DEFAULT_MAX_PIXELS, openPage } from "./open.js";
import type { FilePath } from "./paths.js";
import type { PaletteEntry } from "./samples.js";
import { withSource } from "./source.js";

/** Which page of a file, and how literally. */
export interface ImageInfoOptions {
  /** Of a multi-page TIFF or an animated WebP or GIF, counted from 0. @defaultValue 0, with a notice if there are more */
  readonly page?: number;
  /**
   * Gives the samples just as they are stored: a palette's indices, no EXIF orientation, no inversion of min-is-white,
   * no shift of an IMAQ Vision PNG, and no overlay or calibration. @defaultValue false
   */
  readonly raw?: boolean;
}

/** How to read an image. */
export interface ReadImageOptions extends ImageInfoOptions {
  /** A file that claims more pixels is refused. @defaultValue 268,435,456 (16384 x 16384) */
  readonly maxPixels?: number;
}

/** What a file's header says. Size, kind and depth are those that `readImage` would give. */
export interface ImageInfo {
  /** Told from the content, not the name. */
  readonly format: ImageFormat;
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** What the samples mean. */
  readonly kind: Kind;
  /** How each sample is held in memory. */
  readonly depth: Depth;
  /** The bits in a stored sample or palette index, such as 12 for a camera's PNG. */
  readonly bits: number;
  /** How many pages the file has. */
  readonly pages: number;
  /** The EXIF orientation, from 1 (stored upright) to 8. */
  readonly orientation: number;
  /** Whether it stores opacity. */
  readonly hasAlpha: boolean;
  /** Whether it stores an overlay. */
  readonly hasOverlay: boolean;
  /** Whether `writePattern` saved it. */
  readonly hasPattern: boolean;
  /** The colour table, if it has one. */
  readonly palette?: readonly PaletteEntry[];
  /** If it is calibrated: the unit, and the length in that unit of a pixel at the centre. */
  readonly calibration?: { readonly unit: string; readonly pixelSize: Point };
}

const pageRules = { page: integer(0), raw: flag };

/**
 * Reads a PNG, JPEG, BMP, TIFF, WebP, PNM, GIF or AVIF from a file or from bytes. Values come as they are
 * stored, at their stored depth: never scaled, gamma-corrected or colour-managed. Palettes are
 * expanded, one-bit files are `binary`, and an overlay or calibration that was saved comes back.
 *
 * @throws Error that names the file if it is missing, damaged, cut short or past `maxPixels`.
 * @example
 * const board = await readImage("~/photos/board.png");
 */
export async function readImage(
  source: FilePath | Uint8Array,
  options: ReadImageOptions = {},
): Promise<Image> {
  checkOptions("readImage", options, { maxPixels: number(1), ...pageRules });
  const { image, pages } = await readPage(source, options);
  if (pages > 1 && options.page === undefined) {
    notice(
      `readImage: ${nameOf(source)} has ${pages} pages, and only the first was read; pass page, from 0 to ${pages - 1}`,
      "readImage: pages",
    );
  }
  return image;
}

const nameOf = (source: FilePath | Uint8Array): string =>
  typeof source === "string" || source instanceof URL ? `"${source}"` : "the file";

/** {@link readImage} for callers that say themselves what becomes of the other pages. */
export function readPage(
  source: FilePath | Uint8Array,
  { page = 0, raw = false, maxPixels = DEFAULT_MAX_PIXELS }: ReadImageOptions,
): Promise<{ image: Image; pages: number }> {
  return withSource("readImage", source, async (file) => {
    const opened = await openPage(file, { page, raw });
    checkPixelLimit(opened, maxPixels);
    const warn = (caveat: string): void => notice(`readImage: ${nameOf(source)} ${caveat}`, caveat);
    const image = await opened.decode(warn);
    if (opened.caveat) warn(opened.caveat);
    return { image, pages: opened.pages ?? 1 };
  });
}

function stepsOf(mapping: NonNullable<Image["calibration"]>, x: number, y: number) {
  const step = (dx: number, dy: number): number => {
    const [a, b] = [
      mapping.toWorld({ x: x - dx, y: y - dy }),
      mapping.toWorld({ x: x + dx, y: y + dy }),
    ];
    return Math.hypot(a.x - b.x, a.y - b.y);
  };
  return { unit: mapping.unit, pixelSize: { x: step(0.5, 0), y: step(0, 0.5) } };
}

/**
 * Reads a file's header without decoding its pixels.
 *
 * @example
 * const { width, height, depth, pages } = await imageInfo("stack.tif");
 */
export async function imageInfo(
  source: FilePath | Uint8Array,
  options: ImageInfoOptions = {},
): Promise<ImageInfo> {
  checkOptions("imageInfo", options, pageRules);
  const { page = 0, raw = false } = options;
  const opened = await withSource("imageInfo", source, (file) => openPage(file, { page, raw }));
  const { format, width, height, kind, depth, bits, hasAlpha, palette, vision } = opened;
  const { pages = 1, orientation = 1 } = opened;
  const mapping = vision?.calibration;
  return Object.freeze({
    ...{ format, width, height, kind, depth, bits, pages, orientation, hasAlpha },
    hasOverlay: vision?.overlay !== undefined,
    hasPattern: vision?.pattern !== undefined,
    ...(palette && { palette }),
    ...(mapping && { calibration: stepsOf(mapping, (width - 1) / 2, (height - 1) / 2) }),
  });
}
