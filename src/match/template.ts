import { at } from "../checks/at.js";
import { sizeText } from "../checks/wording.js";
import { resolveArea } from "../image/area.js";
import { checkSameSize } from "../image/checks.js";
import { Image, imageFrom } from "../image/image.js";
import { luminanceOf } from "../image/luminance.js";
import { allocateImage } from "../image/output.js";
import { type Statistics, statisticsOf } from "../measure/statistics.js";
import { type Flaws, type Model, matchKernels } from "../native/match.js";
import type { Runs } from "../native/pixels.js";
import type { Region } from "../roi/types.js";

const SMALLEST_SIDE = 5;
const FEWEST_PIXELS = 12;
// Luminance serves as the shape if it shows this share of the deviation along the best axis.
const LEAST_LUMINANCE_SHARE = 0.1;
// Half the diagonal of the RGB cube: no 8-bit template deviates more along any axis.
const GREATEST_COLOR_DEVIATION = 221;

/** A template's pixels as the shape stage sees them. */
export interface TemplatePixels {
  readonly gray: Image;
  readonly mask?: Image;
  /** Weights of red, green and blue and an offset, if `gray` is not the luminance. */
  readonly mix?: readonly number[];
  readonly statistics: Statistics;
}

/** The same with what was learned from them. A flat template has neither model nor flaws. */
export interface TemplateShape extends TemplatePixels {
  readonly model?: Model;
  readonly flaws?: Flaws;
}

/** The pixels of a template that count. */
export function runsOf(template: Image): Runs {
  return resolveArea("learnPattern", template, { roi: template.alpha }).runs;
}

function maskOf(
  caller: string,
  source: Image,
  mask: Region | Image | undefined,
): Image | undefined {
  if (mask instanceof Image) checkSameSize(caller, source, mask, "template and mask");
  if (mask === undefined && source.alpha === undefined) return undefined;
  const roi = mask instanceof Image ? imageFrom({ ...mask, offset: undefined }) : mask;
  const { runs } = resolveArea(caller, source, { roi });
  const { width, height, alpha } = source;
  const data = new Uint8Array(width * height);
  for (let i = 0; i < runs.length; i += 3) {
    const start = at(runs, i) * width;
    data.fill(255, start + at(runs, i + 1), start + at(runs, i + 2));
  }
  const both = alpha ? data.map((value, i) => (alpha.data[i] ? value : 0)) : data;
  return both.includes(0) ? imageFrom({ width, height, kind: "gray", data: both }) : undefined;
}

/** A private copy of a template, whose alpha is 0 where either its own or `mask` is. */
export function ownTemplate(
  caller: string,
  source: Image,
  mask: Region | Image | undefined,
): Image {
  const { width, height, kind, data } = source;
  if (Math.min(width, height) < SMALLEST_SIDE) {
    throw new RangeError(
      `${caller}: the template is ${sizeText(source)}, and each side needs at least ` +
        `${SMALLEST_SIDE} pixels; extract a larger one`,
    );
  }
  const alpha = maskOf(caller, source, mask);
  const template = allocateImage(caller, { width, height, kind, depth: source.depth, alpha });
  template.data.set(data);
  const { pixels } = resolveArea(caller, template, { roi: alpha });
  if (pixels >= FEWEST_PIXELS) return template;
  throw new RangeError(
    `${caller}: the mask leaves ${pixels} of the template's pixels, and at least ` +
      `${FEWEST_PIXELS} are needed; its non-zero pixels are the ones that count`,
  );
}

/** The direction in RGB along which a template varies most, and its deviation along it. */
function mainColorAxis({ data, alpha }: Image): { axis: number[]; deviation: number } {
  const pixels = data.length / 3;
  const picks = Array.from({ length: Math.min(pixels, 1024) }, (_, i) => (i * 7919) % pixels);
  const colors = picks
    .filter((i) => !alpha || alpha.data[i])
    .map((i) => [...data.subarray(3 * i, 3 * i + 3)]);
  const meanOf = (value: (color: number[]) => number): number =>
    colors.reduce((sum, color) => sum + value(color), 0) / colors.length;
  const mean = [0, 1, 2].map((c) => meanOf((color) => at(color, c)));
  // Power iteration, from a direction that no common pair of colours is square to.
  let axis = [0.8, -0.5, 0.33];
  let variance = 0;
  for (let round = 0; round < 8; round++) {
    const along = (color: number[]): number =>
      color.reduce((sum, value, c) => sum + (value - at(mean, c)) * at(axis, c), 0);
    const pulled = mean.map((middle, c) =>
      meanOf((color) => along(color) * (at(color, c) - middle)),
    );
    variance = Math.hypot(...pulled);
    if (!(variance > 0)) return { axis, deviation: 0 };
    axis = pulled.map((value) => value / variance);
  }
  return { axis, deviation: Math.sqrt(variance) };
}

/** A template's luminance. */
export function grayShape(caller: string, template: Image): TemplatePixels {
  const gray = luminanceOf(caller, template);
  return { gray, mask: template.alpha, statistics: statisticsOf(gray, runsOf(template)) };
}

/** Its luminance, or if that hides its shape, the mix of channels that shows it best. */
export function colorShape(caller: string, template: Image): TemplatePixels {
  const shape = grayShape(caller, template);
  const { deviation } = shape.statistics;
  if (deviation > GREATEST_COLOR_DEVIATION * LEAST_LUMINANCE_SHARE) return shape;
  const main = mainColorAxis(template);
  if (deviation >= main.deviation * LEAST_LUMINANCE_SHARE) return shape;
  const total = main.axis.reduce((sum, value) => sum + Math.abs(value), 0);
  const weights = main.axis.map((value) => value / total);
  const mix = [...weights, weights.reduce((sum, weight) => sum - 255 * Math.min(weight, 0), 0)];
  const gray = allocateImage(caller, shape.gray);
  matchKernels.mixChannels(template, mix, gray);
  return { ...shape, gray, mix, statistics: statisticsOf(gray, runsOf(template)) };
}

/** Whether a template has too little in it to correlate. */
export function isFlat({ gray, statistics: { min, max, count } }: TemplatePixels): boolean {
  const isCounted = gray.kind === "gray" && gray.depth !== "f32";
  return count < FEWEST_PIXELS || !(max - min > (isCounted ? 2 : 0));
}

/** Learns the model of a template that is not flat. */
export function learnShape(pixels: TemplatePixels): TemplateShape {
  if (isFlat(pixels)) return pixels;
  const model = matchKernels.learnModel(pixels.gray, pixels.mask);
  return { ...pixels, model, flaws: matchKernels.templateFlaws(model) };
}
