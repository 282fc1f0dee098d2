import { checkOptions } from "../checks/check.js";
import type { ValueRange } from "../checks/limits.js";
import { integer, number, range } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import { optionalArea } from "../image/area.js";
import { checkImage } from "../image/checks.js";
import { areaDoubts, type MeasureOptions, measureRules } from "../image/coverage.js";
import type { Image } from "../image/image.js";
import type { Runs } from "../native/pixels.js";
import type { Doubts } from "../result/doubts.js";
import { result } from "../result/result.js";
import { binValues, type Histogram } from "./bins.js";
import { histogramSeries, valueLabel, whereMeasured } from "./charts.js";
import { grayPartOf } from "./part.js";
import { statisticsText } from "./statistics.js";
import { findStrays, straysText } from "./strays.js";

/** Options of {@link histogram}. */
export interface HistogramOptions extends MeasureOptions {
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
export const histogramRules = { ...measureRules, bins: integer(1, 65536), range: aValueRange };

/** Says so if hot or dead pixels have stretched the bins. They still count: the histogram is how to see them. */
export function doubtBins(
  doubts: Doubts,
  plane: Image,
  runs: Runs | undefined,
  { min, max }: Histogram,
): void {
  const strays = findStrays(plane, runs, [min, max]);
  if (!strays) return;
  doubts.add(
    "stray pixels",
    `the bins and statistics take in ${straysText(strays)}; pass that range to leave such pixels out`,
  );
}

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
  const doubts = areaDoubts("histogram", image, area, options);
  const binned = binValues(gray, runs, options.bins ?? 256, options.range);
  if (!options.range) doubtBins(doubts, gray, runs, binned);
  return result({ ...binned, ...doubts.fields }, (found) =>
    doubts.shownWith({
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
    }),
  );
}
