import { anyOf, guard, integer, listOf, oneOf, type Rule } from "../checks/rules.js";
import { checkImage } from "../image/checks.js";
import { convert } from "../image/convert.js";
import type { Image } from "../image/image.js";
import { type Binning, matchKernels } from "../native/match.js";
import type { Runs } from "../native/pixels.js";

/** How finely hues are told apart: in 7, 14 or 28 sectors. */
export type Sensitivity = "low" | "medium" | "high";

/** How much of a region each colour takes. It is plain data, so it can be saved as JSON. */
export interface ColorSpectrum {
  /**
   * A share of the pixels for each bin: the vivid and the pale part of each hue sector from red
   * on, then black, then white. An ignored bin holds -1.
   */
  readonly shares: readonly number[];
  readonly sensitivity: Sensitivity;
  /** The saturation, 0 to 255, from which a colour is vivid. */
  readonly saturationThreshold: number;
}

/** Black, white, or the colours that take at least 5% of a spectrum from `learnColor`. */
export type IgnoredColor = "black" | "white" | ColorSpectrum;

/** The hue sectors at each sensitivity. */
export const SECTORS: Readonly<Record<Sensitivity, number>> = { low: 7, medium: 14, high: 28 };

/** The default saturation from which a colour is vivid. */
export const SATURATION_THRESHOLD = 80;

const IGNORED_FROM = 0.05;

/** A sensitivity. */
export const aSensitivity: Rule<Sensitivity> = oneOf(["low", "medium", "high"]);

/** A saturation. */
export const aSaturation: Rule<number> = integer(0, 255);

function isSpectrum(value: unknown): boolean {
  const { shares, sensitivity, saturationThreshold: threshold } = Object(value);
  if (typeof sensitivity !== "string" || !Object.hasOwn(SECTORS, sensitivity)) return false;
  const isShare = (share: unknown): boolean =>
    share === -1 || (typeof share === "number" && share >= 0 && share <= 1);
  return (
    Array.isArray(shares) &&
    shares.length === 2 * SECTORS[sensitivity as Sensitivity] + 2 &&
    Array.from(shares).every(isShare) &&
    Number.isInteger(threshold) &&
    threshold >= 0 &&
    threshold <= 255
  );
}

/** A spectrum. */
export const aSpectrum: Rule<ColorSpectrum> = guard(
  "a spectrum from learnColor (16, 30 or 58 shares, each from 0 to 1, or -1)",
  isSpectrum,
);

const anIgnoredColor = anyOf(oneOf(["black", "white"]), aSpectrum);

/** One or several colours to ignore. */
export const colorsToIgnore: Rule = {
  ...anyOf(anIgnoredColor, listOf(anIgnoredColor)),
  expected: '"black", "white", a spectrum from learnColor, or a list of those',
};

/** An 8-bit colour image as RGB, or an error that says how to get one. */
export function rgbOf(caller: string, image: Image, name = "image"): Image {
  checkImage(caller, image, { kinds: ["rgb", "hsl"], name });
  if (image.depth !== "u8") {
    throw new TypeError(
      `${caller}: ${name} must have 8-bit colour, got a ${image}; use convert(${name}, ` +
        '{ depth: "u8", shift }), where shift is the number of bits above 8 that its values use',
    );
  }
  return image.kind === "rgb" ? image : convert(image, { kind: "rgb" });
}

/** A spectrum's bins, as the addon takes them. */
export function binningOf(spectrum: Omit<ColorSpectrum, "shares">): Binning {
  return { sectors: SECTORS[spectrum.sensitivity], vividFrom: spectrum.saturationThreshold };
}

/** The spectrum of some pixels of an RGB image. Without pixels, all shares are 0. */
export function spectrumOf(
  rgb: Image,
  runs: Runs,
  bins: Omit<ColorSpectrum, "shares">,
): ColorSpectrum {
  const counts = Array.from(matchKernels.countColors(rgb, runs, binningOf(bins)));
  const total = counts.reduce((sum, count) => sum + count, 0) || 1;
  const { sensitivity, saturationThreshold } = bins;
  return { shares: counts.map((count) => count / total), sensitivity, saturationThreshold };
}

/** The share of a spectrum that lies in a hue bin of another sensitivity. */
function shareInBin({ shares, sensitivity }: ColorSpectrum, bin: number, sectors: number): number {
  const own = SECTORS[sensitivity];
  let sum = 0;
  for (let sector = 0; sector < own; sector++) {
    const apart = Math.abs(sector / own - Math.floor(bin / 2) / sectors);
    const shared =
      (0.5 / own + 0.5 / sectors - Math.min(apart, 1 - apart)) * Math.max(own, sectors);
    // A coarser spectrum cannot say where in its sector a colour lies, so each part gets it all.
    if (shared > 1e-9)
      sum += Math.min(shared, 1) * Math.max(shares[2 * sector + (bin % 2)] ?? 0, 0);
  }
  return sum;
}

/** The same spectrum with -1 in the bins of the ignored colours. */
export function ignoring(spectrum: ColorSpectrum, ignored: readonly IgnoredColor[]): ColorSpectrum {
  const sectors = SECTORS[spectrum.sensitivity];
  const covers = (color: IgnoredColor, bin: number): boolean => {
    const past = bin - 2 * sectors;
    if (typeof color === "string") return past === (color === "black" ? 0 : 1);
    const share = past < 0 ? shareInBin(color, bin, sectors) : (color.shares.at(past - 2) ?? 0);
    return share >= IGNORED_FROM - 1e-9;
  };
  const shares = spectrum.shares.map((share, bin) =>
    ignored.some((color) => covers(color, bin)) ? -1 : share,
  );
  return { ...spectrum, shares };
}

/** Throws if nothing but ignored colours is left. */
export function checkColorsRemain(caller: string, { shares }: ColorSpectrum, what: string): void {
  if (shares.some((share) => share > 0)) return;
  throw new RangeError(`${caller}: every colour of ${what} is ignored; ignore fewer colours`);
}
