import { checkOptions } from "../checks/check.js";
import { flag, integer, text } from "../checks/rules.js";
import { checkImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import type { Look } from "../result/look.js";
import { result } from "../result/result.js";
import { aRegionOf } from "../roi/rules.js";
import type { Rect } from "../roi/types.js";
import { lookRules } from "./shading.js";
import { LONGEST_STILL } from "./tile.js";

/** How to show one image. */
export interface PictureOptions extends Look {
  /** A line of text under it. */
  readonly caption?: string;
  /** The part to show. @defaultValue all of it */
  readonly crop?: Rect;
  /** @defaultValue true if the image is stretched or has a palette */
  readonly colorBar?: boolean;
  /** The long side on screen, 16 to 1024 pixels. @defaultValue what suits the output */
  readonly size?: number;
}

/** An image with a way to show it. */
export interface Picture extends PictureOptions {
  readonly image: Image;
}

/**
 * An image in a palette, a range of values or a size of your choice. It shows itself, and goes
 * wherever an image is shown: `show`, `view`, `gallery`, or the result of `tune`.
 *
 * @example
 * picture(depths, { palette: "viridis", range: { percentiles: [5, 95] }, caption: "Depth" });
 */
export function picture(image: Image, options: PictureOptions = {}): Picture {
  checkImage("picture", image);
  checkOptions("picture", options, {
    ...lookRules,
    caption: text,
    crop: aRegionOf("rect"),
    colorBar: flag,
    size: integer(16, LONGEST_STILL),
  });
  if (options.palette && image.channels === 3) {
    throw new TypeError(
      `picture: a palette colours one channel, but this is a ${image}; ` +
        'use convert(image, { kind: "gray" })',
    );
  }
  return result({ ...options, image }, (shown) => ({
    summary: shown.caption ? `${shown.caption}: ${image}` : String(image),
    panels: [{ ...shown, type: "picture" }],
  }));
}
