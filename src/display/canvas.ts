import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type * as NodeCanvas from "canvas";

const require = createRequire(import.meta.url);

const FACES = {
  DejaVuSans: {},
  "DejaVuSans-Bold": { weight: "bold" },
  "DejaVuSans-Oblique": { style: "italic" },
  "DejaVuSans-BoldOblique": { weight: "bold", style: "italic" },
};

let library: typeof NodeCanvas | undefined;

/** The file of one face of the font that comes with Graticule. */
export function fontFile(face: keyof typeof FACES): string {
  return require.resolve(`dejavu-fonts-ttf/ttf/${face}.ttf`);
}

/** The canvas package, loaded on first use, with our font in it. */
export function canvasLibrary(): typeof NodeCanvas {
  if (library) return library;
  const loaded: typeof NodeCanvas = require("canvas");
  for (const [face, style] of Object.entries(FACES)) {
    const bytes = readFileSync(fontFile(face as keyof typeof FACES));
    loaded.fonts.add(new loaded.FontFace("DejaVu Sans", bytes, style));
  }
  library = loaded;
  return loaded;
}

/** A canvas with its pen, typed as a browser's so that drawing code serves both. */
export interface Sheet {
  readonly canvas: NodeCanvas.Canvas;
  readonly pen: CanvasRenderingContext2D;
  readonly width: number;
  readonly height: number;
}

/** A transparent sheet. */
export function createSheet(width: number, height: number): Sheet {
  const canvas = canvasLibrary().createCanvas(width, height);
  const pen = canvas.getContext("2d") as unknown as CanvasRenderingContext2D;
  return { canvas, pen, width, height };
}

/** Pixels as red, green, blue and alpha bytes. */
export interface Rgba {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** Copies pixels to the top-left corner of a sheet, by default a new one of their size. */
export function sheetOf(rgba: Rgba, sheet = createSheet(rgba.width, rgba.height)): Sheet {
  const bytes = new Uint8ClampedArray(rgba.data.buffer, rgba.data.byteOffset, rgba.data.length);
  const pixels = canvasLibrary().createImageData(bytes, rgba.width, rgba.height);
  sheet.pen.putImageData(pixels as ImageData, 0, 0);
  return sheet;
}

/** One of the package's canvases or images, as the pen's `drawImage` is typed to take it. */
export function drawable(source: NodeCanvas.Canvas | NodeCanvas.Image): CanvasImageSource {
  return source as unknown as CanvasImageSource;
}

/** Decodes a PNG or an SVG. */
export function decodePicture(bytes: Buffer): NodeCanvas.Image {
  const picture = new (canvasLibrary().Image)();
  let fault: Error | undefined;
  picture.onerror = (error) => {
    fault = error;
  };
  picture.src = bytes;
  if (fault) throw fault;
  return picture;
}

/** An encoded picture. */
export interface Still {
  readonly type: "image/png" | "image/jpeg";
  readonly bytes: Buffer;
}

/**
 * JPEG for a photograph; PNG, which is exact, for everything else.
 *
 * @param halvesColor Makes a JPEG quicker at both ends, but smears thin coloured strokes.
 */
export function encode({ canvas }: Sheet, isPhotograph: boolean, halvesColor = false): Still {
  if (!isPhotograph) {
    return { type: "image/png", bytes: canvas.toBuffer("image/png", { compressionLevel: 4 }) };
  }
  const bytes = canvas.toBuffer("image/jpeg", { quality: 0.85, chromaSubsampling: halvesColor });
  return { type: "image/jpeg", bytes };
}

/** A still as the `src` of an image element. */
export function dataUrl({ type, bytes }: Still): string {
  return `data:${type};base64,${bytes.toString("base64")}`;
}
