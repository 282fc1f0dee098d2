import { check, checkOptions } from "../checks/check.js";
import { counted } from "../checks/wording.js";
import { resolveArea } from "../image/area.js";
import { areaDoubts, type MeasureOptions, measureRules } from "../image/coverage.js";
import { Image } from "../image/image.js";
import { whereMeasured } from "../measure/charts.js";
import type { Clippable } from "../result/doubts.js";
import type { Mark } from "../result/marks.js";
import type { Presentation } from "../result/presentation.js";
import { result, resultList } from "../result/result.js";
import { contoursOf } from "../roi/shapes.js";
import type { Region } from "../roi/types.js";
import {
  aSaturation,
  aSensitivity,
  aSpectrum,
  type ColorSpectrum,
  checkColorsRemain,
  colorsToIgnore,
  type IgnoredColor,
  ignoring,
  rgbOf,
  SATURATION_THRESHOLD,
  type Sensitivity,
  spectrumOf,
} from "./spectrum-bins.js";
import { spectrumChart, spectrumText } from "./spectrum-chart.js";

/** Options of {@link learnColor}. */
export interface LearnColorOptions extends MeasureOptions {
  /** Raise it to tell close hues apart. @defaultValue "low" */
  readonly sensitivity?: Sensitivity;
  /** The saturation, 0 to 255, from which a colour is vivid, not pale. @defaultValue 80 */
  readonly saturationThreshold?: number;
  /** Colours that `matchColor` leaves out, such as a background. @defaultValue none */
  readonly ignore?: IgnoredColor | readonly IgnoredColor[];
}

/** How alike one contour's colours are to the learned ones. */
export interface ColorScore extends Clippable {
  /** From 0, no colour in common, to 1000, the same colours in the same shares. */
  readonly score: number;
  /** The contour, after any transform. Absent for a mask and for the whole image. */
  readonly region?: Region;
  /** The contour's own colours. */
  readonly spectrum: ColorSpectrum;
}

/**
 * Measures which colours a region holds, for `matchColor` or as colours to ignore. All contours of
 * a `group` are pooled.
 *
 * @example
 * const blue = learnColor(photo, { roi: oval({ x: 410, y: 220, width: 60, height: 60 }) });
 */
export function learnColor(image: Image, options: LearnColorOptions = {}): ColorSpectrum {
  const rgb = rgbOf("learnColor", image);
  checkOptions("learnColor", options, {
    ...measureRules,
    sensitivity: aSensitivity,
    saturationThreshold: aSaturation,
    ignore: colorsToIgnore,
  });
  const { sensitivity = "low", saturationThreshold = SATURATION_THRESHOLD, ignore = [] } = options;
  const area = resolveArea("learnColor", image, options);
  if (area.pixels === 0) {
    throw new RangeError(
      "learnColor: the mask has no non-zero pixel on the image; widen its threshold",
    );
  }
  const doubts = areaDoubts("learnColor", image, area, options);
  const spectrum = ignoring(
    spectrumOf(rgb, area.runs, { sensitivity, saturationThreshold }),
    [ignore].flat(),
  );
  checkColorsRemain("learnColor", spectrum, "the region");
  Object.freeze(spectrum.shares);
  return result(spectrum, () =>
    doubts.shownWith({
      summary: `Colour spectrum: ${spectrumText(spectrum)}`,
      panels: [whereMeasured(image, area), spectrumChart(spectrum, "Learned")],
    }),
  );
}

/** The kept shares, summing to 1, with a quarter of each hue given to either neighbour. */
function comparable({ shares }: ColorSpectrum, learned: ColorSpectrum): number[] | undefined {
  const kept = shares.map((share, bin) => (learned.shares[bin] === -1 ? 0 : share));
  const total = kept.reduce((sum, share) => sum + share, 0);
  if (total === 0) return undefined;
  const hues = kept.length - 2;
  const beside = (bin: number): number =>
    (kept[(bin + 2) % hues] ?? 0) + (kept[(bin + hues - 2) % hues] ?? 0);
  return kept.map((share, bin) => (bin < hues ? share / 2 + beside(bin) / 4 : share) / total);
}

function likeness(learned: ColorSpectrum, seen: ColorSpectrum): number {
  const [a, b] = [comparable(learned, learned), comparable(seen, learned)];
  if (!a || !b) return 0;
  return Math.round(1000 * a.reduce((sum, share, bin) => sum + Math.min(share, b[bin] ?? 0), 0));
}

function presentScores(image: Image, scores: readonly ColorScore[]): Presentation {
  const marks = scores.flatMap(({ region }, row): Mark[] =>
    region ? [{ type: "shape", shape: region, label: String(row + 1), row }] : [],
  );
  const first = scores
    .slice(0, 8)
    .map(({ score, clipped }) => (clipped ? `${score} (clipped)` : score));
  const row = (index: number): [number, string] | [] => {
    const item = scores[index];
    return item
      ? [item.score, `${spectrumText(item.spectrum)}${item.clipped ? " (clipped)" : ""}`]
      : [];
  };
  return {
    summary: `${counted(scores.length, "colour score")}: ${first.join(", ")}${scores.length > 8 ? ", …" : ""}`,
    panels: [
      { type: "picture", image, marks },
      {
        type: "table",
        columns: [{ name: "score" }, { name: "colours" }],
        length: scores.length,
        row,
        numbered: true,
      },
    ],
  };
}

/**
 * Scores each contour of `roi`, in order, against a spectrum from `learnColor`. Position and shape
 * play no part.
 *
 * @example
 * const scores = matchColor(photo, blue, { roi: group(sockets) });
 */
export function matchColor(
  image: Image,
  spectrum: ColorSpectrum,
  options: MeasureOptions = {},
): ColorScore[] {
  const rgb = rgbOf("matchColor", image);
  check("matchColor", "spectrum", spectrum, aSpectrum);
  checkOptions("matchColor", options, measureRules);
  const { roi, transform } = options;
  const places = roi === undefined || roi instanceof Image ? [roi] : contoursOf(roi);
  const scores = places.map((place): ColorScore => {
    const area = resolveArea("matchColor", image, { roi: place, transform });
    const { runs, region } = area;
    const { fields } = areaDoubts("matchColor", image, area, options);
    const seen = spectrumOf(rgb, runs, spectrum);
    return {
      score: likeness(spectrum, seen),
      ...(region && { region }),
      spectrum: seen,
      ...fields,
    };
  });
  return resultList(scores, (some) => presentScores(image, some));
}
