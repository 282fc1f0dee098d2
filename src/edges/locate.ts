// Coordinate systems from the sides of a part, or from a pattern.

import { check, checkOptions } from "../checks/check.js";
import { anyOf, guard, listOf, refined } from "../checks/rules.js";
import { type Axes, type AxesOptions, axesResult, axesRules } from "../geometry/axes.js";
import { intersection } from "../geometry/constructions.js";
import { measureAngle, perpendicular } from "../geometry/dimensions.js";
import type { LineFit } from "../geometry/types.js";
import { centroidOf, dot, footOf, minus } from "../geometry/vectors.js";
import type { Image } from "../image/image.js";
import { matchColorPattern, matchPattern } from "../match/match.js";
import { ColorPattern, Pattern } from "../match/pattern.js";
import { checkMatchOptions } from "../match/request.js";
import type { ColorMatchOptions } from "../match/types.js";
import { Doubts } from "../result/doubts.js";
import type { Mark } from "../result/marks.js";
import { direction as unitAt, wrapAngle } from "../roi/angles.js";
import { aRegionOf } from "../roi/rules.js";
import type { Point, Rect, RotatedRect } from "../roi/types.js";
import { type FinderOptions, finderRules, straightEdgeIn } from "./finders.js";
import { placeRectangle, rakeLayout, runsAcross } from "./layouts.js";
import { aRakeDirection, type RakeDirection } from "./options.js";
import { edgeMarks, searchMarks } from "./reports.js";
import { checkScannable, planSearch, scanEdges } from "./scan.js";

/** The options of `findCoordinateSystem`. */
export interface FindCoordinateSystemOptions extends FinderOptions, AxesOptions {
  /** The way to scan for the main side, which sets the angle. @defaultValue "bottomToTop" */
  readonly direction?: RakeDirection;
  /** The way to scan for the second side. @defaultValue "leftToRight", or "bottomToTop" if the main scan runs sideways */
  readonly secondaryDirection?: RakeDirection;
  /** Edge options that differ for the second side. @defaultValue those of the main side */
  readonly secondary?: Omit<FinderOptions, "transform" | "strict">;
}

/** The options of `findCoordinateSystem` with a pattern. Those about colour need a colour pattern. */
export interface PatternCoordinateSystemOptions
  extends Omit<ColorMatchOptions, "maxMatches" | "maxOverlap">,
    AxesOptions {
  /** The lowest score accepted, 0 to 1000. @defaultValue 500 */
  readonly minScore?: number;
}

/** One rectangle that holds two sides of a part, or one for each. */
export type Sides = Rect | RotatedRect | readonly (Rect | RotatedRect)[];

const CALLER = "findCoordinateSystem";
const HEADINGS = { leftToRight: 0, bottomToTop: 90, rightToLeft: 180, topToBottom: 270 };

interface Corner {
  readonly origin: Point;
  readonly marks: () => Mark[];
}

interface SecondScan {
  readonly image: Image;
  readonly main: LineFit;
  readonly area: RotatedRect;
  readonly direction: RakeDirection;
  readonly options: FinderOptions;
  readonly doubts: Doubts;
}

function cornerOfLines({
  image,
  main,
  area,
  direction,
  options,
  doubts,
}: SecondScan): Corner | undefined {
  const { edge, layout } = straightEdgeIn(CALLER, image, area, direction, options, doubts);
  if (edge === undefined) return undefined;
  if (measureAngle(main, edge).angle < 2) {
    throw new RangeError(
      `${CALLER}: the two sides are parallel, so they fix no origin; ` +
        "put the second rectangle on a side that crosses the first",
    );
  }
  const origin = intersection(main, edge, { image });
  return { origin, marks: () => [...searchMarks(layout), edgeMarks(edge.points)] };
}

function contains(area: RotatedRect, point: Point): boolean {
  const offset = minus(point, area);
  const [along, across] = [dot(offset, unitAt(area.angle)), dot(offset, unitAt(area.angle + 90))];
  return Math.abs(along) <= area.width / 2 && Math.abs(across) <= area.height / 2;
}

// Slides a square along the main side until it touches the part.
function cornerOfContact(scan: SecondScan, angle: number, inwards: Point): Corner | undefined {
  const { image, main, area, direction, options, doubts } = scan;
  const layout = rakeLayout(CALLER, { ...area, angle }, direction, options.spacing ?? 1);
  // Scans that graze the main side would take its unevenness for edges.
  const isClear = (edge: Point): boolean => dot(minus(edge, footOf(edge, main)), inwards) > 4;
  const edges = scanEdges(planSearch(CALLER, image, layout, options, "all", doubts))
    .filter((edge) => isClear(edge) && contains(area, edge))
    .filter((edge, i, all) => all[i - 1]?.scan !== edge.scan)
    .sort((a, b) => a.distance - b.distance);
  const [earliest] = edges;
  if (earliest === undefined) return undefined;
  // On a square side the very earliest edge is only the noisiest, so those that tie with it count.
  const contact = centroidOf(edges.filter((edge) => edge.distance < earliest.distance + 0.25));
  const origin = perpendicular(contact, main, { image }).end;
  return { origin, marks: () => [...searchMarks(layout).slice(1), edgeMarks(edges)] };
}

function locateByPattern(
  image: Image,
  pattern: Pattern | ColorPattern,
  options: PatternCoordinateSystemOptions,
): Axes | undefined {
  checkMatchOptions(CALLER, options, pattern, axesRules);
  const { yAxis = "up", minScore = 500, ...search } = options;
  const wanted = { ...search, minScore, maxMatches: 1 };
  const [match] =
    pattern.kind === "gray"
      ? matchPattern(image, pattern, wanted)
      : matchColorPattern(image, pattern, wanted);
  if (match === undefined) return undefined;
  const [, , end, start] = match.corners;
  return axesResult({ origin: start, line: { start, end }, turn: 0, yAxis }, image, () => [
    {
      type: "shape",
      shape: { type: "polygon", points: match.corners },
      role: "edge",
      lineWidth: 1,
    },
  ]);
}

function locateBySides(
  image: Image,
  area: Sides,
  options: FindCoordinateSystemOptions,
): Axes | undefined {
  const aRectangle = aRegionOf("rect", "rotatedRect");
  check(
    CALLER,
    "area",
    area,
    anyOf(
      aRectangle,
      refined(
        listOf(aRectangle, 1),
        "a list of two of them, or a pattern",
        (list) => list.length <= 2,
      ),
    ),
  );
  checkOptions(CALLER, options, {
    ...finderRules,
    ...axesRules,
    direction: aRakeDirection,
    secondaryDirection: aRakeDirection,
    secondary: guard("an object of edge options", (value) => typeof value === "object"),
  });
  const { transform: _, strict: __, ...secondaryRules } = finderRules;
  const { direction = "bottomToTop", yAxis = "up", secondary = {}, transform } = options;
  checkOptions(`${CALLER}: secondary`, secondary, secondaryRules);
  const { secondaryDirection = runsAcross(direction) ? "bottomToTop" : "leftToRight" } = options;
  const [first, second] = [area].flat().map((shape) => placeRectangle(CALLER, shape, transform));
  if (!second && runsAcross(direction) === runsAcross(secondaryDirection)) {
    throw new RangeError(
      `${CALLER}: direction "${direction}" and secondaryDirection "${secondaryDirection}" are ` +
        "parallel; in one rectangle they have to be perpendicular",
    );
  }
  if (!first) return undefined;
  const doubts = new Doubts(CALLER, options);
  const { edge: main, layout } = straightEdgeIn(CALLER, image, first, direction, options, doubts);
  if (main === undefined) return undefined;
  const turn = runsAcross(direction) ? -90 : 0;
  const angle = wrapAngle(main.angle + turn);
  const scan = {
    image,
    main,
    area: second ?? first,
    direction: secondaryDirection,
    options: { ...options, ...secondary },
    doubts,
  };
  const corner = second
    ? cornerOfLines(scan)
    : cornerOfContact(scan, angle, unitAt(angle + HEADINGS[direction]));
  if (corner === undefined) return undefined;
  return axesResult({ origin: corner.origin, line: main, turn, yAxis, doubts }, image, () => [
    ...searchMarks(layout),
    ...corner.marks(),
    edgeMarks(main.points),
    { type: "points", points: main.rejected, role: "rejected", lineWidth: 1 },
  ]);
}

/**
 * Locates a part by two of its sides. The main side sets the angle, which is 0 for an upright part.
 * With one rectangle, which holds both sides, the origin is the point of the main side that is level
 * with the earliest edge of the second scan. With two, it is where their two lines cross.
 *
 * @returns `undefined` if a side is not found.
 * @example
 * const reference = findCoordinateSystem(goodPart, [bottomSide, leftSide]);
 * const current = findCoordinateSystem(image, [bottomSide, leftSide]);
 * if (reference && current) findCircularEdge(image, hole, { transform: { reference, current } });
 */
export function findCoordinateSystem(
  image: Image,
  area: Sides,
  options?: FindCoordinateSystemOptions,
): Axes | undefined;
/**
 * Locates a part by a pattern. The origin is the bottom-left corner of the best match, and the angle
 * is its turn. Pass `angles` for a part that turns more than 4°.
 *
 * @returns `undefined` if there is no match.
 * @example
 * const current = findCoordinateSystem(image, pattern, { angles: "any" });
 */
export function findCoordinateSystem(
  image: Image,
  pattern: Pattern | ColorPattern,
  options?: PatternCoordinateSystemOptions,
): Axes | undefined;
export function findCoordinateSystem(
  image: Image,
  feature: Sides | Pattern | ColorPattern,
  options: FindCoordinateSystemOptions | PatternCoordinateSystemOptions = {},
): Axes | undefined {
  checkScannable(CALLER, image);
  return feature instanceof Pattern || feature instanceof ColorPattern
    ? locateByPattern(image, feature, options)
    : locateBySides(image, feature, options);
}
