import type { Bitmap } from "../scene.js";

// A blob takes a round trip through the browser's main process, which this decoder saves.
async function decodeJpeg(bytes: Uint8Array): Promise<VideoFrame> {
  const decoder = new ImageDecoder({ data: bytes as BufferSource, type: "image/jpeg" });
  return (await decoder.decode().finally(() => decoder.close())).image;
}

/** Decodes a bitmap in the way that every browser has. */
export function decode({ format, width, height, bytes }: Bitmap): Promise<ImageBitmap> {
  return format === "rgba"
    ? createImageBitmap(new ImageData(new Uint8ClampedArray(bytes), width, height))
    : createImageBitmap(new Blob([bytes as BlobPart], { type: format }));
}

/** A frame's decoded bitmap. */
export class Pixels {
  readonly width: number;
  readonly isOpaque: boolean;
  #source: ImageBitmap | VideoFrame | undefined;
  #uses = 0;

  private constructor({ width, format }: Bitmap, source: ImageBitmap | VideoFrame) {
    this.width = width;
    this.isOpaque = format === "image/jpeg";
    this.#source = source;
  }

  static async of(bitmap: Bitmap): Promise<Pixels> {
    const quick =
      bitmap.format === "image/jpeg" && (await decodeJpeg(bitmap.bytes).catch(() => {}));
    return new Pixels(bitmap, quick || (await decode(bitmap)));
  }

  draw(pen: CanvasRenderingContext2D, x: number, y: number, width: number, height: number): void {
    const source = this.#source;
    if (!source) return;
    pen.drawImage(source, x, y, width, height);
    // A video frame is turned into RGB each time. Most are drawn once, and the rest many times.
    if (++this.#uses === 2 && !(source instanceof ImageBitmap)) void this.#convert(source);
  }

  /** Frees its memory now, as the collector would come late. */
  close(): void {
    this.#source?.close();
    this.#source = undefined;
  }

  async #convert(source: VideoFrame): Promise<void> {
    const converted = await createImageBitmap(source);
    if (!this.#source) return converted.close();
    this.#source = converted;
    source.close();
  }
}
