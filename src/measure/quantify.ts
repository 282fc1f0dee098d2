import { check, checkOptions } from "../checks/check.js";
import { anyOf, guard } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import { cross, minus } from "../geometry/vectors.js";
import type { InWorld } from "../geometry/world.js";
import { checkMaskPlace, resolveArea } from "../image/area.js";
import type { WorldMapping } from "../image/calibration.js";
import { checkImage } from "../image/checks.js";
import { areaDoubts } from "../image/coverage.js";
import { Image } from "../image/image.js";
import { luminanceOf } from "../image/luminance.js";
import { type LabelRuns, measureKernels } from "../native/measure.js";
import type { Runs } from "../native/pixels.js";
import type { Doubts } from "../result/doubts.js";
import type { Mark } from "../result/marks.js";
import type { TablePanel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { result, resultList } from "../result/result.js";
import { aRegion } from "../roi/rules.js";
import { contoursOf } from "../roi/shapes.js";
import type { Region } from "../roi/types.js";
import { labelMarks } from "./label-marks.js";
import { type TransformOptions, transformRules } from "./profile.js";
import { type Statistics, statisticsOf, statisticsText, toStatistics } from "./statistics.js";

/** The values and the size of a part of an image. */
export interface Quantities extends Statistics {
  /** In pixels, NaN ones included. */
  readonly area: number;
  /** The area as a percentage of the image's. */
  readonly percent: number;
  readonly world?: InWorld<{ readonly area: number }>;
}

/** One labelled region. */
export interface RegionQuantities extends Quantities {
  /** Its value in the labels image, or its contour's number from 1. */
  readonly label: number;
}

/** All regions together, and each on its own. */
export interface Quantification extends Quantities {
  /** By rising label. */
  readonly regions: RegionQuantities[];
}

interface Size {
  pixels: number;
  area: number;
  extrapolated: boolean;
}

interface Measured {
  readonly regions: RegionQuantities[];
  readonly all: Quantities;
  readonly doubts: Doubts;
  readonly marksFor: (labels: readonly number[]) => Mark[];
}

const MOST_MARKED = 300;
const someRegions = anyOf(
  aRegion,
  guard(
    "a labels image or a mask",
    (value) => value instanceof Image && value.channels === 1 && /^u/.test(value.depth),
  ),
);

/** Each run is mapped in short pieces, because a pixel's size varies under tilt and distortion. */
function addWorldArea(
  size: Size,
  mapping: WorldMapping,
  y: number,
  begin: number,
  end: number,
): void {
  for (let from = begin; from < end; from += 32) {
    const [left, right] = [from - 0.5, Math.min(from + 32, end) - 0.5];
    const corner = (x: number, dy: number) => mapping.toWorld({ x, y: y + dy });
    const [a, b, c, d] = [
      corner(left, -0.5),
      corner(right, -0.5),
      corner(right, 0.5),
      corner(left, 0.5),
    ];
    size.area += Math.abs(cross(minus(c, a), minus(d, b))) / 2;
    size.extrapolated ||= a.extrapolated || c.extrapolated;
  }
}

function sizesOf({ calibration }: Image, runs: Runs, count = 1, owners?: Uint32Array): Size[] {
  const sizes = Array.from({ length: count }, () => ({ pixels: 0, area: 0, extrapolated: false }));
  for (let i = 0; i < runs.length; i += 3) {
    const size = sizes[owners?.[i / 3] ?? 0];
    if (!size) continue;
    const [begin, end] = [runs[i + 1] ?? 0, runs[i + 2] ?? 0];
    size.pixels += end - begin;
    if (calibration) addWorldArea(size, calibration, runs[i] ?? 0, begin, end);
  }
  return sizes;
}

function quantitiesOf(image: Image, statistics: Statistics, sizes: readonly Size[]): Quantities {
  const area = sizes.reduce((sum, size) => sum + size.pixels, 0);
  const plain = { ...statistics, area, percent: (100 * area) / (image.width * image.height) };
  if (!image.calibration) return plain;
  const world = {
    unit: image.calibration.unit,
    area: sizes.reduce((sum, size) => sum + size.area, 0),
    extrapolated: sizes.some((size) => size.extrapolated),
  };
  return { ...plain, world };
}

function labelRunsOf(image: Image, mask: Image): LabelRuns {
  const place = {
    ...checkMaskPlace("quantify", image, mask),
    width: image.width,
    height: image.height,
  };
  const found = measureKernels.findLabelRuns(mask, place);
  if (mask.kind !== "binary") return found;
  return {
    runs: found.runs,
    labels: found.labels.slice(0, 1).fill(1),
    owners: found.owners.fill(0),
  };
}

function measureLabels(gray: Image, mask: Image, options: TransformOptions): Measured {
  const found = labelRunsOf(gray, mask);
  const { runs, labels, owners } = found;
  const summaries = measureKernels.summarizeOwners(gray, runs, owners, labels.length);
  const sizes = sizesOf(gray, runs, labels.length, owners);
  const regions = sizes.map((size, i) => {
    const statistics = toStatistics(summaries.subarray(5 * i, 5 * i + 5));
    return { label: labels[i] ?? 0, ...quantitiesOf(gray, statistics, [size]) };
  });
  const all = quantitiesOf(gray, statisticsOf(gray, runs), sizes);
  const doubts = areaDoubts(
    "quantify",
    gray,
    { runs, pixels: all.area },
    { ...options, roi: mask },
  );
  return { regions, all, doubts, marksFor: (chosen) => labelMarks(found, chosen) };
}

function measureContours(gray: Image, roi: Region, options: TransformOptions): Measured {
  const measure = (runs: Runs): Quantities =>
    quantitiesOf(gray, statisticsOf(gray, runs), sizesOf(gray, runs));
  const area = resolveArea("quantify", gray, { ...options, roi });
  const { region = roi, runs } = area;
  const contours = contoursOf(region);
  const doubts = areaDoubts("quantify", gray, area, { ...options, roi });
  const regions = contours.map((contour, i) => {
    const own = resolveArea(`quantify: contour ${i + 1}`, gray, { roi: contour });
    const { fields } = doubts.fields.clipped
      ? areaDoubts("quantify", gray, own, { roi: contour })
      : doubts;
    return { label: i + 1, ...measure(own.runs), ...fields };
  });
  const marksFor = (labels: readonly number[]): Mark[] =>
    labels.map((label, row) => ({
      type: "shape",
      shape: contours[label - 1] ?? region,
      label: `${label}`,
      role: "area",
      row,
    }));
  return { regions, all: measure(runs), doubts, marksFor };
}

function tableOf({ calibration }: Image, regions: readonly RegionQuantities[]): TablePanel {
  const statistics = ["mean", "deviation", "min", "max"] as const;
  const worldColumn = calibration ? [{ name: "world.area", unit: `${calibration.unit}²` }] : [];
  return {
    type: "table",
    columns: [
      ...["label", ...statistics].map((name) => ({ name })),
      { name: "area", unit: "px²" },
      { name: "percent", digits: 2 },
      ...worldColumn,
    ],
    length: regions.length,
    row: (index) => {
      const region = regions[index];
      const cells = (["label", ...statistics, "area", "percent"] as const).map(
        (name) => region?.[name],
      );
      return calibration ? [...cells, region?.world?.area] : cells;
    },
  };
}

/**
 * Measures the values and the area of each label of a labels image, or of each contour of a region,
 * and of all together. A binary mask is one region. Colour gives its luminance.
 *
 * @example
 * quantify(gel, label(threshold(gel, { max: 120 }))).regions.map((band) => band.mean);
 */
export function quantify(
  image: Image,
  regions: Region | Image,
  options: TransformOptions = {},
): Quantification {
  checkImage("quantify", image);
  check("quantify", "regions", regions, someRegions);
  checkOptions("quantify", options, transformRules);
  if (regions instanceof Image && options.transform) {
    throw new TypeError(
      "quantify: transform moves a region, not an image; pass a region, or leave it out",
    );
  }
  const gray = luminanceOf("quantify", image);
  const found =
    regions instanceof Image
      ? measureLabels(gray, regions, options)
      : measureContours(gray, regions, options);
  const present = (items: readonly RegionQuantities[]): Presentation => {
    const marks = found.marksFor(items.slice(0, MOST_MARKED).map(({ label }) => label));
    return found.doubts.shownWith({
      summary: counted(items.length, "region"),
      panels: [{ type: "picture", image, marks }, tableOf(image, items)],
    });
  };
  return result(
    { ...found.all, ...found.doubts.fields, regions: resultList(found.regions, present) },
    (all) => {
      const { summary, panels } = present(all.regions);
      return { summary: `${summary}: ${statisticsText(all)}`, panels };
    },
  );
}
