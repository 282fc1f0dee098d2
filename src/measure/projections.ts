import { checkOptions } from "../checks/check.js";
import { sizeText } from "../checks/wording.js";
import { resolveArea } from "../image/area.js";
import { checkImage } from "../image/checks.js";
import { areaDoubts, type MeasureOptions, measureRules } from "../image/coverage.js";
import type { Image } from "../image/image.js";
import { luminanceOf } from "../image/luminance.js";
import { measureKernels } from "../native/measure.js";
import type { Clippable } from "../result/doubts.js";
import type { ChartPanel, Series } from "../result/panels.js";
import { result } from "../result/result.js";
import type { Box } from "../roi/types.js";
import { whereMeasured } from "./charts.js";

/** Mean values along four directions. A line with no pixel to measure gives NaN. */
export interface Projections extends Clippable {
  /** The box around the area, which the lists span. */
  readonly box: Box;
  /** Of each column, from the left. */
  readonly columns: readonly number[];
  /** Of each row, from the top. */
  readonly rows: readonly number[];
  /** Of each diagonal that rises to the right, from the top-left corner. */
  readonly rising: readonly number[];
  /** Of each diagonal that falls to the right, from the bottom-left corner. */
  readonly falling: readonly number[];
}

function lineOf(name: string, y: readonly number[], first = 0): Series {
  return { style: "line", name, x: y.map((_, i) => first + i), y };
}

function chartOf(xLabel: string, ...series: Series[]): ChartPanel {
  return { type: "chart", series, xLabel, yLabel: "Mean" };
}

/**
 * Averages an image, or the pixels of a region, along its columns, rows and diagonals. Colour gives
 * its luminance. NaN and infinite pixels are left out.
 *
 * @example
 * const { columns } = projections(image, { roi: rect(0, 100, 640, 20) });
 */
export function projections(image: Image, options: MeasureOptions = {}): Projections {
  checkImage("projections", image);
  checkOptions("projections", options, measureRules);
  const area = resolveArea("projections", image, options);
  const doubts = areaDoubts("projections", image, area, options);
  const means = measureKernels.projectRuns(luminanceOf("projections", image), area.runs);
  const box = area.bounds;
  const [sides, diagonals] = [box.width + box.height, box.width + box.height - 1];
  const list = (start: number, length: number): number[] =>
    Array.from(means.subarray(start, start + length));
  const found = {
    box,
    columns: list(0, box.width),
    rows: list(box.width, box.height),
    rising: list(sides, diagonals),
    falling: list(sides + diagonals, diagonals),
    ...doubts.fields,
  };
  return result(found, ({ columns, rows, rising, falling }) =>
    doubts.shownWith({
      summary: `Projections of ${sizeText(box)} pixels`,
      panels: [
        whereMeasured(image, area),
        chartOf("Column (x)", lineOf("columns", columns, box.x)),
        chartOf("Row (y)", lineOf("rows", rows, box.y)),
        chartOf("Diagonal", lineOf("rising", rising), lineOf("falling", falling)),
      ],
    }),
  );
}
