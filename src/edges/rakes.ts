import { checkOptions } from "../checks/check.js";
import type { Image } from "../image/image.js";
import type { Clippable } from "../result/doubts.js";
import { result, resultList } from "../result/result.js";
import type { Annulus, Line, Polyline, Rect, RotatedRect } from "../roi/types.js";
import {
  arcLayout,
  type Layout,
  placeAnnulus,
  placeRectangle,
  rakeLayout,
  scanAt,
  spokeLayout,
} from "./layouts.js";
import {
  anArcDirection,
  aRakeDirection,
  aSelection,
  aSpacing,
  aSpokeDirection,
  edgeRules,
  type RakeDirection,
} from "./options.js";
import type { FindEdgesOptions } from "./path-edges.js";
import { reportEdges } from "./reports.js";
import { checkScannable, type Edge, planSearch, scanEdges } from "./scan.js";

/** The options of `rake`. */
export interface RakeOptions extends FindEdgesOptions {
  /** It turns with the rectangle. @defaultValue "leftToRight" */
  readonly direction?: RakeDirection;
  /** Pixels between scans. @defaultValue 5 */
  readonly spacing?: number;
}

/** The options of `spoke`. */
export interface SpokeOptions extends FindEdgesOptions {
  /** @defaultValue "inward" */
  readonly direction?: "inward" | "outward";
  /** Degrees between spokes. @defaultValue 5 */
  readonly spacing?: number;
}

/** The options of `concentricRake`. */
export interface ConcentricRakeOptions extends FindEdgesOptions {
  /** @defaultValue "counterclockwise" */
  readonly direction?: "counterclockwise" | "clockwise";
  /** Pixels between arcs. @defaultValue 5 */
  readonly spacing?: number;
}

/** The edges on a set of scans. */
export interface ScanResult extends Clippable {
  /** Every scan with its own edges, which may be none. */
  readonly scans: readonly { readonly path: Line | Polyline; readonly edges: readonly Edge[] }[];
  /** All edges, by scan and then by distance. */
  readonly edges: readonly Edge[];
  /** The first edge of each scan that has one. */
  readonly first: readonly Edge[];
  /** The last edge of each scan that has one. */
  readonly last: readonly Edge[];
}

const scanRules = { ...edgeRules, select: aSelection, spacing: aSpacing };

function scanAll(
  caller: string,
  image: Image,
  layout: Layout,
  options: FindEdgesOptions,
): ScanResult {
  const search = planSearch(caller, image, layout, options, options.select ?? "all");
  const present = (shown: readonly Edge[]) =>
    search.doubts.shownWith(reportEdges(image, layout, shown));
  const edges = resultList(scanEdges(search), present);
  const scans = Array.from(layout.ends, (_, i) => ({
    path: scanAt(layout, i),
    edges: [] as Edge[],
  }));
  for (const edge of edges) scans[edge.scan]?.edges.push(edge);
  const first = edges.filter((edge, i) => edges[i - 1]?.scan !== edge.scan);
  const last = edges.filter((edge, i) => edges[i + 1]?.scan !== edge.scan);
  return result({ scans, edges, first, last, ...search.doubts.fields }, () => present(edges));
}

/**
 * Finds edges on parallel scans across a rectangle. The scans come top or left first.
 *
 * @example
 * rake(image, rect(40, 60, 80, 200), { direction: "rightToLeft" }).first;
 */
export function rake(
  image: Image,
  area: Rect | RotatedRect,
  options: RakeOptions = {},
): ScanResult {
  checkScannable("rake", image);
  checkOptions("rake", options, { ...scanRules, direction: aRakeDirection });
  const { direction = "leftToRight", spacing = 5, transform } = options;
  const layout = rakeLayout("rake", placeRectangle("rake", area, transform), direction, spacing);
  return scanAll("rake", image, layout, options);
}

/** Finds edges on radial scans of an annulus. They go round counter-clockwise from its `start`. */
export function spoke(image: Image, area: Annulus, options: SpokeOptions = {}): ScanResult {
  checkScannable("spoke", image);
  checkOptions("spoke", options, { ...scanRules, direction: aSpokeDirection });
  const { direction = "inward", spacing = 5, transform } = options;
  const layout = spokeLayout("spoke", placeAnnulus("spoke", area, transform), direction, spacing);
  return scanAll("spoke", image, layout, options);
}

/** Finds edges on arcs of an annulus, innermost first, such as the flanks of a gear's teeth. */
export function concentricRake(
  image: Image,
  area: Annulus,
  options: ConcentricRakeOptions = {},
): ScanResult {
  const caller = "concentricRake";
  checkScannable(caller, image);
  checkOptions(caller, options, { ...scanRules, direction: anArcDirection });
  const { direction = "counterclockwise", spacing = 5, transform } = options;
  const layout = arcLayout(caller, placeAnnulus(caller, area, transform), direction, spacing);
  return scanAll(caller, image, layout, options);
}
