import { check, checkOptions } from "../checks/check.js";
import { endsOf, type Limits, limits } from "../checks/limits.js";
import { number, oneOf } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import {
  type Distance,
  dimensionMark,
  distanceBetween,
  reportDistance,
} from "../geometry/dimensions.js";
import { report } from "../geometry/report.js";
import type { Image } from "../image/image.js";
import type { TablePanel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { result, resultList } from "../result/result.js";
import { aRegionOf } from "../roi/rules.js";
import type { Line } from "../roi/types.js";
import { pathLayout, type ScanPath, scanAt } from "./layouts.js";
import {
  type ContrastOptions,
  contrastRules,
  type EdgeOptions,
  edgeRules,
  type Polarity,
} from "./options.js";
import { edgeMarks, explainScan, searchMarks, worldColumns } from "./reports.js";
import { checkScannable, type Edge, planSearch, type Search, scanEdges } from "./scan.js";

/** The options of `findEdgePairs`. */
export interface EdgePairOptions extends ContrastOptions {
  /** Of the two edges: `"rising-falling"` is a light band. @defaultValue "any" */
  readonly polarity?: "any" | `${Polarity}-${Polarity}`;
  /** The shortest and longest gap to accept, in pixels. @defaultValue any gap */
  readonly separation?: Limits;
}

/** Two edges of a path, and the straight distance between them. */
export interface EdgePair extends Distance {
  readonly start: Edge;
  readonly end: Edge;
}

function reportPairs(
  search: Search,
  edges: readonly Edge[],
  pairs: readonly EdgePair[],
): Presentation {
  const { image, layout } = search;
  const table: TablePanel = {
    type: "table",
    numbered: true,
    columns: [
      ...["distance", "from", "to"].map((name) => ({ name, unit: "px", digits: 2 })),
      { name: "first contrast" },
      { name: "second contrast" },
      ...worldColumns(image, "distance"),
    ],
    length: pairs.length,
    row(index) {
      const { distance, start, end, world } = pairs[index] ?? {};
      return [
        distance,
        start?.distance,
        end?.distance,
        start?.contrast,
        end?.contrast,
        ...(world ? [world.distance] : []),
      ];
    },
  };
  return report(
    { world: { extrapolated: pairs.some((pair) => pair.world?.extrapolated) } },
    `${counted(pairs.length, "pair")} among ${counted(edges.length, "edge")}`,
    image,
    [
      ...searchMarks(layout),
      edgeMarks(edges),
      ...pairs.map((pair, row) => ({ ...dimensionMark(pair), row })),
    ],
    ...explainScan(search, edges),
    ...(pairs.length > 0 ? [table] : []),
  );
}

/**
 * A caliper: pairs each edge on a path with the next one of the wanted polarity and separation,
 * to measure the widths or pitches of pins, slots and tracks.
 *
 * @example
 * findEdgePairs(image, across, { polarity: "rising-falling" }).map((pin) => pin.distance);
 */
export function findEdgePairs(
  image: Image,
  path: ScanPath,
  options: EdgePairOptions = {},
): EdgePair[] {
  const caller = "findEdgePairs";
  checkScannable(caller, image);
  checkOptions(caller, options, {
    ...contrastRules,
    polarity: oneOf([
      "any",
      "rising-falling",
      "falling-rising",
      "rising-rising",
      "falling-falling",
    ]),
    separation: limits(number(0)),
  });
  const { polarity = "any", transform } = options;
  const [shortest, longest] = endsOf(options.separation, 0);
  const search = planSearch(
    caller,
    image,
    pathLayout(caller, path, transform),
    { ...options, polarity: "any" },
    "all",
  );
  const edges = scanEdges(search);
  const [opening, closing = opening] = polarity.split("-");
  const pairs: EdgePair[] = [];
  for (const [i, start] of edges.entries()) {
    if (opening !== "any" && start.polarity !== opening) continue;
    for (let k = i + 1, end = edges[k]; end; end = edges[++k]) {
      const span = Math.hypot(end.x - start.x, end.y - start.y);
      if (span > longest) break;
      if (span < shortest || (closing !== "any" && end.polarity !== closing)) continue;
      pairs.push({
        ...distanceBetween(start, end, image.calibration),
        start,
        end,
        ...search.doubts.fields,
      });
      break;
    }
  }
  return resultList(pairs, (shown) => search.doubts.shownWith(reportPairs(search, edges, shown)));
}

/** The options of `lineGauge`. */
export interface LineGaugeOptions extends EdgeOptions {
  /**
   * From the first edge to the last, from the first edge to the line's end, from its start to the
   * first edge, or the whole line. @defaultValue "edgeToEdge"
   */
  readonly method?: "edgeToEdge" | "edgeToPoint" | "pointToEdge" | "pointToPoint";
}

/**
 * Measures one distance along a line.
 *
 * @returns `undefined` if an edge is missing; `findEdges` on the same line shows why.
 */
export function lineGauge(
  image: Image,
  path: Line,
  options: LineGaugeOptions = {},
): Distance | undefined {
  checkScannable("lineGauge", image);
  check("lineGauge", "path", path, aRegionOf("line"));
  checkOptions("lineGauge", options, {
    ...edgeRules,
    method: oneOf(["edgeToEdge", "edgeToPoint", "pointToEdge", "pointToPoint"]),
  });
  const { method = "edgeToEdge", transform } = options;
  const layout = pathLayout("lineGauge", path, transform);
  const search = planSearch("lineGauge", image, layout, options, "firstAndLast");
  const edges = scanEdges(search);
  const [first, last] = edges;
  const { start, end } = scanAt(layout, 0) as Line;
  const [from, to] = {
    edgeToEdge: [first, last],
    edgeToPoint: [first, end],
    pointToEdge: [start, first],
    pointToPoint: [start, end],
  }[method];
  if (!from || !to) return undefined;
  return result(
    { ...distanceBetween(from, to, image.calibration), ...search.doubts.fields },
    (value) => {
      const { summary, panels } = reportDistance(value, image, [
        ...searchMarks(layout),
        edgeMarks(edges),
      ]);
      return search.doubts.shownWith({
        summary,
        panels: panels.toSpliced(1, 0, ...explainScan(search, edges)),
      });
    },
  );
}
