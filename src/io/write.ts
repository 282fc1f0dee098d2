import { extname } from "node:path";
import { check, checkOptions } from "../checks/check.js";
import { flag, integer, listOf, oneOf, refined } from "../checks/rules.js";
import { either } from "../checks/wording.js";
import { notice } from "../host/notice.js";
import { checkImage } from "../image/checks.js";
import { Image } from "../image/image.js";
import { allocateImage } from "../image/output.js";
import type { Compression, Encoding, ImageFormat } from "./formats/format.js";
import { checkFit, type Target, targetOfExtension, targetOfFormat } from "./formats/targets.js";
import { aPath, type FilePath, fileError, resolvePath, writeAtomically } from "./paths.js";
import type { PaletteEntry } from "./samples.js";
import { FileFault } from "./source.js";

/** How to store an image. An option that the format has no use for is an error. */
export interface WriteImageOptions {
  /** `"raw"` is the samples with no header. GIF and AVIF are not written. @defaultValue that of the file's extension */
  readonly format?: ImageFormat | "raw";
  /** For JPEG, lossy WebP and JPEG in TIFF: 1 to 100. @defaultValue 95; WebP is lossless */
  readonly quality?: number;
  /** For PNG and `"zip"`: 0 (fastest) to 9 (smallest). @defaultValue 1 */
  readonly level?: number;
  /** Any for TIFF; `"runLength"` also for a one-channel BMP. @defaultValue "none" */
  readonly compression?: Compression;
  /** Up to 256 colours that the levels of a `u8` gray image index, in PNG, BMP or TIFF. */
  readonly palette?: readonly PaletteEntry[];
  /** Leaves out alpha, overlay and calibration, without a notice. @defaultValue false */
  readonly pixelsOnly?: boolean;
}

const FORMATS = ["png", "jpeg", "bmp", "tiff", "webp", "pnm", "raw"] as const;

const rules = {
  format: oneOf(FORMATS),
  quality: integer(1, 100),
  level: integer(0, 9),
  compression: oneOf(["none", "zip", "runLength", "jpeg"]),
  palette: refined(
    listOf(listOf(integer(0, 255)), 1),
    "a list of 1 to 256 colours, each [red, green, blue] from 0 to 255",
    (colors) => colors.length <= 256 && colors.every((color) => color.length === 3),
  ),
  pixelsOnly: flag,
};

function checkedPages(caller: string, images: Image | readonly Image[]): readonly Image[] {
  const pages: readonly Image[] = Array.isArray(images) && images.length > 0 ? images : [images];
  for (const page of pages) checkImage(caller, page);
  return pages;
}

// Encoding goes on after the call returns, and by then `into` may have overwritten the pixels.
function snapshot(caller: string, image: Image, pixelsOnly = false): Image {
  const { width, height, kind, depth } = image;
  const alpha = image.alpha && !pixelsOnly ? snapshot(caller, image.alpha) : undefined;
  const copy = allocateImage(
    caller,
    pixelsOnly ? { width, height, kind, depth } : { ...image, alpha },
  );
  copy.data.set(image.data);
  return copy;
}

function visionParts({ calibration, overlay, offset }: Image): string[] {
  const parts = [
    calibration !== undefined && "calibration",
    overlay.length > 0 && "overlay",
    offset !== undefined && (offset.x !== 0 || offset.y !== 0) && "offset",
  ];
  return parts.filter((part) => part !== false);
}

/** Encodes checked images. A format that cannot hold them throws a `FileFault`. */
export function encodePages(
  caller: string,
  pages: readonly Image[],
  target: Target,
  encoding: Encoding & { readonly pixelsOnly?: boolean },
): Promise<Uint8Array> | Uint8Array {
  const copies = pages.map((page) => snapshot(caller, page, encoding.pixelsOnly));
  checkFit(target, copies, encoding);
  const lost = target.holdsVision ? [] : visionParts(copies[0] as Image);
  if (lost.length > 0) {
    notice(
      `${caller}: ${target.name} does not keep the image's ${either(lost)}; save it as PNG or TIFF, or pass pixelsOnly: true`,
    );
  }
  return target.encode(copies as [Image, ...Image[]], encoding);
}

/**
 * Writes an image in the format that the path's extension names: `.png`, `.jpg`, `.bmp`, `.tif`,
 * `.webp`, `.pgm`, `.ppm`, `.pbm`, `.pnm` or `.raw`. PNG and TIFF also keep its overlay and
 * calibration, and TIFF holds every kind and depth, and a list of images as pages. Missing folders
 * are made, and a failed write leaves the old file as it was.
 *
 * @throws Error if the format cannot hold the image; values are never scaled to fit.
 * @example
 * await writeImage("rejects/0412.png", frame);
 */
export async function writeImage(
  path: FilePath,
  image: Image | readonly Image[],
  options: WriteImageOptions = {},
): Promise<void> {
  if ((path as unknown) instanceof Image) {
    throw new TypeError("writeImage: the path comes first: writeImage(path, image)");
  }
  check("writeImage", "path", path, aPath);
  const pages = checkedPages("writeImage", image);
  checkOptions("writeImage", options, rules);
  const file = resolvePath(path);
  try {
    const target = options.format
      ? targetOfFormat(options.format)
      : targetOfExtension(extname(file));
    await writeAtomically(
      "writeImage",
      file,
      await encodePages("writeImage", pages, target, options),
    );
  } catch (error) {
    throw error instanceof FileFault ? fileError("writeImage", "write", file, error) : error;
  }
}

/**
 * The bytes that `writeImage` would write, for a database or a network. The format is PNG unless
 * `format` names another.
 *
 * @example
 * const bytes = await encodeImage(frame, { format: "jpeg", quality: 80 });
 */
export async function encodeImage(
  image: Image | readonly Image[],
  options: WriteImageOptions = {},
): Promise<Uint8Array> {
  const pages = checkedPages("encodeImage", image);
  checkOptions("encodeImage", options, rules);
  try {
    return await encodePages(
      "encodeImage",
      pages,
      targetOfFormat(options.format ?? "png"),
      options,
    );
  } catch (error) {
    throw error instanceof FileFault ? new Error(`encodeImage: ${error.message}`) : error;
  }
}
