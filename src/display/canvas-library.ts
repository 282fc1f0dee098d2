// The two packages that can draw for us. `canvas` has a binary for few systems; Skia stands in.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type * as Skia from "@napi-rs/canvas";
import type * as Cairo from "canvas";
import { keepAddonsLoaded } from "../native/load.js";

const require = createRequire(import.meta.url);

const FAMILY = "DejaVu Sans";
const FACES = {
  DejaVuSans: { weight: "normal" },
  "DejaVuSans-Bold": { weight: "bold" },
  "DejaVuSans-Oblique": { style: "italic" },
  "DejaVuSans-BoldOblique": { weight: "bold", style: "italic" },
} as const;
type Face = keyof typeof FACES;

// Higher levels take much longer and save a few percent.
const PNG_OPTIONS = { compressionLevel: 4 } as const;
const JPEG_QUALITY = 85;

/** The file of one face of the font that comes with Graticule. */
export function fontFile(face: Face): string {
  return require.resolve(`dejavu-fonts-ttf/ttf/${face}.ttf`);
}

/** What we use of either package, typed as a browser's so that drawing code serves both. */
export interface CanvasLibrary {
  readonly name: string;
  createCanvas(width: number, height: number): HTMLCanvasElement;
  createImageData(bytes: Uint8ClampedArray, width: number, height: number): ImageData;
  /** Decodes a PNG or an SVG. Its width is 0 if it cannot. */
  decode(bytes: Buffer): HTMLImageElement;
  png(canvas: HTMLCanvasElement): Buffer;
  /** Skia always halves the colour's resolution. */
  jpeg(canvas: HTMLCanvasElement, halvesColor: boolean): Buffer;
}

const asBrowsers = <T>(value: object): T => value as T;

function decodeWith(picture: Cairo.Image | Skia.Image, bytes: Buffer): HTMLImageElement {
  picture.onerror = () => {};
  picture.src = bytes;
  return asBrowsers(picture);
}

function loadCairo(): CanvasLibrary {
  const cairo: typeof Cairo = require("canvas");
  for (const [face, style] of Object.entries(FACES)) {
    cairo.fonts.add(new cairo.FontFace(FAMILY, readFileSync(fontFile(face as Face)), style));
  }
  const own = (canvas: object): Cairo.Canvas => canvas as Cairo.Canvas;
  return {
    name: "canvas",
    createCanvas: (width, height) => asBrowsers(cairo.createCanvas(width, height)),
    createImageData: (...args) => asBrowsers(cairo.createImageData(...args)),
    decode: (bytes) => decodeWith(new cairo.Image(), bytes),
    png: (canvas) => own(canvas).toBuffer("image/png", PNG_OPTIONS),
    jpeg: (canvas, chromaSubsampling) =>
      own(canvas).toBuffer("image/jpeg", { quality: JPEG_QUALITY / 100, chromaSubsampling }),
  };
}

function loadSkia(): CanvasLibrary {
  const skia: typeof Skia = require("@napi-rs/canvas");
  for (const [face, style] of Object.entries(FACES)) {
    skia.GlobalFonts.register(readFileSync(fontFile(face as Face)), FAMILY, style);
  }
  const own = (canvas: object): Skia.Canvas => canvas as Skia.Canvas;
  return {
    name: "@napi-rs/canvas",
    createCanvas: (width, height) => asBrowsers(skia.createCanvas(width, height)),
    createImageData: (...args) => asBrowsers(new skia.ImageData(...args)),
    decode: (bytes) => decodeWith(new skia.Image(), bytes),
    png: (canvas) => own(canvas).toBuffer("image/png", PNG_OPTIONS),
    jpeg: (canvas) => own(canvas).toBuffer("image/jpeg", JPEG_QUALITY),
  };
}

const LOADERS = { canvas: loadCairo, "@napi-rs/canvas": loadSkia };

function load(): CanvasLibrary {
  const chosen = process.env.GRATICULE_CANVAS;
  const loaders = Object.entries(LOADERS).filter(([name]) => !chosen || name === chosen);
  if (loaders.length === 0) {
    const names = Object.keys(LOADERS).join(" or ");
    throw new RangeError(`GRATICULE_CANVAS must be ${names}, got "${chosen}"`);
  }
  const faults: string[] = [];
  for (const [name, loader] of loaders) {
    try {
      return loader();
    } catch (error) {
      faults.push(`${name} does not load (${String(Object(error).message).split("\n")[0]})`);
    } finally {
      keepAddonsLoaded();
    }
  }
  throw new Error(`Cannot draw: ${faults.join(", and ")}; install again, with --include=optional`);
}

let library: CanvasLibrary | undefined;

/** The first package that loads, with our font in it. Loaded on first use. */
export function canvasLibrary(): CanvasLibrary {
  library ??= load();
  return library;
}
