import { offsetPoint, wrapAngle } from "../../../roi/angles.js";
import { asRotatedRect, extentOf } from "../../../roi/outline.js";
import type * as Shapes from "../../../roi/types.js";
import type { Contour, Point } from "../../../roi/types.js";
import type { Pointer } from "../screen.js";
import { alongAxis, bearing, distance, type Grid, inAxes, mapPoints, roundTo } from "./geometry.js";

/** A spot on a contour that reshapes it. */
export interface Handle {
  readonly at: Point;
  /** It turns the contour, and is drawn round. */
  readonly turns?: boolean;
  /** The contour with this handle at the pointer. */
  drag(to: Pointer, grid: Grid): Contour;
}

type Boxed = Shapes.Rect | Shapes.RotatedRect | Shapes.Oval;

// Handles that stand off the outline do so by this many screen pixels.
const STALK = 22;
const MOST_VERTEX_HANDLES = 40;
const SIDES = [-1, 0, 1]
  .flatMap((u) => [-1, 0, 1].map((v) => ({ u, v })))
  .filter(({ u, v }) => u || v);

const angleOf = (degrees: number, { constrains }: Pointer): number =>
  roundTo(degrees, constrains ? 15 : 0.01);

function resized(shape: Boxed, u: number, v: number, to: Pointer, grid: Grid): Contour {
  const box = shape.type === "oval" ? shape : asRotatedRect(shape);
  const anchor = offsetPoint(box, box.angle, (-u * box.width) / 2, (-v * box.height) / 2);
  const reach = inAxes(anchor, box.angle, to);
  const side = (length: number) => Math.max(grid.step, grid.length(length));
  let width = u ? side(u * reach.x) : box.width;
  let height = v ? side(v * reach.y) : box.height;
  if (to.constrains) {
    const factor = Math.max(u ? width / box.width : 0, v ? height / box.height : 0);
    [width, height] = [box.width * factor, box.height * factor];
  }
  const { x, y } = offsetPoint(anchor, box.angle, (u * width) / 2, (v * height) / 2);
  if (shape.type !== "rect") return { ...shape, x, y, width, height };
  return { ...shape, x: x - (width - 1) / 2, y: y - (height - 1) / 2, width, height };
}

function boxHandles(shape: Boxed, scale: number): Handle[] {
  const box = shape.type === "oval" ? shape : asRotatedRect(shape);
  const handles = SIDES.map(
    ({ u, v }): Handle => ({
      at: offsetPoint(box, box.angle, (u * box.width) / 2, (v * box.height) / 2),
      drag: (to, grid) => resized(shape, u, v, to, grid),
    }),
  );
  if (shape.type === "rect") return handles;
  const turner: Handle = {
    at: offsetPoint(box, box.angle, box.width / 2 + STALK / scale, 0),
    turns: true,
    drag: (to) => ({ ...shape, angle: wrapAngle(angleOf(bearing(box, to), to)) }),
  };
  return [...handles, turner];
}

function sector(ring: Shapes.Annulus, start: number, end: number): Contour {
  const sweep = (((end - start) % 360) + 360) % 360;
  const from = wrapAngle(start);
  return { ...ring, start: from, end: from + (sweep < 2 || sweep > 358 ? 360 : sweep) };
}

function ringHandles(ring: Shapes.Annulus, scale: number): Handle[] {
  const { inner, outer, start, end } = ring;
  const middle = (start + end) / 2;
  const radius = (to: Point, grid: Grid) => grid.length(distance(ring, to));
  return [
    {
      at: offsetPoint(ring, middle, outer, 0),
      drag: (to, grid) => ({ ...ring, outer: Math.max(inner + grid.step, radius(to, grid)) }),
    },
    {
      at: offsetPoint(ring, middle, inner, 0),
      drag: (to, grid) => ({
        ...ring,
        inner: Math.max(0, Math.min(outer - grid.step, radius(to, grid))),
      }),
    },
    // At different radii, so that both can be taken on a full ring.
    {
      at: offsetPoint(ring, start, (inner + outer) / 2, 0),
      turns: true,
      drag: (to) => sector(ring, angleOf(bearing(ring, to), to), end),
    },
    {
      at: offsetPoint(ring, end, outer + STALK / scale, 0),
      turns: true,
      drag: (to) => sector(ring, start, angleOf(bearing(ring, to), to)),
    },
  ];
}

function vertexAt(to: Pointer, neighbour: Point | undefined, grid: Grid): Point {
  return to.constrains && neighbour ? alongAxis(neighbour, grid.centre(to), 45) : grid.centre(to);
}

function chainHandles(chain: Shapes.Polyline | Shapes.Polygon, scale: number): Handle[] {
  const { points } = chain;
  const { left, top, right, bottom } = extentOf(chain);
  const centre = { x: (left + right) / 2, y: (top + bottom) / 2 };
  const corner = { x: right + STALK / scale / 2, y: bottom + STALK / scale / 2 };
  const carried = (angle: number, factor: number) =>
    mapPoints(chain, ({ x, y }) =>
      offsetPoint(centre, angle, factor * (x - centre.x), factor * (y - centre.y)),
    );
  const vertices = (points.length > MOST_VERTEX_HANDLES ? [] : points).map(
    (at, index): Handle => ({
      at,
      drag: (to, grid) => ({
        ...chain,
        points: points.with(index, vertexAt(to, points[index - 1] ?? points[1], grid)),
      }),
    }),
  );
  return [
    ...vertices,
    {
      at: corner,
      drag: (to) => carried(0, Math.max(0.01, distance(centre, to) / distance(centre, corner))),
    },
    {
      at: { x: right + STALK / scale, y: centre.y },
      turns: true,
      drag: (to) => carried(angleOf(bearing(centre, to), to), 1),
    },
  ];
}

/** The handles of a contour, at a zoom. */
export function handlesOf(contour: Contour, scale: number): Handle[] {
  switch (contour.type) {
    case "point":
      return [];
    case "line":
      return [
        {
          at: contour.start,
          drag: (to, grid) => ({ ...contour, start: vertexAt(to, contour.end, grid) }),
        },
        {
          at: contour.end,
          drag: (to, grid) => ({ ...contour, end: vertexAt(to, contour.start, grid) }),
        },
      ];
    case "annulus":
      return ringHandles(contour, scale);
    case "polyline":
    case "polygon":
      return chainHandles(contour, scale);
    default:
      return boxHandles(contour, scale);
  }
}
