import type { DrawableMark } from "../../display/draw/marks.js";
import type { Extent } from "../../roi/outline.js";
import type { Frame } from "../scene.js";
import { decode, Pixels } from "./pixels.js";
import type { Screen } from "./screen.js";

/** A frame whose pixels and marks are ready to be drawn. */
export interface ReadyFrame extends Omit<Frame, "bitmap" | "marks"> {
  readonly pixels: Pixels;
  readonly marks: readonly (DrawableMark & { readonly extent: Extent })[];
}

/** Decodes a frame. */
export async function prepare({ bitmap, marks, ...frame }: Frame): Promise<ReadyFrame> {
  const ready = marks.map(async (mark) =>
    mark.type === "stamp" ? { ...mark, source: await decode(mark.bitmap) } : mark,
  );
  return { ...frame, marks: await Promise.all(ready), pixels: await Pixels.of(bitmap) };
}

/** Draws a frame's pixels where they belong now, though they may have come for another zoom. */
export function drawFrame(
  pen: CanvasRenderingContext2D,
  { pixels, box }: ReadyFrame,
  screen: Screen,
): void {
  const { left, top, scale, ratio } = screen;
  const aligned = (position: number) => Math.round(position * scale * ratio) / ratio;
  const [x, y] = [aligned(box.x - left), aligned(box.y - top)];
  const [width, height] = [aligned(box.width), aligned(box.height)];
  const isWholePixels = pixels.width >= box.width;
  pen.imageSmoothingEnabled = !isWholePixels || scale * ratio < 1.5;
  if (!pixels.isOpaque) screen.clear(pen, { x, y, width, height });
  pixels.draw(pen, x, y, width, height);
}
