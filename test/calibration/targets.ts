// Targets of every kind, seen through one camera.
import { createImage, type Image } from "../../src/image/index.js";
import { gaussian } from "../../src/process/filters/index.js";
import { DEGREE } from "../../src/roi/angles.js";
import { seededRandom } from "../../src/simulate/random.js";

/** Whether there is ink at a place on the target, in pitches from its middle. */
export type Print = (u: number, v: number) => boolean;

const within = (u: number, v: number, columns: number, rows: number) =>
  Math.abs(u) < columns / 2 && Math.abs(v) < rows / 2;

/** `shift` moves every other row, and `step` is between rows. */
export const dots =
  ({ diameter = 0.4, step = 1, shift = 0, columns = 9, rows = 7, square = false } = {}): Print =>
  (u, v) =>
    [Math.floor(v / step), Math.ceil(v / step)].some((row) => {
      const column = Math.round(u - (row & 1) * shift);
      const [x, y] = [u - (row & 1) * shift - column, v - row * step];
      const reach = square ? Math.max(Math.abs(x), Math.abs(y)) : Math.sqrt(x * x + y * y);
      return within(column, row, columns, rows) && reach < diameter / 2;
    });

/** `marker` is the side of the code in each light square. */
export const chessboard =
  ({ marker = 0, columns = 9, rows = 7 } = {}): Print =>
  (u, v) => {
    const [column, row] = [Math.round(u), Math.round(v)];
    if (!within(u, v, columns, rows)) return false;
    if (((column + row) & 1) === 0) return true;
    const [i, k] = [u - column, v - row].map((offset) => Math.floor((offset / marker + 0.5) * 6));
    if (!(i >= 0 && i < 6 && k >= 0 && k < 6)) return false;
    return i % 5 === 0 || k % 5 === 0 || Math.sin(99 * (column + 31 * row + i * i + 7 * k)) > 0;
  };

/** A 320x240 picture in which one pitch takes `pixels`. */
export function photograph(
  print: Print,
  { pixels = 22, turn = 0, tilt = 0, blur = 0.7, noise = 2 } = {},
): Image {
  const [cos, sin] = [Math.cos(turn * DEGREE), Math.sin(turn * DEGREE)];
  const inked = (x: number, y: number) => {
    const depth = 1 / (1 - ((y - 120) * Math.tan(tilt * DEGREE)) / 900);
    const [a, b] = [(x - 160.3) * depth, ((y - 120.2) * depth) / Math.cos(tilt * DEGREE)];
    return Number(print((a * cos - b * sin) / pixels, (a * sin + b * cos) / pixels));
  };
  const sharp = createImage({ width: 320, height: 240, depth: "f32" });
  for (let i = 0; i < sharp.data.length; i++) {
    const [x, y] = [i % 320, Math.floor(i / 320)];
    const ink =
      inked(x - 0.125, y - 0.375) +
      inked(x + 0.375, y - 0.125) +
      inked(x + 0.125, y + 0.375) +
      inked(x - 0.375, y + 0.125);
    sharp.data[i] = 210 - 40 * ink;
  }
  const { normal } = seededRandom(pixels + turn);
  const { data } = blur ? gaussian(sharp, { sigma: blur }) : sharp;
  const levels = Uint8Array.from(data, (level) => level + noise * normal());
  return createImage({ width: 320, height: 240, data: levels });
}
