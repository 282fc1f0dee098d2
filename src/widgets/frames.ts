import { createSheet, encode, type Rgba, type Sheet, sheetOf } from "../display/canvas.js";
import { extentOfMark } from "../display/draw/extent.js";
import { drawMarks } from "../display/draw/marks.js";
import { paint, type Shading, shadingOf } from "../display/shading.js";
import { drawableMarks, rasterize } from "../display/stamps.js";
import { MOST_MARKS } from "../display/tile.js";
import type { Mark } from "../result/marks.js";
import type { PicturePanel } from "../result/panels.js";
import { contoursOf } from "../roi/contours.js";
import type { Extent } from "../roi/outline.js";
import type { Box } from "../roi/types.js";
import type { Adjustment, Bitmap, Frame, FrameRequest, SentMark } from "./scene.js";

// More marks or points than this would make the browser slow, so the kernel draws them instead.
const MOST_SENT_MARKS = 2000;
const MOST_SENT_POINTS = 30_000;
// Labels and text reach this far beyond their marks, in screen pixels.
const REACH = 40;
const TEXT_REACH = 1000;
const MOST_RAW_PIXELS = 250_000;

interface PlacedMark {
  readonly mark: Mark;
  readonly extent: Extent;
}

function pointCount({ mark }: PlacedMark): number {
  if (mark.type === "points") return mark.points.length;
  if (mark.type !== "shape") return 1;
  return contoursOf(mark.shape).reduce(
    (sum, one) => sum + ("points" in one ? one.points.length : 4),
    0,
  );
}

function visibleBox(size: Pick<Box, "width" | "height">, request: FrameRequest): Box {
  const span = (start: number, screen: number, length: number) => {
    const first = Math.max(0, Math.min(Math.floor(start), length - 1));
    const end = Math.min(Math.ceil(start + screen / request.scale), length);
    return [first, Math.max(1, end - first)] as const;
  };
  const [x, width] = span(request.left, request.width, size.width);
  const [y, height] = span(request.top, request.height, size.height);
  return { x, y, width, height };
}

function encoded(sheet: Sheet, isPhotograph: boolean, halvesColor = false): Bitmap {
  const { type, bytes } = encode(sheet, isPhotograph, halvesColor);
  // JSON.stringify, which a message goes through, would turn a Buffer into a list of numbers.
  return { format: type, width: sheet.width, height: sheet.height, bytes: new Uint8Array(bytes) };
}

let easel: { readonly sheet: Sheet; readonly data: Uint8Array } | undefined;

/** Frames follow each other at one size, and new memory for each costs as much as painting it. */
function easelFor(width: number, height: number) {
  if (easel?.sheet.width !== width || easel.sheet.height !== height) {
    easel = { sheet: createSheet(width, height), data: new Uint8Array(4 * width * height) };
  }
  return easel;
}

function bitmapOf(rgba: Rgba, isExact: boolean, halvesColor: boolean): Bitmap {
  const { width, height, data } = rgba;
  if (isExact && width * height <= MOST_RAW_PIXELS)
    return { format: "rgba", width, height, bytes: data.slice() };
  return encoded(sheetOf(rgba, easelFor(width, height).sheet), !isExact, halvesColor);
}

function sent({ mark, extent }: PlacedMark, scale: number): SentMark {
  if (mark.type !== "bitmap" && mark.type !== "svg") return { ...mark, extent };
  const { width, height } = mark.type === "bitmap" ? mark.image : mark;
  const bitmap = encoded(rasterize(mark, scale), false);
  return { type: "stamp", x: mark.x, y: mark.y, width, height, bitmap, extent };
}

/** Draws the parts of one picture that views ask for. */
export class FrameSource {
  #marks: readonly PlacedMark[] | undefined;
  #shading: { readonly key: string; readonly value: Shading } | undefined;

  constructor(readonly panel: PicturePanel) {}

  /** Its marks, with their extents. */
  get marks(): readonly PlacedMark[] {
    this.#marks ??= [...this.panel.image.overlay, ...(this.panel.marks ?? [])].map((mark) => ({
      mark,
      extent: extentOfMark(mark),
    }));
    return this.#marks;
  }

  /** Kept from frame to frame, as finding an image's range reads all of it. */
  shading({ palette, range }: Adjustment): Shading {
    const key = JSON.stringify([palette, range]);
    if (this.#shading?.key !== key) {
      const look = { palette: palette ?? this.panel.palette, range: range ?? this.panel.range };
      this.#shading = { key, value: shadingOf(this.panel.image, look) };
    }
    return this.#shading.value;
  }

  /** @param isMoving It is one frame of a video, in which colour may be coarser than brightness. */
  frame(request: FrameRequest, version: number, isMoving: boolean): Frame {
    const shading = this.shading(request);
    const seen = visibleBox(shading.image, request);
    const visible = this.#marksIn(seen, request.scale);
    const isCrowded =
      visible.length > MOST_SENT_MARKS ||
      visible.reduce((sum, mark) => sum + pointCount(mark), 0) > MOST_SENT_POINTS;
    const fine = request.scale * request.ratio;
    const scale = isCrowded ? fine : Math.min(1, fine);
    const width = Math.max(1, Math.round(seen.width * scale));
    const height = Math.max(1, Math.round(seen.height * scale));
    const view = { left: seen.x, top: seen.y, scale };
    const pixels = paint(shading, view, width, height, easelFor(width, height).data);
    const { blend, low, high, palette, image } = shading;
    // JPEG is many times quicker, and serves as long as single pixels cannot be made out.
    const isExact =
      image.alpha !== undefined ||
      blend === "label" ||
      blend === "nearest" ||
      (blend === "coverage" ? fine >= 1 : request.scale >= 2);
    // Floats may have a NaN, which is magenta.
    const isGray =
      image.channels === 1 &&
      image.depth !== "f32" &&
      (request.palette ?? this.panel.palette ?? "gray") === "gray";
    return {
      request,
      version,
      bitmap: isCrowded
        ? this.#withMarks(pixels, visible, request, seen)
        : bitmapOf(pixels, isExact, isMoving || isGray),
      box: { x: seen.x, y: seen.y, width: width / scale, height: height / scale },
      marks: isCrowded ? [] : visible.map((mark) => sent(mark, fine)),
      undrawn: Math.max(0, visible.length - MOST_MARKS),
      range: [low, high],
      colors: Array.from(
        { length: 18 },
        (_, at) => `rgb(${palette.subarray(60 * at, 60 * at + 3).join()})`,
      ),
    };
  }

  #marksIn({ x, y, width, height }: Box, scale: number): PlacedMark[] {
    return this.marks.filter(({ mark, extent: { left, top, right, bottom } }) => {
      const reach = (mark.type === "text" ? TEXT_REACH : REACH) / scale + 1;
      return (
        right > x - reach &&
        left < x + width + reach &&
        bottom > y - reach &&
        top < y + height + reach
      );
    });
  }

  #withMarks(pixels: Rgba, marks: readonly PlacedMark[], request: FrameRequest, seen: Box): Bitmap {
    const { scale, ratio } = request;
    const sheet = sheetOf(pixels);
    const drawn = marks.slice(0, MOST_MARKS).map(({ mark }) => mark);
    const size = { width: sheet.width / ratio, height: sheet.height / ratio };
    sheet.pen.scale(ratio, ratio);
    drawMarks(sheet.pen, drawableMarks(drawn, scale), {
      left: seen.x,
      top: seen.y,
      scale,
      ...size,
    });
    return encoded(sheet, true);
  }
}

/** The picture as a request shows it, for a still. */
export function asRequested(panel: PicturePanel, request: FrameRequest): PicturePanel {
  const crop = visibleBox(panel.image, request);
  const isWhole = crop.width === panel.image.width && crop.height === panel.image.height;
  const { palette = panel.palette, range = panel.range } = request;
  return { ...panel, palette, range, crop: isWhole ? panel.crop : crop };
}
