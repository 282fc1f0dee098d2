import { sizeText } from "../checks/wording.js";
import type { MimeBundle } from "../host/host.js";
import type { PixelArray } from "../native/pixels.js";
import type { Mark } from "../result/marks.js";
import { DISPLAY, PRESENT, type Presentation, render } from "../result/presentation.js";
import type { Point } from "../roi/types.js";
import type { WorldMapping } from "./calibration.js";
import { Footprint } from "./footprint.js";
import { CHANNELS, type Depth, depthOf, type Kind } from "./formats.js";

/** The method by which Node's `console.log` prints an object. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** What an image may carry beside its pixels. */
export interface Attachments {
  readonly alpha?: Image;
  readonly overlay?: readonly Mark[];
  readonly calibration?: WorldMapping;
  readonly offset?: Point;
  readonly layout?: "standard" | "optical";
  /** @internal */
  readonly footprint?: Footprint;
}

/** An image's own parts, already checked against each other. */
export interface ImageParts extends Attachments {
  readonly width: number;
  readonly height: number;
  readonly kind: Kind;
  readonly data: PixelArray;
}

/** Names the method with which a subclass keeps what it adds to an image. */
export const WITH_PARTS = Symbol("withParts");

/**
 * A picture with its stored values. Get one from `readImage`, `createImage` or a camera. Functions
 * return new images and leave their input alone.
 */
export abstract class Image {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Samples in a pixel: 3 for `rgb` and `hsl`, 2 for `complex`, otherwise 1. */
  readonly channels: number;
  /** What the samples mean. */
  readonly kind: Kind;
  /** How each sample is stored. */
  readonly depth: Depth;
  /** The samples, top row first, rows packed and channels interleaved. */
  readonly data: PixelArray;
  /** Opacity, as a gray image of the same size in which 0 is transparent. */
  readonly alpha?: Image;
  /** Marks that are drawn whenever the image is shown. They never change its pixels. */
  readonly overlay: readonly Mark[];
  /** The map from pixels to the world. With one, results also have `world`. */
  readonly calibration?: WorldMapping;
  /** For a mask: the pixel on which its top-left pixel is placed. Without one, that is 0, 0. */
  readonly offset?: Point;
  /** For a spectrum: whether zero frequency is at the corner (`standard`) or the centre. */
  readonly layout?: "standard" | "optical";
  /** @internal The pixels that are not fill, unless all are. */
  declare readonly footprint?: Footprint;

  /** @internal */
  constructor(parts: ImageParts) {
    if (new.target === Image) {
      throw new TypeError("Image: call createImage({ width, height }) instead of new Image()");
    }
    this.width = parts.width;
    this.height = parts.height;
    this.channels = CHANNELS[parts.kind];
    this.kind = parts.kind;
    this.depth = depthOf(parts.data);
    this.data = parts.data;
    this.alpha = parts.alpha;
    this.overlay = parts.overlay ?? [];
    this.calibration = parts.calibration;
    this.offset = parts.offset;
    this.layout = parts.layout;
    const { footprint } = parts;
    const fits = footprint?.width === this.width && footprint.height === this.height;
    if (fits && footprint instanceof Footprint) this.footprint = footprint;
    Object.freeze(this);
  }

  /** One line, such as "640x480 rgb u8 image". */
  toString(): string {
    const calibrated = this.calibration ? `, calibrated in ${this.calibration.unit}` : "";
    return `${sizeText(this)} ${this.kind} ${this.depth} image${calibrated}`;
  }

  /** A description without the pixels, which would swamp any text. */
  toJSON(): { width: number; height: number; kind: Kind; depth: Depth } {
    return { width: this.width, height: this.height, kind: this.kind, depth: this.depth };
  }

  /** @internal */
  [WITH_PARTS](parts: ImageParts): Image {
    return imageFrom(parts);
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }

  /** @internal */
  [PRESENT](): Presentation {
    return { summary: this.toString(), panels: [{ type: "picture", image: this }] };
  }

  /** @internal */
  [DISPLAY](): Promise<MimeBundle> {
    return render(this[PRESENT]());
  }
}

class PlainImage extends Image {}

/** An image of parts that the caller has checked. */
export function imageFrom(parts: ImageParts): Image {
  return new PlainImage(parts);
}

/**
 * The same pixels, not copied, with other attachments or another kind of as many channels. A
 * camera's frame stays that frame.
 */
export function withParts<T extends Image>(
  image: T,
  changes: Attachments & { readonly kind?: Kind },
): T {
  return image[WITH_PARTS]({ ...image, ...changes }) as T;
}
