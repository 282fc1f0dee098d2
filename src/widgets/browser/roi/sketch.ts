import type { Contour, Point } from "../../../roi/types.js";
import { MOST_POINTS, type RoiTool, TOOL_TYPES } from "../../tools.js";
import type { Pointer, Screen } from "../screen.js";
import { alongAxis, distance, Grid } from "./geometry.js";

// In screen pixels: a press that moves less than this is a click.
const SLIP = 3;
const CLOSING_REACH = 7;

function boxBetween(
  tool: "rect" | "rotatedRect" | "oval",
  a: Point,
  b: Point,
  grid: Grid,
): Contour {
  const width = Math.max(grid.step, Math.abs(b.x - a.x));
  const height = Math.max(grid.step, Math.abs(b.y - a.y));
  const [left, top] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
  if (tool === "rect") return { type: tool, x: left + 0.5, y: top + 0.5, width, height };
  return { type: tool, x: left + width / 2, y: top + height / 2, width, height, angle: 0 };
}

function squared(from: Point, to: Point): Point {
  const side = Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y));
  return { x: from.x + (to.x < from.x ? -side : side), y: from.y + (to.y < from.y ? -side : side) };
}

/** A contour that is being drawn: by one drag, or for a polyline or a polygon by clicks. */
export class Sketch {
  readonly #from: Pointer;
  readonly #points: Point[];
  #to: Pointer;

  constructor(
    readonly tool: RoiTool,
    from: Pointer,
    private readonly screen: Screen,
  ) {
    this.#from = this.#to = from;
    this.#points = [this.#grid.centre(from)];
  }

  /** Whether it goes beside the contours that are there, not in their place. */
  get adds(): boolean {
    return this.#from.adds;
  }

  get isClicked(): boolean {
    return this.tool === "polyline" || this.tool === "polygon";
  }

  get #grid(): Grid {
    return new Grid(this.screen);
  }

  /** Follows the pointer. */
  move(to: Pointer): void {
    this.#to = to;
    const isFreehand = this.tool === "freehandLine" || this.tool === "freehandRegion";
    if (isFreehand && !this.#isAt(this.#points.at(-1), SLIP)) this.#addPoint();
  }

  /** Takes the release of the button, and tells whether that ends the drawing. */
  release(at: Pointer, isFirst: boolean): boolean {
    this.move(at);
    if (!this.isClicked) return true;
    // A second click on the last corner, as in a double click, ends it; so does one on the first.
    if (this.#isAt(this.#points.at(-1), SLIP)) return !isFirst;
    const closes = this.tool === "polygon" && this.#points.length > 2;
    if (closes && this.#isAt(this.#points[0], CLOSING_REACH)) return true;
    this.#addPoint();
    return false;
  }

  /** What to draw meanwhile. */
  get preview(): Contour | undefined {
    if (!this.isClicked) return this.contour;
    return { type: "polyline", points: [...this.#points, this.#next()] };
  }

  /** The result so far; `undefined` while it is too small to be meant. */
  get contour(): Contour | undefined {
    const [grid, type] = [this.#grid, TOOL_TYPES[this.tool]];
    if (type === "point") return { type, ...grid.centre(this.#to) };
    if (type === "polyline" || type === "polygon") {
      return this.#points.length > (type === "polygon" ? 2 : 1)
        ? { type, points: this.#points }
        : undefined;
    }
    if (this.#isAt(this.#from, SLIP)) return undefined;
    const start = grid.centre(this.#from);
    if (type === "line") return { type, start, end: this.#next() };
    if (type === "annulus") {
      const outer = Math.max(grid.step, grid.length(distance(start, this.#to)));
      return { type, ...start, inner: grid.length(outer / 2), outer, start: 0, end: 360 };
    }
    const [from, to] = [grid.corner(this.#from), grid.corner(this.#to)];
    return boxBetween(type, from, this.#to.constrains ? squared(from, to) : to, grid);
  }

  #isAt(point: Point | undefined, reach: number): boolean {
    return point !== undefined && distance(point, this.#to) * this.screen.scale < reach;
  }

  #next(): Point {
    const [last, point] = [this.#points.at(-1), this.#grid.centre(this.#to)];
    return last && this.#to.constrains ? alongAxis(last, point, 45) : point;
  }

  #addPoint(): void {
    if (this.#points.length < MOST_POINTS) this.#points.push(this.#next());
  }
}

/** A contour of a tool's kind in the middle of the screen, for those who work without a pointer. */
export function starterContour(tool: RoiTool, screen: Screen): Contour | undefined {
  const reach = Math.min(screen.width, screen.height) / screen.scale / 6;
  const at = (u: number, v: number): Pointer => ({
    x: screen.centre.x + u * reach,
    y: screen.centre.y + v * reach,
    constrains: false,
    adds: false,
  });
  const sketch = new Sketch(tool, tool === "annulus" ? at(0, 0) : at(-1, -1), screen);
  sketch.release(at(1, -1), false);
  sketch.release(at(1, 1), false);
  return sketch.contour;
}
