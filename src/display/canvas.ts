import { canvasLibrary } from "./canvas-library.js";

/** A canvas with its pen, typed as a browser's so that drawing code serves both. */
export interface Sheet {
  readonly canvas: HTMLCanvasElement;
  readonly pen: CanvasRenderingContext2D;
  readonly width: number;
  readonly height: number;
}

/** A transparent sheet. */
export function createSheet(width: number, height: number): Sheet {
  const canvas = canvasLibrary().createCanvas(width, height);
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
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
  sheet.pen.putImageData(pixels, 0, 0);
  return sheet;
}

/** Decodes a PNG or an SVG. */
export function decodePicture(bytes: Buffer): HTMLImageElement {
  const picture = canvasLibrary().decode(bytes);
  if (picture.width > 0) return picture;
  throw new Error("the picture is neither a PNG nor an SVG with a size");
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
  return isPhotograph
    ? { type: "image/jpeg", bytes: canvasLibrary().jpeg(canvas, halvesColor) }
    : { type: "image/png", bytes: canvasLibrary().png(canvas) };
}

/** A still as the `src` of an image element. */
export function dataUrl({ type, bytes }: Still): string {
  return `data:${type};base64,${bytes.toString("base64")}`;
}
