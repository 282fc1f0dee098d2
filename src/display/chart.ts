import type * as Plots from "@observablehq/plot";
import type { ChartPanel, Guide, Series } from "../result/panels.js";
import { plotDocument } from "./document.js";
import { shortNumber } from "./draw/numbers.js";

type Plot = typeof Plots;

const SERIES_COLORS = ["#3b82f6", "#f08a24", "#22a559", "#e5484d", "#9d6bf0", "#14a8b8"];
const GUIDE_COLOR = "#e5484d";
const MOST_POINTS = 3000;

function colorOf(series: Series, index: number): string {
  if (typeof series.color === "string") return series.color;
  return SERIES_COLORS[index % SERIES_COLORS.length] ?? "currentColor";
}

// A long series keeps each stretch's lowest and highest point, so that no spike is lost.
function shownIndices({ y }: Series): number[] {
  if (y.length <= MOST_POINTS) return Array.from({ length: y.length }, (_, index) => index);
  const stretch = Math.ceil((2 * y.length) / MOST_POINTS);
  const kept = new Set([0]);
  for (let start = 0; start < y.length; start += stretch) {
    let [lowest, highest] = [start, start];
    for (let i = start; i < Math.min(start + stretch, y.length); i++) {
      if (Number(y[i]) < Number(y[lowest])) lowest = i;
      if (Number(y[i]) > Number(y[highest])) highest = i;
    }
    kept.add(Math.min(lowest, highest)).add(Math.max(lowest, highest));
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

function tickText(value: number): string {
  if (Math.abs(value) >= 1e6) return `${shortNumber(value / 1e6)}M`;
  return Math.abs(value) >= 1e5 ? `${shortNumber(value / 1e3)}k` : String(+value.toPrecision(10));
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
    marginLeft: 52,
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
