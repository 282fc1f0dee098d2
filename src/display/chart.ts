import type * as Plots from "@observablehq/plot";
import { significant } from "../result/numbers.js";
import type { ChartPanel, Guide, Series } from "../result/panels.js";
import { plotDocument } from "./document.js";

type Plot = typeof Plots;

const SERIES_COLORS = ["#3b82f6", "#f08a24", "#22a559", "#e5484d", "#9d6bf0", "#14a8b8"];
const GUIDE_COLOR = "#e5484d";
const MOST_POINTS = 3000;
// Cells of about 4 pixels on the largest chart, which is less than a dot.
const DOT_GRID = { width: 120, height: 50 };

function colorOf(series: Series, index: number): string {
  if (typeof series.color === "string") return series.color;
  return SERIES_COLORS[index % SERIES_COLORS.length] ?? "currentColor";
}

function extentOf(values: ArrayLike<number>): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of Array.from(values).filter(Number.isFinite)) {
    [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}

// Dots come in any order, so one is left out only where another of its colour covers it.
function uncoveredDots({ x, y, color }: Series): number[] {
  const cellsOf = (values: ArrayLike<number>, count: number): number[] => {
    const [low, high] = extentOf(values);
    return Array.from(values, (value) => Math.round((count * (value - low)) / (high - low || 1)));
  };
  const [columns, rows] = [cellsOf(x, DOT_GRID.width), cellsOf(y, DOT_GRID.height)];
  const keyOf = (i: number): string =>
    `${columns[i]} ${rows[i]} ${typeof color === "object" && color[i]}`;
  return [...new Map(rows.map((_, i) => [keyOf(i), i])).values()];
}

// A long series keeps each stretch's lowest and highest point, so that no spike is lost.
function shownIndices(series: Series): number[] {
  const { y } = series;
  if (y.length <= MOST_POINTS) return Array.from({ length: y.length }, (_, index) => index);
  if (series.style === "dots") return uncoveredDots(series);
  const stretch = Math.ceil((2 * y.length) / MOST_POINTS);
  const kept = new Set([0]);
  for (let start = 0; start < y.length; start += stretch) {
    let [lowest, highest] = [start, start];
    let gap: number | undefined;
    for (let i = start; i < Math.min(start + stretch, y.length); i++) {
      if (!Number.isFinite(y[i])) gap = i;
      else {
        if (!Number.isFinite(y[lowest]) || Number(y[i]) < Number(y[lowest])) lowest = i;
        if (!Number.isFinite(y[highest]) || Number(y[i]) > Number(y[highest])) highest = i;
      }
    }
    for (const index of [lowest, highest, gap ?? lowest].sort((a, b) => a - b)) kept.add(index);
  }
  return [...kept.add(y.length - 1)];
}

function barWidth({ x }: Series): number {
  let narrowest = Infinity;
  for (let i = 1; i < x.length; i++) {
    narrowest = Math.min(narrowest, Math.abs(Number(x[i]) - Number(x[i - 1])) || Infinity);
  }
  return Number.isFinite(narrowest) ? narrowest : 1;
}

function seriesMarks(Plot: Plot, series: Series, color: string, isAlone: boolean): Plots.Markish {
  const data = shownIndices(series);
  const x = (index: number) => Number(series.x[index]);
  const y = (index: number) => Number(series.y[index]);
  const colors = typeof series.color === "object" ? series.color : undefined;
  const fill = colors ? { value: (index: number) => colors[index], scale: null } : color;
  if (series.style === "dots") return Plot.dot(data, { x, y, fill, r: 2.5 });
  if (series.style === "bars" && (colors || data.length <= 128)) {
    const half = barWidth(series) * (data.length <= 64 ? 0.45 : 0.5);
    const sides = { x1: (i: number) => x(i) - half, x2: (i: number) => x(i) + half };
    const edge = colors ? { stroke: "currentColor", strokeWidth: 0.5 } : {};
    return Plot.rectY(data, {
      ...sides,
      y1: 0,
      y2: y,
      fill,
      fillOpacity: isAlone ? 1 : 0.6,
      ...edge,
    });
  }
  const curve = series.style === "bars" ? "step" : "linear";
  const line = Plot.line(data, { x, y, stroke: color, strokeWidth: 1.4, curve });
  if (series.style === "line") return line;
  const fillOpacity = isAlone ? 0.35 : 0.18;
  return [Plot.areaY(data, { x, y1: 0, y2: y, fill: color, fillOpacity, curve }), line];
}

function guideMarks(Plot: Plot, { axis, value, label }: Guide): Plots.Markish {
  const stroke = { stroke: GUIDE_COLOR, strokeDasharray: "4 3" };
  const text = { text: () => label ?? "", fill: GUIDE_COLOR };
  if (axis === "x") {
    const place = { x: value, frameAnchor: "top", textAnchor: "start", dx: 4 } as const;
    return [Plot.ruleX([value], stroke), Plot.text([value], { ...text, ...place })];
  }
  const place = { y: value, frameAnchor: "right", dy: -7 } as const;
  return [Plot.ruleY([value], stroke), Plot.text([value], { ...text, ...place })];
}

// Ticks are round numbers, so all their digits count. "k" and "M" only stand for zeros.
function tickText(value: number): string {
  const size = Math.abs(value);
  if (size > Number.MAX_SAFE_INTEGER) return significant(value, 12);
  if (size >= 1e6 && value % 1e4 === 0) return `${significant(value / 1e6, 12)}M`;
  return size >= 1e5 && value % 1e3 === 0 ? `${value / 1e3}k` : significant(value, 12);
}

/** About how many characters the labels of the y axis need. */
function longestTick(series: readonly Series[]): number {
  const [low, high] = extentOf(series.flatMap(({ y }) => extentOf(y)));
  if (!(low <= high)) return 0;
  const step = 10 ** Math.floor(Math.log10((high - low) / 5 || 1));
  const ticks = [low, low + step, high].map((value) => tickText(Math.round(value / step) * step));
  return Math.max(...ticks.map((text) => text.length));
}

/** Draws a chart with Observable Plot. */
export async function chartFigure(panel: ChartPanel, width: number): Promise<Element> {
  const [Plot, document] = await Promise.all([import("@observablehq/plot"), plotDocument()]);
  const { series, guides = [] } = panel;
  const named = series.flatMap((one, index) =>
    one.name && series.length > 1 ? [{ name: one.name, color: colorOf(one, index) }] : [],
  );
  const legend = { domain: named.map((one) => one.name), range: named.map((one) => one.color) };
  return Plot.plot({
    document,
    width: Math.min(width, 560),
    height: 260,
    marginLeft: Math.max(52, 16 + 7 * longestTick(series)),
    marginTop: 26,
    marginBottom: 38,
    style: "font-size: 11px",
    x: { label: panel.xLabel, labelAnchor: "center", labelArrow: false, tickFormat: tickText },
    y: { label: panel.yLabel, labelArrow: false, grid: true, nice: true, tickFormat: tickText },
    ...(named.length > 0 && { color: { ...legend, type: "categorical", legend: true } }),
    marks: [
      series.map((one, index) => seriesMarks(Plot, one, colorOf(one, index), series.length === 1)),
      guides.map((guide) => guideMarks(Plot, guide)),
    ],
  });
}
