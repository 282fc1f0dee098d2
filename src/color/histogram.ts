import { checkOptions } from "../checks/check.js";
import { optionalArea } from "../image/area.js";
import { channelOf } from "../image/channels.js";
import { areaDoubts } from "../image/coverage.js";
import type { Image } from "../image/image.js";
import { binValues, type Histogram } from "../measure/bins.js";
import { histogramSeries, whereMeasured } from "../measure/charts.js";
import { doubtBins, type HistogramOptions, histogramRules } from "../measure/histogram.js";
import { partOf } from "../measure/part.js";
import { brief, statisticsText } from "../measure/statistics.js";
import type { ChartPanel, Series } from "../result/panels.js";
import { result } from "../result/result.js";
import {
  byPlane,
  type ColorSpace,
  checkColor,
  PLANES,
  type PlaneName,
  type PlaneNames,
  type SpaceOptions,
  spaceRules,
  toSpace,
} from "./spaces.js";

/** Options of {@link colorHistogram}. */
export interface ColorHistogramOptions<Space extends ColorSpace = ColorSpace>
  extends HistogramOptions,
    SpaceOptions {
  /** @defaultValue "rgb" */
  readonly space?: Space;
}

/** A histogram for each plane of a space. */
export type ColorHistogram<Space extends ColorSpace> = {
  readonly [Name in PlaneNames[Space]]: Histogram;
};

const INKS: Partial<Record<PlaneName, string>> = {
  red: "#e5484d",
  green: "#22a559",
  blue: "#3b82f6",
};

function inHues(series: Series, hueOffset = 0): Series {
  const color = Array.from(
    series.x,
    (hue) => `hsl(${(((hue - hueOffset) * 360) / 256).toFixed(0)}, 85%, 50%)`,
  );
  return { ...series, color };
}

/**
 * Makes a histogram of each plane of a colour image. The mean and deviation of hue treat it as a
 * plain number, so for reds pass a `hueOffset`.
 *
 * @example
 * const { hue, saturation } = colorHistogram(photo, { space: "hsl", roi: cap });
 */
export function colorHistogram<Space extends ColorSpace = "rgb">(
  image: Image,
  options: ColorHistogramOptions<Space> = {},
): ColorHistogram<Space> {
  const caller = "colorHistogram";
  checkOptions(caller, options, { ...histogramRules, ...spaceRules });
  const { space = "rgb", bins = 256, range, hueOffset } = options;
  checkColor(caller, image, space);
  const area = optionalArea(caller, image, options);
  const doubts = areaDoubts(caller, image, area, options);
  const [part, runs] = partOf(caller, image, area);
  const planes = toSpace(caller, part, space, hueOffset);
  const { depth } = planes;
  const names = PLANES[space];
  const seriesOf = (name: PlaneName, found: Histogram): Series => {
    const series = { ...histogramSeries(found, depth), name, color: INKS[name] };
    return name === "hue" ? inHues(series, hueOffset) : series;
  };
  const chartOf = (name: PlaneName, found: Histogram): ChartPanel => ({
    type: "chart",
    series: [seriesOf(name, found)],
    xLabel: name,
    yLabel: "Pixels",
    caption: statisticsText(found),
  });
  const all = byPlane(names, (channel) => {
    const name = names[channel] as PlaneName;
    const plane = channelOf(caller, planes, channel);
    const binned = binValues(plane, runs, bins, range);
    if (!range && space === "rgb") doubtBins(doubts, plane, runs, binned);
    return result({ ...binned, ...doubts.fields }, (found) =>
      doubts.shownWith({
        summary: `Histogram of ${name}: ${statisticsText(found)}`,
        panels: [chartOf(name, found)],
      }),
    );
  });
  return result(all, () => {
    const means = names.map((name) => `${name} ${brief(all[name].mean)}`).join(", ");
    const series = names.map((name) => seriesOf(name, all[name]));
    const charts: ChartPanel[] =
      space === "rgb"
        ? [{ type: "chart", series, xLabel: "Value", yLabel: "Pixels" }]
        : names.map((name) => chartOf(name, all[name]));
    return doubts.shownWith({
      summary: `Colour histogram with means ${means}`,
      panels: [whereMeasured(image, area), ...charts],
    });
  });
}
