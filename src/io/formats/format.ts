import type { Depth, Kind } from "../../image/formats.js";
import type { Image } from "../../image/image.js";
import type { PaletteEntry, Size } from "../samples.js";
import { FileFault } from "../source.js";
import type { VisionInfo } from "../vision/document.js";

/** The file formats that are read. All but GIF and AVIF are written too. */
export type ImageFormat = "png" | "jpeg" | "bmp" | "tiff" | "webp" | "pnm" | "gif" | "avif";

/** What a reader is asked for. */
export interface Request {
  readonly page: number;
  readonly raw: boolean;
}

/** A page whose header has been read. Size, kind and depth are those that `decode` gives. */
export interface Page extends Size {
  readonly kind: Kind;
  readonly depth: Depth;
  readonly bits: number;
  readonly hasAlpha: boolean;
  /** @defaultValue 1 */
  readonly pages?: number;
  /** The EXIF orientation, which is left to the caller. @defaultValue 1 */
  readonly orientation?: number;
  readonly palette?: readonly PaletteEntry[];
  /** Left to the caller as well. */
  readonly vision?: VisionInfo;
  /** What the image lacks of the file, or takes on trust, to follow the file's name in a notice. */
  readonly caveat?: string;
  /** @param warn Takes a caveat that only the pixels show. */
  decode(warn: (caveat: string) => void): Promise<Image>;
}

/** How a file is squeezed. */
export type Compression = "none" | "zip" | "runLength" | "jpeg";

/** What a writer is asked for. */
export interface Encoding {
  readonly quality?: number;
  readonly level?: number;
  readonly compression?: Compression;
  readonly palette?: readonly PaletteEntry[];
  /** A pattern's own settings, for the vision chunk. */
  readonly pattern?: unknown;
}

/** Throws unless a file of so many pages has this one. */
export function checkPage(page: number, pages: number): void {
  if (page < pages) return;
  const choices = pages === 1 ? "only page 0" : `pages 0 to ${pages - 1}`;
  throw new FileFault(`it has no page ${page}; ask for one that it has: ${choices}`);
}
