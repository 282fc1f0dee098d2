import { checkOptions } from "../checks/check.js";
import type { ValueRange } from "../checks/limits.js";
import { integer, number, range } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import { type AreaOptions, areaRules, optionalArea } from "../image/area.js";
import { checkImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import { result } from "../result/result.js";
import { binValues, type Histogram } from "./bins.js";
import { histogramSeries, valueLabel, whereMeasured } from "./charts.js";
import { grayPartOf } from "./part.js";
import { statisticsText } from "./statistics.js";

/** Options of {@link histogram}. */
export interface HistogramOptions extends AreaOptions {
  /** 1 to 65536. @defaultValue 256 */
  readonly bins?: number;
  /**
   * The values to count; others are ignored.
   * @defaultValue 0 to 255 for `u8`, otherwise the lowest to the highest value found
   */
  readonly range?: ValueRange;
}

/** A range of pixel values. */
export const aValueRange = range(number(-1e39, 1e39));

/** The rules for {@link HistogramOptions}. */
export const histogramRules = { ...areaRules, bins: integer(1, 65536), range: aValueRange };

/**
 * Counts how often each value occurs, and gives the mean, deviation and extremes. Colour is judged
 * by its luminance. NaN and infinite pixels are left out.
 *
 * @example
 * const { mean, deviation } = histogram(image, { roi: rect(10, 10, 50, 50) });
 */
export function histogram(image: Image, options: HistogramOptions = {}): Histogram {
  checkImage("histogram", image);
  checkOptions("histogram", options, histogramRules);
  const area = optionalArea("histogram", image, options);
  const [gray, runs] = grayPartOf("histogram", image, area);
  return result(binValues(gray, runs, options.bins ?? 256, options.range), (found) => ({
    summary: `Histogram of ${counted(found.count, "pixel")}: ${statisticsText(found)}`,
    panels: [
      whereMeasured(image, area),
      {
        type: "chart",
        series: [histogramSeries(found, image.depth)],
        xLabel: valueLabel(image),
        yLabel: "Pixels",
      },
    ],
  }));
}
