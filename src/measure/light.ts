import { check, checkOptions } from "../checks/check.js";
import { counted } from "../checks/wording.js";
import { xy } from "../geometry/vectors.js";
import { type InWorld, inWorld } from "../geometry/world.js";
import { areaRules, resolveArea } from "../image/area.js";
import { checkImage } from "../image/checks.js";
import { areaDoubts, type MeasureOptions, measureRules } from "../image/coverage.js";
import type { Image } from "../image/image.js";
import { luminanceOf } from "../image/luminance.js";
import { measureKernels } from "../native/measure.js";
import type { Clippable } from "../result/doubts.js";
import { result } from "../result/result.js";
import type { Point, Region } from "../roi/types.js";
import { whereMeasured } from "./charts.js";
import { grayPartOf } from "./part.js";
import { type TransformOptions, transformRules } from "./profile.js";
import { brief, type Statistics, statisticsOf, statisticsText } from "./statistics.js";

/** The centre of an image's light, in pixels. */
export interface Centroid extends Point, Clippable {
  readonly world?: InWorld<Point>;
}

/**
 * Measures the brightness at a point, along a line or inside any other region or mask. Colour gives
 * its luminance.
 *
 * @example
 * const isLit = lightMeter(panel, oval({ x: 80, y: 40, width: 12, height: 12 })).mean > 180;
 */
export function lightMeter(
  image: Image,
  roi: Region | Image,
  options: TransformOptions = {},
): Statistics {
  checkImage("lightMeter", image);
  check("lightMeter", "roi", roi, areaRules.roi);
  checkOptions("lightMeter", options, transformRules);
  const area = resolveArea("lightMeter", image, { roi, transform: options.transform });
  const doubts = areaDoubts("lightMeter", image, area, { ...options, roi });
  const statistics = statisticsOf(...grayPartOf("lightMeter", image, area));
  if (statistics.count < area.pixels) {
    const missing = counted(area.pixels - statistics.count, "pixel");
    doubts.add(
      "not all pixels",
      `NaN or infinity left ${missing} unmeasured; check how the image was computed`,
    );
  }
  return result({ ...statistics, ...doubts.fields }, (found) => {
    const summary = `${counted(found.count, "pixel")}: ${statisticsText(found)}`;
    return doubts.shownWith({ summary, panels: [whereMeasured(image, area, brief(found.mean))] });
  });
}

/**
 * Finds the centre of energy: the mean position, with each pixel weighted by its value. Background
 * pulls it towards the middle, so subtract that first. Colour gives its luminance.
 *
 * @returns `undefined` if the values sum to 0.
 * @example
 * const spot = centroid(subtract(beam, 12));
 */
export function centroid(image: Image, options: MeasureOptions = {}): Centroid | undefined {
  checkImage("centroid", image);
  checkOptions("centroid", options, measureRules);
  const area = resolveArea("centroid", image, options);
  const doubts = areaDoubts("centroid", image, area, options);
  const [mass = 0, x = 0, y = 0] = measureKernels.sumMoments(
    luminanceOf("centroid", image),
    area.runs,
  );
  if (mass === 0) return undefined;
  const at = { x: x / mass, y: y / mass };
  const { calibration } = image;
  const world = calibration && { world: inWorld(calibration, [at], xy(calibration.toWorld(at))) };
  return result({ ...at, ...world, ...doubts.fields }, () => {
    const picture = whereMeasured(image, area);
    return doubts.shownWith({
      summary: `Centroid at ${at.x.toFixed(2)}, ${at.y.toFixed(2)}`,
      panels: [{ ...picture, marks: [...(picture.marks ?? []), { type: "points", points: [at] }] }],
    });
  });
}
