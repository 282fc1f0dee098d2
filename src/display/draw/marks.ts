// Draws marks on any 2D canvas. The stills and the browser's viewer both use it, so nothing in
// this folder may need Node.
import type * as Marks from "../../result/marks.js";
import { DEGREE } from "../../roi/angles.js";
import { outlineOf, type Path } from "../../roi/outline.js";
import type { Box, Contour, Point } from "../../roi/types.js";
import { drawTags, drawText, type Tag } from "./text.js";
import { toScreen, type Viewport } from "./viewport.js";

/** A bitmap or SVG mark, already turned into something that a canvas draws. */
export interface StampMark extends Marks.MarkStyle, Box {
  readonly type: "stamp";
  readonly source: CanvasImageSource;
}

/** A mark that is ready to be drawn. */
export type DrawableMark = Exclude<Marks.Mark, Marks.BitmapMark | Marks.SvgMark> | StampMark;

/** What marks are drawn on. */
export interface Surface extends Viewport {
  /** In screen pixels. */
  readonly width: number;
  readonly height: number;
  /** Leaves out the dark edge that sets strokes off from the picture. */
  readonly plain?: boolean;
  /** Takes the labels, the latest first, for a surface that draws them over all its layers. */
  readonly tags?: Tag[];
}

/** The colour of each role. */
export const ROLE_COLORS: Readonly<Record<Marks.Role, string>> = {
  area: "#22d35e",
  result: "#f5333f",
  scan: "#3d9bff",
  edge: "#ffd60a",
  rejected: "#c77dff",
};

// Beyond these counts, edges and labels hide more of the picture than they explain.
const MOST_EDGED_MARKS = 500;
const MOST_TAGS = 300;

class Painter {
  readonly tags: Tag[] = [];

  constructor(
    private readonly pen: CanvasRenderingContext2D,
    private readonly surface: Surface,
    private readonly isCrowded: boolean,
  ) {}

  draw(mark: DrawableMark): void {
    const color = mark.color ?? ROLE_COLORS[mark.role ?? "result"];
    if (mark.type === "shape") this.shape(mark, color);
    else if (mark.type === "points") this.points(mark, color);
    else if (mark.type === "arrow") this.arrow(mark, color);
    else if (mark.type === "arc") this.arc(mark, color);
    else if (mark.type === "text") drawText(this.pen, mark, this.place(mark), color);
    else this.stamp(mark);
  }

  private place(point: Point): Point {
    return toScreen(this.surface, point);
  }

  private isVisible({ x, y }: Point, margin = 24): boolean {
    const { width, height } = this.surface;
    return x > -margin && y > -margin && x < width + margin && y < height + margin;
  }

  private tag(text: string | undefined, color: string, at: Point): void {
    if (text && this.isVisible(at)) this.tags.push({ text, color, at });
  }

  private stroke(mark: Marks.MarkStyle, color: string, usualWidth = 2): void {
    const { pen } = this;
    const width = mark.lineWidth ?? (this.isCrowded ? 1 : usualWidth);
    if (!this.isCrowded && !this.surface.plain) {
      pen.lineWidth = width + 1.5;
      pen.strokeStyle = "rgba(0,0,0,0.4)";
      pen.stroke();
    }
    pen.lineWidth = width;
    pen.strokeStyle = color;
    pen.stroke();
  }

  private fill(color: string): void {
    this.pen.fillStyle = color;
    this.pen.fill("evenodd");
  }

  private trace({ points, closed }: Path): void {
    for (const [index, { x, y }] of points.entries()) {
      if (index === 0) this.pen.moveTo(x, y);
      else this.pen.lineTo(x, y);
    }
    if (closed) this.pen.closePath();
  }

  private contour(contour: Contour, mark: Marks.ShapeMark, color: string): Point[] {
    if (contour.type === "point") {
      this.points({ ...mark, type: "points", points: [contour] }, color);
      const { x, y } = this.place(contour);
      return [{ x, y: y - 5 }];
    }
    const paths = outlineOf(contour).map(({ points, closed }) => ({
      points: points.map((point) => this.place(point)),
      closed,
    }));
    this.pen.beginPath();
    for (const path of paths) this.trace(path);
    if (mark.fill && paths[0]?.closed) this.fill(color);
    else this.stroke(mark, color);
    return paths[0]?.points ?? [];
  }

  private shape(mark: Marks.ShapeMark, color: string): void {
    const contours = mark.shape.type === "group" ? mark.shape.contours : [mark.shape];
    const [outline] = contours.map((contour) =>
      this.contour(contour, mark, mark.color ?? contour.color ?? color),
    );
    if (!mark.label || !outline?.length) return;
    const top = outline.reduce((least, { y }) => Math.min(least, y), Infinity);
    const highest = outline.filter(({ y }) => y < top + 1);
    const x = highest.reduce((sum, point) => sum + point.x, 0) / highest.length;
    this.tag(mark.label, mark.color ?? contours[0]?.color ?? color, { x, y: top - 2 });
  }

  private points(mark: Marks.PointsMark, color: string): void {
    const { pen } = this;
    const { symbol = "cross" } = mark;
    const side = Math.max(1, this.surface.scale);
    pen.beginPath();
    for (const point of mark.points) {
      const { x, y } = this.place(point);
      if (!this.isVisible({ x, y }, 64 + side)) continue;
      if (symbol === "pixel") {
        pen.rect(Math.round(x - side / 2), Math.round(y - side / 2), side, side);
      } else if (symbol === "dot") {
        pen.moveTo(x + 2.5, y);
        pen.arc(x, y, 2.5, 0, 2 * Math.PI);
      } else if (symbol === "cross") {
        pen.moveTo(x - 5, y);
        pen.lineTo(x + 5, y);
        pen.moveTo(x, y - 5);
        pen.lineTo(x, y + 5);
      } else this.pattern(symbol, x, y);
    }
    pen.fillStyle = color;
    if (symbol === "cross") this.stroke(mark, color, 1.5);
    else pen.fill();
  }

  private pattern(rows: readonly (readonly number[])[], x: number, y: number): void {
    const left = Math.round(x - (rows[0]?.length ?? 0) / 2);
    const top = Math.round(y - rows.length / 2);
    for (const [row, bits] of rows.entries()) {
      for (const [column, bit] of bits.entries()) {
        if (bit) this.pen.rect(left + column, top + row, 1, 1);
      }
    }
  }

  private arrow(mark: Marks.ArrowMark, color: string): void {
    const [start, end] = [this.place(mark.start), this.place(mark.end)];
    const reach = Math.min(9, Math.hypot(end.x - start.x, end.y - start.y) / 2.5);
    const head = (tip: Point, tail: Point): void => {
      const back = Math.atan2(tail.y - tip.y, tail.x - tip.x);
      const barb = (turn: number): Point => ({
        x: tip.x + reach * Math.cos(back + turn),
        y: tip.y + reach * Math.sin(back + turn),
      });
      this.trace({ points: [barb(-0.42), tip, barb(0.42)], closed: false });
    };
    this.pen.beginPath();
    this.trace({ points: [start, end], closed: false });
    head(end, start);
    if (mark.heads === 2) head(start, end);
    this.stroke(mark, color);
    this.tag(mark.label, color, { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 - 4 });
  }

  private arc(mark: Marks.ArcMark, color: string): void {
    const turn = mark.end - mark.start;
    const sweep = turn >= 0 ? Math.min(turn, 360) : (turn % 360) + 360;
    const at = (share: number): Point => {
      const angle = (mark.start + share * sweep) * DEGREE;
      return this.place({
        x: mark.x + (mark.width / 2) * Math.cos(angle),
        y: mark.y - (mark.height / 2) * Math.sin(angle),
      });
    };
    const steps = Math.ceil(sweep) + 1;
    const points = Array.from({ length: steps + 1 }, (_, step) => at(step / steps));
    this.pen.beginPath();
    this.trace({ points: mark.fill ? [this.place(mark), ...points] : points, closed: false });
    if (mark.fill) this.fill(color);
    else this.stroke(mark, color);
    this.tag(mark.label, color, at(0.5));
  }

  private stamp(mark: StampMark): void {
    const { x, y } = this.place({ x: mark.x - 0.5, y: mark.y - 0.5 });
    const { scale } = this.surface;
    this.pen.imageSmoothingEnabled = scale < 1;
    this.pen.drawImage(mark.source, x, y, mark.width * scale, mark.height * scale);
  }
}

/** Draws marks in order. Strokes and text keep their size on screen at any scale. */
export function drawMarks(
  pen: CanvasRenderingContext2D,
  marks: readonly DrawableMark[],
  surface: Surface,
): void {
  const painter = new Painter(pen, surface, marks.length > MOST_EDGED_MARKS && !surface.plain);
  pen.save();
  pen.lineJoin = surface.plain ? "miter" : "round";
  pen.lineCap = "square";
  for (const mark of marks) painter.draw(mark);
  const tags = painter.tags.length <= MOST_TAGS ? painter.tags : [];
  if (surface.tags) surface.tags.unshift(...tags);
  else drawTags(pen, tags, surface);
  pen.restore();
}
