import type { DrawableMark } from "../../display/draw/marks.js";
import type { Extent } from "../../roi/outline.js";
import type { Bitmap, Frame } from "../scene.js";
import type { Screen } from "./screen.js";

/** A frame whose pixels and marks are ready to be drawn. */
export interface ReadyFrame extends Omit<Frame, "bitmap" | "marks"> {
  readonly pixels: ImageBitmap;
  readonly isOpaque: boolean;
  readonly marks: readonly (DrawableMark & { readonly extent: Extent })[];
}

// A blob takes a round trip through the browser's main process, which this decoder saves.
async function decodeJpeg(bytes: Uint8Array): Promise<ImageBitmap> {
  const decoder = new ImageDecoder({ data: bytes as BufferSource, type: "image/jpeg" });
  const { image } = await decoder.decode().finally(() => decoder.close());
  return createImageBitmap(image).finally(() => image.close());
}

function decode({ format, width, height, bytes }: Bitmap): Promise<ImageBitmap> {
  const fromBlob = () => createImageBitmap(new Blob([bytes as BlobPart], { type: format }));
  // Not every browser has the decoder.
  if (format === "image/jpeg") return decodeJpeg(bytes).catch(fromBlob);
  if (format === "image/png") return fromBlob();
  return createImageBitmap(new ImageData(new Uint8ClampedArray(bytes), width, height));
}

/** Decodes a frame. */
export async function prepare({ bitmap, marks, ...frame }: Frame): Promise<ReadyFrame> {
  const ready = marks.map(async (mark) =>
    mark.type === "stamp" ? { ...mark, source: await decode(mark.bitmap) } : mark,
  );
  const isOpaque = bitmap.format === "image/jpeg";
  return { ...frame, isOpaque, pixels: await decode(bitmap), marks: await Promise.all(ready) };
}

/** Draws a frame's pixels where they belong now, though they may have come for another zoom. */
export function drawFrame(
  pen: CanvasRenderingContext2D,
  { pixels, box, isOpaque }: ReadyFrame,
  screen: Screen,
): void {
  const { left, top, scale, ratio } = screen;
  const aligned = (position: number) => Math.round(position * scale * ratio) / ratio;
  const [x, y] = [aligned(box.x - left), aligned(box.y - top)];
  const [width, height] = [aligned(box.width), aligned(box.height)];
  const isWholePixels = pixels.width >= box.width;
  pen.imageSmoothingEnabled = !isWholePixels || scale * ratio < 1.5;
  if (!isOpaque) screen.clear(pen, { x, y, width, height });
  pen.drawImage(pixels, x, y, width, height);
}
