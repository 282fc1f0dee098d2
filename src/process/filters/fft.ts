import { checkOptions } from "../../checks/check.js";
import { oneOf } from "../../checks/rules.js";
import { sizeText } from "../../checks/wording.js";
import { anImage, checkFormat, checkImage } from "../../image/checks.js";
import { DEPTHS, type Depth } from "../../image/formats.js";
import type { Image } from "../../image/image.js";
import { luminanceOf } from "../../image/luminance.js";
import { apartFrom, type IntoOptions, outputImage } from "../../image/output.js";
import { fourierKernels } from "../../native/fourier.js";
import { imageKernels } from "../../native/image.js";

/** Options of {@link inverseFft}. */
export interface InverseFftOptions extends IntoOptions {
  /** "gray" is the real part; "complex" keeps the imaginary part too. @defaultValue "gray" */
  readonly kind?: "gray" | "complex";
  /** Integers are rounded and saturated. @defaultValue "f32" */
  readonly depth?: Depth;
}

const MAX_LENGTH = 2 ** 20;

/** The rules for a function whose only option is `into`. */
export const intoRules = { into: anImage };

const inverseRules = { kind: oneOf(["gray", "complex"]), depth: oneOf(DEPTHS), ...intoRules };

/** Throws unless the image is complex. */
export function checkSpectrum(caller: string, spectrum: Image): void {
  checkImage(caller, spectrum, { kinds: ["complex"], name: "spectrum" });
}

function checkLength(caller: string, image: Image): void {
  if (Math.max(image.width, image.height) <= MAX_LENGTH) return;
  throw new RangeError(
    `${caller}: a side may be at most ${MAX_LENGTH} pixels, got ${sizeText(image)}; extract a part`,
  );
}

/**
 * The Fourier transform of an image of any size, divided by its number of pixels, so that zero
 * frequency, at the top-left corner, holds the mean. Colour is judged by its luminance.
 *
 * @example
 * const smooth = inverseFft(truncateFrequencies(fft(image), "high", { keep: 0.2 }));
 */
export function fft(image: Image, options: IntoOptions = {}): Image {
  checkImage("fft", image);
  checkOptions("fft", options, intoRules);
  checkLength("fft", image);
  const source = image.kind === "complex" ? image : luminanceOf("fft", image);
  const { width, height, calibration } = image;
  const format = { kind: "complex", depth: "f32", layout: "standard" } as const;
  const spectrum = outputImage("fft", { width, height, calibration, ...format }, options.into);
  fourierKernels.fourierForward(apartFrom(source, spectrum), spectrum);
  return spectrum;
}

/** The image that a spectrum of either layout stands for. It undoes `fft`. */
export function inverseFft(spectrum: Image, options: InverseFftOptions = {}): Image {
  const caller = "inverseFft";
  checkSpectrum(caller, spectrum);
  checkOptions(caller, options, inverseRules);
  checkLength(caller, spectrum);
  const { kind = "gray", depth = "f32", into } = options;
  checkFormat(caller, kind, depth);
  const { width, height, calibration } = spectrum;
  const target = outputImage(caller, { width, height, calibration, kind, depth }, into);
  const source = spectrum.layout === "optical" ? flipFrequencies(spectrum) : spectrum;
  fourierKernels.fourierInverse(apartFrom(source, target), target);
  return target;
}

/**
 * Moves zero frequency from the corner to the pixel at half the width and height, rounded down, or
 * back again. The result's `layout` says which, and every function honours it.
 */
export function flipFrequencies(spectrum: Image, options: IntoOptions = {}): Image {
  const caller = "flipFrequencies";
  checkSpectrum(caller, spectrum);
  checkOptions(caller, options, intoRules);
  const { width, height } = spectrum;
  const layout = spectrum.layout === "optical" ? "standard" : "optical";
  const target = outputImage(caller, { ...spectrum, layout }, options.into);
  const source = apartFrom(spectrum, target);
  const round = layout === "optical" ? Math.floor : Math.ceil;
  for (const y of [round(height / 2), round(height / 2) - height]) {
    for (const x of [round(width / 2), round(width / 2) - width]) {
      imageKernels.copyShifted(source, target, x, y);
    }
  }
  return target;
}
