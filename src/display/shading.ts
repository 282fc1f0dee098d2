import * as v from "valibot";
import type { OptionRules } from "../checks/check.js";
import { integer, number, range, rule } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import { notice } from "../host/notice.js";
import { convert } from "../image/convert.js";
import { VALUE_RANGES } from "../image/formats.js";
import type { Image } from "../image/image.js";
import { type Blend, displayKernels } from "../native/display.js";
import type { DisplayRange, Look } from "../result/look.js";
import { rangeEnds } from "../result/numbers.js";
import { samplesWithin, withoutOutliers } from "../result/stretch.js";
import type { Rgba } from "./canvas.js";
import { shortNumber } from "./draw/numbers.js";
import type { Viewport } from "./draw/viewport.js";
import { aPalette, isDiscrete, labelTable, paletteTable } from "./palettes.js";

/** The rules for a {@link Look}. */
export const lookRules: OptionRules<Look> = {
  palette: aPalette,
  range: rule(
    '"auto", "full", [low, high], { percentiles: [low, high] } or { shift: bits }',
    v.union([
      v.picklist(["auto", "full"]),
      range(number(-1e39, 1e39)).schema,
      v.strictObject({ percentiles: range(number(0, 100)).schema }),
      v.strictObject({ shift: integer(0, 24).schema }),
    ]),
  ),
};

/** A look, worked out for one image. */
export interface Shading {
  readonly image: Image;
  readonly low: number;
  readonly high: number;
  readonly blend: Blend;
  readonly palette: Uint8Array;
  /** What a reader has to know about the mapping, if it is not the obvious one. */
  readonly note?: string;
  /** Which pixels the range leaves out although nobody chose it so. It is part of `note` too. */
  readonly outliers?: string;
}

const MOST_RANKED = 2 ** 17;

function shownValue(image: Image, index: number): number {
  const { data } = image;
  if (image.kind !== "complex") return data[index] ?? 0;
  return Math.log1p(Math.hypot(data[2 * index] ?? 0, data[2 * index + 1] ?? 0));
}

function percentiles(image: Image, percents: readonly [number, number]): [number, number] {
  const count = image.data.length / (image.kind === "complex" ? 2 : 1);
  const values = new Float64Array(Math.min(count, MOST_RANKED));
  const stride = count / values.length;
  for (let i = 0; i < values.length; i++) {
    // An even stride alone could fall in step with a pattern in the image.
    const jitter = stride > 1 ? (i * 0.618034) % 1 : 0;
    values[i] = shownValue(image, Math.floor((i + jitter) * stride));
  }
  const sorted = values.filter(Number.isFinite).sort();
  const at = (percent: number) => sorted[Math.round((percent / 100) * (sorted.length - 1))] ?? 0;
  // A sample would miss the one pixel that is an extreme.
  const [low, high] = percents;
  return [
    low === 0 ? extremesOf(image).low : at(low),
    high === 100 ? extremesOf(image).high : at(high),
  ];
}

/** The lowest and highest finite value on show, and whether any is NaN. */
export function extremesOf(image: Image): { low: number; high: number; hasNaN: boolean } {
  if (image.depth === "u32") {
    // The quicker kernel works in floats, which would round these.
    const { low, high } = samplesWithin(image);
    return { low, high, hasNaN: false };
  }
  const [low = 0, high = 0, nan] = displayKernels.finiteRange(image);
  const shown = image.kind === "complex" ? Math.log1p : Number;
  const hasNaN = nan === 1;
  return low > high ? { low: 0, high: 0, hasNaN } : { low: shown(low), high: shown(high), hasNaN };
}

// The mean and a few low frequencies are thousands of times the rest, which they would leave black.
function spectrumRange(image: Image): [number, number] | undefined {
  const [low, high] = percentiles(image, [0, 99]);
  // A pure wave has nothing but rounding beside its peaks.
  return high > 1e-6 * extremesOf(image).high ? [low, high] : undefined;
}

function fixedRange(image: Image, wanted: DisplayRange): readonly [number, number] | undefined {
  if (wanted === "auto") return image.kind === "complex" ? spectrumRange(image) : undefined;
  if (wanted === "full")
    return image.depth === "f32" ? percentiles(image, [0, 100]) : VALUE_RANGES[image.depth];
  if ("percentiles" in wanted) return percentiles(image, wanted.percentiles);
  if ("length" in wanted) return wanted;
  // Levels are rounded and a shift truncates, so the range moves up by just under half a step.
  const step = 2 ** wanted.shift;
  return [(step - 1) / 2, 255 * step + (step - 1) / 2];
}

// Scaling a picture down can average one pixel away, so the farthest is named.
function outlierText(image: Image, count: number, farthest: number): string {
  const pixel = Math.floor(image.data.indexOf(farthest) / image.channels);
  const place = `${shortNumber(farthest)} at ${pixel % image.width}, ${Math.floor(pixel / image.width)}`;
  const noun = image.channels === 1 ? "pixel" : "sample";
  return `${counted(count, noun)} off the scale${count > 1 ? ", the farthest" : ":"} ${place}`;
}

function automaticRange(
  image: Image,
  extremes: { low: number; high: number },
): Pick<Shading, "low" | "high" | "outliers"> {
  if (image.kind === "complex") return extremes;
  const { low, high, outliers } = withoutOutliers(image, extremes.low, extremes.high);
  if (outliers === 0) return extremes;
  const farthest = extremes.high - high >= low - extremes.low ? extremes.high : extremes.low;
  return { low, high, outliers: outlierText(image, outliers, farthest) };
}

/** Decides how an image's values become colours. */
export function shadingOf(image: Image, look: Look = {}): Shading {
  if (image.kind === "hsl") return shadingOf(convert(image, { kind: "rgb" }), look);
  const palette = paletteTable(look.palette ?? "gray");
  if (image.kind === "labels") {
    const table = look.palette ? palette : labelTable();
    return { image, low: 0, high: 255, blend: "label", palette: table };
  }
  if (image.kind === "binary") {
    return { image, low: 0, high: isDiscrete(look.palette) ? 255 : 1, blend: "coverage", palette };
  }
  const wanted = look.range ?? (image.depth === "u8" ? "full" : "auto");
  const fixed = fixedRange(image, wanted);
  const found = fixed && image.depth !== "f32" ? undefined : extremesOf(image);
  const automatic = found && !fixed ? automaticRange(image, found) : undefined;
  const [low, high] = fixed ?? [automatic?.low ?? 0, automatic?.high ?? 0];
  const outliers = automatic?.outliers;
  const isSpectrum = image.kind === "complex";
  const blend = isSpectrum ? "spectrum" : isDiscrete(look.palette) ? "nearest" : "mean";
  if (image.depth === "u8" && wanted === "full") return { image, low, high, blend, palette };
  const span = rangeEnds(low, high, 4).join(" to ");
  const note =
    (isSpectrum ? `log(1 + magnitude) shown from ${span}` : `shown from ${span}`) +
    (found?.hasNaN ? ", NaN in magenta" : "") +
    (outliers ? `, ${outliers}` : "");
  return { image, low, high, blend, palette, note, outliers };
}

/** {@link shadingOf} for a function that returns bare pixels, on which nothing can be noted. */
export function shadingWithNotice(caller: string, image: Image, look: Look): Shading {
  const shading = shadingOf(image, look);
  if (shading.outliers)
    notice(`${caller}: ${shading.note}; pass range to choose`, `${caller}: outliers`);
  return shading;
}

/**
 * A part of an image as screen pixels, with its alpha.
 *
 * @param data Four bytes for each pixel, to be overwritten.
 */
export function paint(
  shading: Shading,
  view: Viewport,
  width: number,
  height: number,
  data: Uint8Array = Buffer.allocUnsafeSlow(width * height * 4),
): Rgba {
  const { image, palette, low, high, blend } = shading;
  const rgba = { width, height, channels: 4, data };
  const place = { left: view.left, top: view.top, step: 1 / view.scale };
  displayKernels.paint(image, rgba, palette, { ...place, low, high, blend });
  if (image.alpha) {
    const range = image.alpha.depth === "f32" ? ([0, 1] as const) : "full";
    const opacity = paint(shadingOf(image.alpha, { range }), view, width, height).data;
    for (let i = 0; i < opacity.length; i += 4) rgba.data[i + 3] = opacity[i] ?? 255;
  }
  return rgba;
}
