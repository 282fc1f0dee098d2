// How the edge tools show their searches.

import { counted } from "../checks/wording.js";
import { report } from "../geometry/report.js";
import { xy } from "../geometry/vectors.js";
import type { Image } from "../image/image.js";
import { edgeKernels } from "../native/edges.js";
import type { Mark } from "../result/marks.js";
import { significant } from "../result/numbers.js";
import type { ChartPanel, Column, Guide, Panel, Series, TablePanel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import type { Point } from "../roi/types.js";
import { type Layout, scanAt } from "./layouts.js";
import type { Edge, Search } from "./scan.js";

/** An edge, or a crossing, which has no contrast. */
type Found = Omit<Edge, "contrast" | "scan"> & Partial<Pick<Edge, "contrast">>;

function scanMarks(layout: Layout, index: number, hasArrow: boolean): Mark[] {
  const shape = scanAt(layout, index);
  const [start, end] = shape.type === "line" ? [shape.start, shape.end] : shape.points.slice(-2);
  const marks: Mark[] = [{ type: "shape", shape, role: "scan", lineWidth: 1 }];
  if (hasArrow && start && end)
    marks.push({ type: "arrow", start, end, role: "scan", lineWidth: 1 });
  return marks;
}

/** The area and its scans, thinned out so that they do not hide the picture. */
export function searchMarks(layout: Layout): Mark[] {
  const count = layout.ends.length;
  if (count === 1) return scanMarks(layout, 0, true);
  const stride = Math.ceil(count / 18);
  const shown = Array.from({ length: Math.ceil(count / stride) }, (_, i) => i * stride);
  return [
    { type: "shape", shape: layout.area, role: "area", lineWidth: 1 },
    ...shown.flatMap((index, i) => scanMarks(layout, index, i === shown.length >> 1)),
  ];
}

/** A cross on each edge, or a dot if crosses would run together. */
export const edgeMarks = (edges: readonly Point[]): Mark => ({
  type: "points",
  points: edges.map(xy),
  role: "edge",
  symbol: edges.length > 60 ? "dot" : "cross",
  lineWidth: 1,
});

function curve(name: string, values: Float32Array): Series {
  const x = [...values.keys()].filter((i) => Number.isFinite(values[i]));
  return { style: "line", name, x, y: x.map((i) => values[i] ?? 0) };
}

const guidesAt = (found: readonly Found[]): Guide[] =>
  found.slice(0, 50).map(({ distance }) => ({ axis: "x", value: distance }));

/** The gray levels along a single scan, with a guide at each of `found`. */
export function profileChart(
  levels: Float32Array,
  found: readonly Found[],
  guides: readonly Guide[],
): ChartPanel {
  return {
    type: "chart",
    series: [curve("gray level", levels)],
    xLabel: "Distance along the path (px)",
    yLabel: "Gray level",
    guides: [...guidesAt(found), ...guides],
  };
}

/** Why a single scan found what it did: its profile, and its contrast against the threshold. */
export function explainScan({ image, layout, settings }: Search, found: readonly Found[]): Panel[] {
  const levels = edgeKernels.scanProfile(image, layout);
  const contrast = edgeKernels.scanContrast(image, layout, settings);
  const { minContrast, polarity } = settings;
  const limits: Guide[] = [];
  if (polarity !== "falling") limits.push({ axis: "y", value: minContrast, label: "minContrast" });
  if (polarity !== "rising") limits.push({ axis: "y", value: -minContrast, label: "-minContrast" });
  const chart = profileChart(levels, found, limits);
  const series = [...chart.series, curve("contrast", contrast)];
  const panels: Panel[] = [{ ...chart, series }];
  if (found.length > 0) return panels;
  const sign = polarity === "rising" ? 1 : -1;
  const sizes = contrast
    .filter(Number.isFinite)
    .map((c) => (polarity === "any" ? Math.abs(c) : sign * c));
  const strongest = sizes.reduce((a, b) => Math.max(a, b), 0);
  const advice =
    sizes.length === 0
      ? "Too little of the path is on the image to hold an edge: lengthen it, or lower width."
      : `The strongest step has contrast ${significant(strongest, 3)}; minContrast is ${significant(minContrast, 3)}.`;
  return [...panels, { type: "text", lines: [advice] }];
}

/** Columns for some fields of `world`, if the image is calibrated. */
export function worldColumns({ calibration }: Image, ...names: string[]): Column[] {
  return calibration
    ? names.map((name) => ({ name: `world.${name}`, unit: calibration.unit }))
    : [];
}

function edgeTable(image: Image, found: readonly Found[]): TablePanel {
  const hasContrast = found[0]?.contrast !== undefined;
  return {
    type: "table",
    numbered: true,
    columns: [
      ...["x", "y", "distance"].map((name) => ({ name, unit: "px", digits: 2 })),
      { name: "polarity" },
      ...(hasContrast ? [{ name: "contrast" }] : []),
      ...worldColumns(image, "x", "y"),
    ],
    length: found.length,
    row(index) {
      const { x, y, distance, polarity, contrast, world } = found[index] ?? {};
      return [
        x,
        y,
        distance,
        polarity,
        ...(hasContrast ? [contrast] : []),
        ...(world ? [world.x, world.y] : []),
      ];
    },
  };
}

/** Edges on their scans, with further panels and a table. */
export function reportEdges(
  image: Image,
  layout: Layout,
  found: readonly Found[],
  ...panels: Panel[]
): Presentation {
  const scans = layout.ends.length;
  const summary =
    counted(found.length, "edge") + (scans === 1 ? "" : ` on ${counted(scans, "scan")}`);
  const world = { extrapolated: found.some((edge) => edge.world?.extrapolated) };
  const table = found.length > 0 ? [edgeTable(image, found)] : [];
  return report(
    { world },
    summary,
    image,
    [...searchMarks(layout), edgeMarks(found)],
    ...panels,
    ...table,
  );
}
