import { guard, type Rule } from "../checks/rules.js";
import { createSheet, type Sheet } from "./canvas.js";

/** Red, green and blue from 0 to 255. */
export type Rgb = readonly [number, number, number];

let swatch: Sheet | undefined;

function penWith(color: string, fallback: string): CanvasRenderingContext2D {
  swatch ??= createSheet(1, 1);
  swatch.pen.fillStyle = fallback;
  swatch.pen.fillStyle = color;
  return swatch.pen;
}

/** A colour that a canvas understands: it ignores any other, and keeps the one before. */
export const aCssColor: Rule<string> = guard(
  'a CSS colour such as "red" or "#ff8800"',
  (value) =>
    typeof value === "string" &&
    penWith(value, "#000").fillStyle === penWith(value, "#fff").fillStyle,
);

/** The channels of a CSS colour, as it looks on black. */
export function rgbOf(color: string | Rgb): Rgb {
  if (typeof color !== "string") return color;
  penWith("#000", "#000").fillRect(0, 0, 1, 1);
  const pen = penWith(color, "#000");
  pen.fillRect(0, 0, 1, 1);
  const [red = 0, green = 0, blue = 0] = pen.getImageData(0, 0, 1, 1).data;
  return [red, green, blue];
}

/** Colours of stills. `ink` is gray enough to be read on a white page and on a black one. */
export const THEME = { ink: "#78808a", card: "#1c1f24", text: "#e3e6ea", rule: "#363b43" } as const;
