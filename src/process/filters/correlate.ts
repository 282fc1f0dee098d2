import { checkOptions } from "../../checks/check.js";
import { sizeText } from "../../checks/wording.js";
import { type AreaOptions, optionalArea } from "../../image/area.js";
import type { Image } from "../../image/image.js";
import { luminanceOf } from "../../image/luminance.js";
import { allocateImage, apartFrom, type IntoOptions } from "../../image/output.js";
import { fourierKernels } from "../../native/fourier.js";
import { imageKernels } from "../../native/image.js";
import { clearOutside, thresholdOutput } from "../pixels/threshold.js";
import { checkNumeric, cutOut, filterRules, surroundings } from "./apply.js";
import { MAX_WINDOW } from "./window.js";

/** Options of {@link correlate}. Pixels outside `roi` become 0. */
export interface CorrelateOptions extends AreaOptions, IntoOptions {}

function checkFits(image: Image, template: Image): void {
  const [width, height] = [Math.min(image.width, MAX_WINDOW), Math.min(image.height, MAX_WINDOW)];
  if (template.width <= width && template.height <= height) return;
  throw new RangeError(
    `correlate: the template may be at most ${sizeText({ width, height })} for a ` +
      `${sizeText(image)} image, got ${sizeText(template)}; pass the image first, then the template`,
  );
}

function normalized(template: Image): Image {
  const values = Float64Array.from(template.data);
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const norm = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0));
  if (!Number.isFinite(norm)) {
    throw new RangeError("correlate: the template holds NaN or an infinity; replace those pixels");
  }
  if (values.every((value) => value === values[0])) {
    throw new RangeError("correlate: the template is flat; extract one with some detail");
  }
  const pattern = allocateImage("correlate", { ...template, kind: "gray", depth: "f32" });
  pattern.data.set(values.map((value) => (value - mean) / norm));
  return pattern;
}

/**
 * A map of how well a template fits when centred on each pixel: 1000 times the zero-mean normalised
 * correlation, as `f32`. Negative ones and flat windows give 0. An even side's centre is the pixel
 * after its middle. Colour is judged by its luminance. To find parts, `matchPattern` is faster and
 * copes with rotation.
 */
export function correlate(image: Image, template: Image, options: CorrelateOptions = {}): Image {
  const caller = "correlate";
  checkNumeric(caller, image);
  checkNumeric(caller, template, "template");
  checkOptions(caller, options, filterRules);
  checkFits(image, template);
  const pattern = normalized(luminanceOf(caller, template));
  const area = optionalArea(caller, image, options);
  const scores = thresholdOutput(caller, image, options.into, "gray", "f32");
  if (area === undefined) {
    fourierKernels.correlateEverywhere(
      apartFrom(luminanceOf(caller, image), scores),
      pattern,
      scores,
    );
  } else if (area.pixels > 0) {
    const box = surroundings(image, area, template);
    const part = luminanceOf(caller, cutOut(caller, image, box));
    const partScores = allocateImage(caller, { ...part, kind: "gray", depth: "f32" });
    fourierKernels.correlateEverywhere(part, pattern, partScores);
    imageKernels.copyShifted(partScores, scores, box.x, box.y);
  }
  return clearOutside(scores, area);
}
