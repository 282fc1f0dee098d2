import { checkOptions } from "../../checks/check.js";
import { integer, oneOf, required } from "../../checks/rules.js";
import { anImage, checkImage } from "../../image/checks.js";
import type { Image } from "../../image/image.js";
import { apartFrom, type IntoOptions, outputImage } from "../../image/output.js";
import { ioKernels } from "../../native/io.js";
import { BAYER_PATTERNS, type BayerPattern } from "./pixel-formats.js";

/** How to make colour from a Bayer mosaic. */
export interface DemosaicOptions extends IntoOptions {
  /** The colours of the top row's first two pixels. */
  readonly pattern: BayerPattern;
  /**
   * `"sharp"` corrects each mean by the pixel's own gradient (Malvar, He and Cutler, 2004), which
   * leaves less false colour at edges. `"bilinear"` never overshoots. @defaultValue "sharp"
   */
  readonly method?: "sharp" | "bilinear";
  /** The sensor's bits, to whose range the result is clipped. @defaultValue those of the depth */
  readonly bits?: number;
}

/**
 * Makes an RGB image of the same size and depth from a Bayer mosaic. Each pixel keeps the value
 * that the sensor measured for its own colour.
 *
 * @example
 * const color = demosaic(await readImage("mosaic.png"), { pattern: "RG" });
 */
export function demosaic(mosaic: Image, options: DemosaicOptions): Image {
  checkImage("demosaic", mosaic, { kinds: ["gray"], depths: ["u8", "u16"], name: "mosaic" });
  const depthBits = mosaic.depth === "u8" ? 8 : 16;
  checkOptions("demosaic", options, {
    pattern: required(oneOf(BAYER_PATTERNS)),
    method: oneOf(["sharp", "bilinear"]),
    bits: integer(1, depthBits),
    into: anImage,
  });
  if (mosaic.width < 2 || mosaic.height < 2) {
    throw new RangeError(`demosaic: a mosaic needs at least 2x2 pixels, got a ${mosaic}`);
  }
  const { pattern, method = "sharp", bits = depthBits, into } = options;
  const rgb = outputImage("demosaic", { ...mosaic, kind: "rgb" }, into);
  const red = BAYER_PATTERNS.indexOf(pattern);
  const settings = { redX: red % 2, redY: red >> 1, maxValue: 2 ** bits - 1 };
  ioKernels.demosaic(apartFrom(mosaic, rgb), { ...settings, sharp: method === "sharp" }, rgb);
  return rgb;
}
