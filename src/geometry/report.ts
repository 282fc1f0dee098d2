// How gauging results word and tabulate themselves.
import type { Image } from "../image/image.js";
import type { Mark } from "../result/marks.js";
import type { Cell, Column, Panel, TablePanel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { extentOf, outlineOf } from "../roi/outline.js";
import { contoursOf } from "../roi/shapes.js";
import type { Box, Point, Region } from "../roi/types.js";
import type { Segment } from "./vectors.js";
import type { InWorld } from "./world.js";

/** A result whose numbers may have twins in `world`. */
export type Measured<Name extends string> = Readonly<Record<Name, number>> & {
  readonly world?: InWorld<Partial<Readonly<Record<Name, number>>>>;
};

const SQUARED = ["area", "straightness", "roundness"];

function unitOf(name: string, length: string): string {
  if (name === "angle") return "°";
  return SQUARED.includes(name) ? `${length}²` : length;
}

/** A number to the digits that gauging can vouch for. */
export function numberText(value: number): string {
  const size = Math.abs(value);
  return size > 0 && size < 0.1
    ? String(+value.toPrecision(3))
    : value.toFixed(size < 1000 ? 3 : 2);
}

/** One quantity with its unit, in the world if it was measured there. */
export function quantityText<Name extends string>(value: Measured<Name>, name: Name): string {
  const amount = value.world?.[name] ?? value[name];
  if (name === "angle") return `${(+amount.toFixed(2) + 0).toFixed(2)}°`;
  return `${numberText(amount)} ${unitOf(name, value.world?.unit ?? "px")}`;
}

/** A position, in the world if it was measured there. */
export function positionText(value: Measured<"x" | "y">): string {
  return `${numberText(value.world?.x ?? value.x)}, ${quantityText(value, "y")}`;
}

/** A row for the pixels and one for the world. */
export function quantityTable<Name extends string>(
  value: Measured<Name>,
  names: readonly Name[],
): TablePanel {
  const { world } = value;
  const columns: Column[] = names.map((name) => ({
    name,
    ...(name === "angle" && { unit: "°", digits: 3 }),
  }));
  const rows: Cell[][] = [["px", ...names.map((name) => value[name])]];
  if (world) rows.push([world.unit, ...names.map((name) => world[name] ?? "")]);
  return {
    type: "table",
    columns: [{ name: "unit" }, ...columns],
    length: rows.length,
    row: (i) => rows[i] ?? [],
  };
}

/** A segment as a region. */
export const asLine = ({ start, end }: Segment): Region => ({ type: "line", start, end });

function pointsOf(mark: Mark): readonly Point[] {
  if (mark.type === "points") return mark.points;
  if (mark.type === "arrow") return [mark.start, mark.end];
  return mark.type === "shape"
    ? contoursOf(mark.shape)
        .flatMap(outlineOf)
        .flatMap((path) => path.points)
    : [];
}

// The box around the marks, if they would be too small to read in the whole picture.
function closeUpOf(image: Image, marks: readonly Mark[]): Box | undefined {
  const { left, top, right, bottom } = extentOf({
    type: "polyline",
    points: marks.flatMap(pointsOf),
  });
  const side = Math.max(48, 1.3 * Math.max(right - left, bottom - top));
  if (!(left <= right && side < Math.max(image.width, image.height) / 4)) return undefined;
  return { x: (left + right - side) / 2, y: (top + bottom - side) / 2, width: side, height: side };
}

function pictures(image: Image, marks: readonly Mark[]): Panel[] {
  const [whole, crop] = [{ type: "picture", image, marks } as const, closeUpOf(image, marks)];
  return crop ? [whole, { ...whole, crop, isCloseUp: true }] : [whole];
}

/** A summary, marks on the image if there is one, further panels, and a warning if one is due. */
export function report(
  value: { readonly world?: { readonly extrapolated: boolean } },
  summary: string,
  image: Image | undefined,
  marks: readonly Mark[],
  ...panels: Panel[]
): Presentation {
  const picture: Panel[] = image ? pictures(image, marks) : [];
  if (!value.world?.extrapolated) return { summary, panels: [...picture, ...panels] };
  const advice =
    "Part of this lies outside the calibrated region, so its world values are estimates.";
  return {
    summary: `${summary} (extrapolated)`,
    panels: [...picture, ...panels, { type: "text", lines: [advice] }],
  };
}
