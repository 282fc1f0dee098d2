import { sizeText } from "../checks/wording.js";
import { CHANNELS, DEPTHS_OF_KIND, MAX_BYTES, MAX_SIDE } from "../image/formats.js";
import { type Image, withParts } from "../image/image.js";
import { openBmp } from "./formats/bmp.js";
import { checkPage, type ImageFormat, type Page, type Request } from "./formats/format.js";
import { openAvif, openGif } from "./formats/gif-avif.js";
import { openJpeg } from "./formats/jpeg.js";
import { openPng } from "./formats/png.js";
import { openPnm } from "./formats/pnm.js";
import { openTiff } from "./formats/tiff.js";
import { openWebp } from "./formats/webp.js";
import { upright, uprightSize } from "./orientation.js";
import { type Size, sampleBytes } from "./samples.js";
import { damaged, FileFault, type Source } from "./source.js";

/** The most pixels that a file may claim unless `maxPixels` says otherwise: 16384 x 16384. */
export const DEFAULT_MAX_PIXELS = 2 ** 28;

type Opener = (source: Source, request: Request) => Page | Promise<Page>;

// Matched against the first bytes, as Latin-1.
const READERS: readonly (readonly [ImageFormat, RegExp, Opener])[] = [
  ["png", /^\x89PNG\r\n.\n/s, openPng],
  ["jpeg", /^\xff\xd8\xff/, openJpeg],
  ["tiff", /^(II[*+]\0|MM\0[*+])/, openTiff],
  ["bmp", /^BM/, openBmp],
  ["webp", /^RIFF....WEBP/s, openWebp],
  ["pnm", /^P[1-6][\s#]/, openPnm],
  ["gif", /^GIF8[79]a/, openGif],
  ["avif", /^....ftyp(....)*avi[fs]/s, openAvif],
];

const STRANGERS: readonly (readonly [RegExp, string])[] = [
  [/^$/, "it is empty; copy or save it again"],
  [/^AIPD/, "it is in NI's private AIPD format; save it from NI's software as PNG or TIFF"],
  [/^....ftyp(hei|mif)/s, "it is a HEIC photograph; save it as JPEG or PNG"],
  [/^(....jP {2}|\xff\x4f\xff\x51)/s, "it is a JPEG 2000; save it as PNG or TIFF"],
  [/^(....ftyp|RIFF....AVI )/s, "it is a video; take its frames with openCamera"],
  [/^version https:\/\/git-lfs/, "it is a Git LFS pointer; run git lfs pull"],
];

const UNKNOWN =
  "it is not a PNG, JPEG, BMP, TIFF, WebP, PNM, GIF or AVIF; save it as one, or use readRaw for bare pixels";

/** Throws if a header claims more pixels than the caller allows. */
export function checkPixelLimit(size: Size, maxPixels: number): void {
  const pixels = size.width * size.height;
  if (pixels <= maxPixels) return;
  throw new FileFault(
    `it claims ${sizeText(size)} pixels, past the limit of ${maxPixels.toLocaleString("en-US")}; ` +
      `if that is its true size, pass maxPixels: ${pixels}`,
  );
}

/** A page as the user gets it: upright, and of the kind that was saved. */
export interface OpenedPage extends Page {
  readonly format: ImageFormat;
}

function kindOf({ kind, depth, vision }: Page): Page["kind"] {
  const saved = vision?.kind ?? kind;
  if (CHANNELS[saved] === CHANNELS[kind] && DEPTHS_OF_KIND[saved].includes(depth)) return saved;
  throw damaged("its vision data does not fit its pixels");
}

const startOf = (source: Source): string =>
  source.read(0, Math.min(source.size, 32)).toString("latin1");

/** Whether a file starts as one of the formats that are read. */
export function isImage(source: Source): boolean {
  const start = startOf(source);
  return READERS.some(([, signature]) => signature.test(start));
}

/** Tells the format from the content, and reads the header. */
export async function openPage(source: Source, request: Request): Promise<OpenedPage> {
  const start = startOf(source);
  const reader = READERS.find(([, signature]) => signature.test(start));
  if (!reader) throw new FileFault(STRANGERS.find(([sign]) => sign.test(start))?.[1] ?? UNKNOWN);
  const [format, , open] = reader;
  const page = await open(source, request);
  checkPage(request.page, page.pages ?? 1);
  if (page.width < 1 || page.height < 1) throw damaged(`its size is given as ${sizeText(page)}`);
  const [kind, orientation] = [kindOf(page), request.raw ? 1 : (page.orientation ?? 1)];
  const { overlay, calibration, offset, layout } = page.vision ?? {};
  const size = uprightSize(page, orientation);
  if (calibration && sizeText(calibration) !== sizeText(size)) {
    throw new FileFault(
      `its calibration is for ${sizeText(calibration)} pixels, but another program has made it ` +
        `${sizeText(size)}; read the pixels alone with raw: true`,
    );
  }
  const decode = async (warn: (caveat: string) => void): Promise<Image> => {
    const bytes = page.width * page.height * CHANNELS[kind] * sampleBytes(page.depth);
    if (bytes > MAX_BYTES || Math.max(page.width, page.height) > MAX_SIDE) {
      throw new FileFault(`at ${sizeText(page)} it is too large for an image; split it`);
    }
    const image = upright(await page.decode(warn), orientation);
    return withParts(image, { kind, overlay, calibration, offset, layout });
  };
  return { format, ...page, ...size, kind, decode };
}
