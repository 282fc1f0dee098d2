import { checkOptions } from "../checks/check.js";
import { flag, number, oneOf } from "../checks/rules.js";
import type { Image } from "../image/image.js";
import { edgeKernels } from "../native/edges.js";
import { Doubts } from "../result/doubts.js";
import type { Guide } from "../result/panels.js";
import { resultList } from "../result/result.js";
import { aTransform } from "../roi/rules.js";
import { pathLayout, type ScanPath } from "./layouts.js";
import {
  aSelection,
  type ContrastOptions,
  type EdgeOptions,
  type EdgeSelection,
  edgeRules,
  type Polarity,
} from "./options.js";
import { explainScan, profileChart, reportEdges } from "./reports.js";
import {
  checkOnImage,
  checkScannable,
  doubtScans,
  type Edge,
  located,
  mendedAround,
  planSearch,
  scanEdges,
  walk,
} from "./scan.js";

/** The options of `findEdges`. */
export interface FindEdgesOptions extends EdgeOptions {
  /** Which edges of each scan to keep. @defaultValue "all" */
  readonly select?: EdgeSelection;
}

/**
 * Finds the edges along a line or any other path, in order. The list shows the path's profile and
 * contrast against `minContrast`, even when it is empty.
 *
 * @example
 * findEdges(image, line(point(10, 40), point(200, 40)), { polarity: "rising" });
 */
export function findEdges(image: Image, path: ScanPath, options: FindEdgesOptions = {}): Edge[] {
  checkScannable("findEdges", image);
  checkOptions("findEdges", options, { ...edgeRules, select: aSelection });
  const layout = pathLayout("findEdges", path, options.transform);
  const search = planSearch("findEdges", image, layout, options, options.select ?? "all");
  return resultList(scanEdges(search), (edges) =>
    search.doubts.shownWith(reportEdges(image, layout, edges, ...explainScan(search, edges))),
  );
}

/** The options of `findCrossings`. */
export interface FindCrossingsOptions
  extends Pick<ContrastOptions, "subpixel" | "transform" | "strict"> {
  /** The gray level to cross. @defaultValue 128, or 50 if `relative` */
  readonly level?: number;
  /** How far past `level` the profile has to go for a crossing to count. @defaultValue 2 */
  readonly hysteresis?: number;
  /** Takes both as percentages of the path's own range, from its darkest level. @defaultValue false */
  readonly relative?: boolean;
  /** @defaultValue "all" */
  readonly select?: Exclude<EdgeSelection, "strongest">;
}

/** Where a profile passes a gray level. */
export type Crossing = Omit<Edge, "contrast" | "scan">;

function absoluteLevels(levels: Float32Array, options: FindCrossingsOptions): [number, number] {
  const { relative = false, level = relative ? 50 : 128, hysteresis = 2 } = options;
  if (!relative) return [level, hysteresis];
  const finite = levels.filter(Number.isFinite);
  const low = finite.reduce((a, b) => Math.min(a, b), Infinity);
  const percent = (finite.reduce((a, b) => Math.max(a, b), -Infinity) - low) / 100;
  return [low + level * percent, hysteresis * percent];
}

function crossingsOf(levels: Float32Array, level: number, hysteresis: number, subpixel: boolean) {
  const found: { distance: number; polarity: Polarity }[] = [];
  let isHigh: boolean | undefined;
  let passedAt = 0;
  for (const [i, value] of levels.entries()) {
    const before = levels[i - 1] ?? NaN;
    if (!Number.isFinite(value)) isHigh = undefined;
    else if (isHigh === undefined) isHigh = value > level;
    else {
      if (before > level !== value > level) {
        passedAt = subpixel ? i - (value - level) / (value - before) : i;
      }
      if (isHigh ? value >= level - hysteresis : value <= level + hysteresis) continue;
      isHigh = !isHigh;
      found.push({ distance: passedAt, polarity: isHigh ? "rising" : "falling" });
    }
  }
  return found;
}

/**
 * Finds where the gray level along a path crosses a fixed level, rising and falling in turn. It
 * suits even light and masks; `findEdges` is more exact when the light varies.
 */
export function findCrossings(
  image: Image,
  path: ScanPath,
  options: FindCrossingsOptions = {},
): Crossing[] {
  checkScannable("findCrossings", image);
  checkOptions("findCrossings", options, {
    level: options?.relative ? number(0, 100) : number(),
    hysteresis: number(0),
    relative: flag,
    select: oneOf(["all", "first", "last", "firstAndLast"]),
    subpixel: flag,
    transform: aTransform,
    strict: flag,
  });
  const layout = pathLayout("findCrossings", path, options.transform);
  checkOnImage("findCrossings", image, layout, options);
  const doubts = new Doubts("findCrossings", options);
  doubtScans(doubts, image, layout);
  if (image.depth !== "u8" && options.level === undefined && !options.relative) {
    doubts.add(
      "default level",
      `level is 128, as for 8 bits; give one that suits a ${image}, or relative: true`,
    );
  }
  const { select = "all", subpixel = true } = options;
  const isScaled = options.relative && image.depth !== "u8";
  const levels = edgeKernels.scanProfile(
    isScaled ? mendedAround(image, layout, doubts) : image,
    layout,
  );
  const [level, hysteresis] = absoluteLevels(levels, options);
  const crossings = crossingsOf(levels, level, hysteresis, subpixel)
    .filter(
      (_, i, all) =>
        select === "all" ||
        (i === 0 && select !== "last") ||
        (i === all.length - 1 && select !== "first"),
    )
    .map((found) => {
      const { x = 0, y = 0 } = walk(layout, 0, found.distance).at(-1) ?? {};
      return located(image, layout, 0, { x, y, ...found, ...doubts.fields });
    });
  const guides: Guide[] = Number.isFinite(level)
    ? [{ axis: "y", value: level, label: "level" }]
    : [];
  return resultList<Crossing>(crossings, (shown) =>
    doubts.shownWith(reportEdges(image, layout, shown, profileChart(levels, shown, guides))),
  );
}
