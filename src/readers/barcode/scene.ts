// The part of an image that is searched, and what lies around it, as 8-bit gray.
import { at } from "../../checks/at.js";
import { cropPixels } from "../../image/extract.js";
import { type Image, withParts } from "../../image/image.js";
import { atDepth, luminanceOf } from "../../image/luminance.js";
import { statisticsOf } from "../../measure/statistics.js";
import type { Box } from "../../roi/types.js";
import {
  fullRange,
  type LevelRange,
  rangeWithoutGlints,
  rangeWithoutHotPixels,
  stretched,
} from "../levels.js";

/** The longest side that the decoder takes. */
export const MAX_SIDE = 65_535;

/** Whether the decoder takes a picture of this size. */
export function fitsDecoder({ width, height }: Box): boolean {
  return Math.max(width, height) <= MAX_SIDE && width * height <= 2 ** 28;
}

// A code that is centred in a region and fills it from side to side is followed so far, in pixels.
const REACH = { least: 128, most: 2048 };
// Bars that span less than a quarter of the range have under 64 levels, and are read less well.
const WORTH_STRETCHING = 4;

function surroundingsOf({ width, height }: Image, bounds: Box): Box {
  const reach = Math.min(Math.max(bounds.width, bounds.height, REACH.least), REACH.most);
  const x = Math.max(bounds.x - reach, 0);
  const y = Math.max(bounds.y - reach, 0);
  const right = Math.min(bounds.x + bounds.width + reach, width);
  const bottom = Math.min(bounds.y + bounds.height + reach, height);
  const box = { x, y, width: right - x, height: bottom - y };
  return fitsDecoder(box) ? box : bounds;
}

// Many PNG files have an alpha channel and no use for it.
function isOpaque(alpha: Image): boolean {
  const { min, max } = statisticsOf(alpha);
  return min === max && max > 0;
}

/** A copy of some bounds and their surroundings, since the caller may reuse the image while we wait. */
export class Scene {
  /** Where it lies in the image. */
  readonly box: Box;
  /** Where the bounds lie in it. */
  readonly window: Box;
  private readonly levels: Image;
  private readonly alpha?: Image;

  constructor(image: Image, bounds: Box) {
    this.box = surroundingsOf(image, bounds);
    this.window = { ...bounds, x: bounds.x - this.box.x, y: bounds.y - this.box.y };
    this.levels = luminanceOf("readBarcodes", cropPixels("readBarcodes", image, this.box));
    const alpha = image.alpha && cropPixels("readBarcodes", image.alpha, this.box);
    this.alpha = alpha && !isOpaque(alpha) ? alpha : undefined;
  }

  /** The window of one of {@link grays}. */
  windowOf(gray: Image): Image {
    const isAll = gray.width === this.window.width && gray.height === this.window.height;
    return isAll ? gray : cropPixels("readBarcodes", gray, this.window);
  }

  // Generators often draw black bars on nothing, so what is transparent counts as paper.
  private onPaper(gray: Image): Image {
    if (!this.alpha) return gray;
    const alpha = atDepth("readBarcodes", this.alpha, "f32");
    const opaque = statisticsOf(alpha).max || 1;
    for (let i = 0; i < gray.data.length; i++)
      gray.data[i] = 255.5 - ((255 - at(gray.data, i)) * at(alpha.data, i)) / opaque;
    return withParts(gray, { alpha: this.alpha });
  }

  /** The scene in `u8`; then again with more contrast, if a glint took up most of the range. */
  *grays(): Generator<Image> {
    if (this.levels.depth === "u8") return yield this.onPaper(this.levels);
    const searched = this.windowOf(this.levels);
    const usual = rangeWithoutHotPixels(searched) ?? fullRange(searched);
    yield this.onPaper(stretched(this.levels, usual));
    const inner = rangeWithoutGlints(searched);
    const span = ({ low, high }: LevelRange): number => high - low;
    if (span(inner) > 0 && span(usual) > WORTH_STRETCHING * span(inner))
      yield this.onPaper(stretched(this.levels, inner));
  }
}
