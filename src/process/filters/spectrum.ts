import { check, checkOptions } from "../../checks/check.js";
import { number, oneOf } from "../../checks/rules.js";
import { checkImage, checkSameSize } from "../../image/checks.js";
import type { Image } from "../../image/image.js";
import { atDepth } from "../../image/luminance.js";
import { apartFrom, type IntoOptions, outputImage } from "../../image/output.js";
import { fourierKernels, type Gain } from "../../native/fourier.js";
import { imageKernels } from "../../native/image.js";
import { checkSpectrum, intoRules } from "./fft.js";

/** One real number of each complex pixel. The phase is in radians, from -π to π. */
export type ComplexPlane = "real" | "imaginary" | "magnitude" | "phase";

/** Options of {@link truncateFrequencies}. */
export interface TruncateFrequenciesOptions extends IntoOptions {
  /** The share of the range from zero to the highest frequency that stays, 0 to 1. @defaultValue 0.1 */
  readonly keep?: number;
}

const aBand = oneOf(["low", "high"]);
const aPlane = oneOf(["real", "imaginary", "magnitude", "phase"]);
const truncateRules = { keep: number(0, 1), ...intoRules };

function applyGain(
  caller: string,
  spectrum: Image,
  gain: Gain,
  limit: number,
  into?: Image,
): Image {
  const target = outputImage(caller, spectrum, into);
  fourierKernels.applyFrequencyGain(spectrum, target, gain, limit, spectrum.layout === "optical");
  return target;
}

/**
 * Weakens a band along a straight ramp, which does not ring as a hard cut does.
 *
 * @param band What is weakened. "high" has a gain of 1 at zero frequency and 0 at the highest, in
 * the corners; "low" is the reverse, and removes the mean.
 */
export function attenuateFrequencies(
  spectrum: Image,
  band: "low" | "high",
  options: IntoOptions = {},
): Image {
  const caller = "attenuateFrequencies";
  checkSpectrum(caller, spectrum);
  check(caller, "band", band, aBand);
  checkOptions(caller, options, intoRules);
  return applyGain(caller, spectrum, band === "high" ? "falling" : "rising", 0, options.into);
}

/**
 * Sets a band to zero. Frequencies are measured as a share of the highest, 0.707 cycles a pixel.
 *
 * @param band What is removed. "high" keeps those up to `keep`; "low" those above 1 - `keep`.
 * @example
 * truncateFrequencies(fft(image), "low", { keep: 0.99 }); // removes the shading
 */
export function truncateFrequencies(
  spectrum: Image,
  band: "low" | "high",
  options: TruncateFrequenciesOptions = {},
): Image {
  const caller = "truncateFrequencies";
  checkSpectrum(caller, spectrum);
  check(caller, "band", band, aBand);
  checkOptions(caller, options, truncateRules);
  const { keep = 0.1, into } = options;
  return band === "high"
    ? applyGain(caller, spectrum, "upTo", keep, into)
    : applyGain(caller, spectrum, "above", 1 - keep, into);
}

/** Negates the imaginary part. A spectrum times the conjugate of another is their correlation's. */
export function conjugate(spectrum: Image, options: IntoOptions = {}): Image {
  checkSpectrum("conjugate", spectrum);
  checkOptions("conjugate", options, intoRules);
  const target = outputImage("conjugate", spectrum, options.into);
  fourierKernels.conjugatePairs(spectrum, target);
  return target;
}

/** One plane of a complex image, as a gray `f32` image in the same layout. */
export function extractComplexPlane(
  spectrum: Image,
  plane: ComplexPlane,
  options: IntoOptions = {},
): Image {
  const caller = "extractComplexPlane";
  checkSpectrum(caller, spectrum);
  check(caller, "plane", plane, aPlane);
  checkOptions(caller, options, intoRules);
  const target = outputImage(
    caller,
    { ...spectrum, kind: "gray", layout: undefined },
    options.into,
  );
  const source = apartFrom(spectrum, target);
  if (plane === "magnitude") imageKernels.magnitudeOfPairs(source, target);
  else if (plane === "phase") fourierKernels.phaseOfPairs(source, target);
  else imageKernels.takeChannel(source, plane === "real" ? 0 : 1, target);
  return target;
}

const PARTNERS = {
  real: "imaginary",
  imaginary: "real",
  magnitude: "phase",
  phase: "magnitude",
} as const;

/** A complex image with one plane replaced by the values of a gray image of the same size. */
export function replaceComplexPlane(
  spectrum: Image,
  plane: ComplexPlane,
  values: Image,
  options: IntoOptions = {},
): Image {
  const caller = "replaceComplexPlane";
  checkSpectrum(caller, spectrum);
  check(caller, "plane", plane, aPlane);
  checkImage(caller, values, { kinds: ["gray", "binary"], name: "values" });
  checkSameSize(caller, spectrum, values, "spectrum and values");
  checkOptions(caller, options, intoRules);
  const target = outputImage(caller, spectrum, options.into);
  const given = apartFrom(atDepth(caller, values, "f32"), target);
  const kept = extractComplexPlane(spectrum, PARTNERS[plane]);
  const [first, second] = plane === "real" || plane === "magnitude" ? [given, kept] : [kept, given];
  if (plane === "real" || plane === "imaginary")
    imageKernels.interleavePlanes([first, second], target);
  else fourierKernels.pairsFromPolar(first, second, target);
  return target;
}
