// A target to print.
import { check, checkOptions } from "../checks/check.js";
import { integer, number, oneOf, positive } from "../checks/rules.js";
import { createImage } from "../image/create.js";
import type { Mark } from "../result/marks.js";
import { result } from "../result/result.js";

/** The options of `dotGrid`. The defaults fit A4 and Letter paper. */
export interface DotGridOptions {
  /** From one dot's centre to the next, in `unit`. @defaultValue 10 mm, 1 cm or 0.4 in */
  readonly pitch?: number;
  /** Of a dot, in `unit`; at most 0.8 of `pitch`. @defaultValue 0.4 of `pitch` */
  readonly diameter?: number;
  /** Dots in a row, 3 to 400. @defaultValue as many as fit 180 mm */
  readonly columns?: number;
  /** Dots in a column, 3 to 400. @defaultValue as many as fit 240 mm */
  readonly rows?: number;
  /** @defaultValue "mm" */
  readonly unit?: "mm" | "cm" | "in";
}

/** A calibration target as a drawing at true size. */
export interface DotGrid extends Required<DotGridOptions> {
  /** The SVG document, which `writeDotGrid` saves. */
  readonly svg: string;
}

const MILLIMETRES = { mm: 1, cm: 10, in: 25.4 };
const MAX_COUNT = 400;

const short = (value: number): number => +value.toPrecision(10);

function draw({ pitch, diameter, columns, rows, unit }: Required<DotGridOptions>): string {
  const [width, height] = [short((columns + 1) * pitch), short((rows + 1.5) * pitch)];
  const dots = Array.from({ length: columns * rows }, (_, i) => {
    const [x, y] = [(i % columns) + 1, Math.floor(i / columns) + 1].map((n) => short(n * pitch));
    return `<circle cx="${x}" cy="${y}" r="${short(diameter / 2)}"/>`;
  });
  const note = `Pitch ${pitch} ${unit}. First to last column: ${short((columns - 1) * pitch)} ${unit}. Print at 100%.`;
  // Renderers set tiny type badly, so the note is set large and scaled down.
  const scale = short(Math.min(0.3 * pitch, ((columns - 1) * pitch) / 36) / 12);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}${unit}" height="${height}${unit}" viewBox="0 0 ${width} ${height}">`,
    `<rect width="${width}" height="${height}" fill="white"/>`,
    ...dots,
    `<text transform="translate(${pitch} ${short((rows + 1.1) * pitch)}) scale(${scale})" font-family="sans-serif" font-size="12" fill="gray">${note}</text>`,
    "</svg>\n",
  ].join("\n");
}

/**
 * Draws a grid of dots to print and show to `learnGridCalibration`. Printers stretch a little, so
 * measure across the printed grid and calibrate with the pitch that you find.
 *
 * @example
 * await writeDotGrid("target.svg", dotGrid({ pitch: 5 }));
 */
export function dotGrid(options: DotGridOptions = {}): DotGrid {
  checkOptions("dotGrid", options, {
    pitch: number(1e-4, 1e4),
    diameter: positive(),
    columns: integer(3, MAX_COUNT),
    rows: integer(3, MAX_COUNT),
    unit: oneOf(["mm", "cm", "in"]),
  });
  const { unit = "mm", pitch = unit === "in" ? 0.4 : 10 / MILLIMETRES[unit] } = options;
  const fitting = (length: number): number =>
    Math.max(3, Math.min(MAX_COUNT, Math.floor(length / MILLIMETRES[unit] / pitch + 1e-9) - 1));
  const { diameter = short(0.4 * pitch), columns = fitting(180), rows = fitting(240) } = options;
  check("dotGrid", "diameter", diameter, positive(short(0.8 * pitch)));
  const layout = { pitch, diameter, columns, rows, unit };
  const svg = draw(layout);
  const summary = `Target of ${columns} by ${rows} dots, ${pitch} ${unit} apart`;
  return result({ ...layout, svg }, () => {
    const scale = 600 / Math.max(columns + 1, rows + 1.5);
    const [width, height] = [Math.ceil((columns + 1) * scale), Math.ceil((rows + 1.5) * scale)];
    const marks: Mark[] = [{ type: "svg", svg, x: 0, y: 0, width, height }];
    return { summary, panels: [{ type: "picture", image: createImage({ width, height }), marks }] };
  });
}
