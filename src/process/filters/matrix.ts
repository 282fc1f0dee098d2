import { quote } from "../../checks/wording.js";
import { isTypedArray } from "../../image/formats.js";
import { MAX_WINDOW, type Window } from "./window.js";

/** Rows of numbers, top row first, such as `[[0, 1, 0], [1, 1, 1], [0, 1, 0]]`. */
export type Matrix = readonly ArrayLike<number>[];

/** A checked {@link Matrix}. */
export interface Grid extends Window {
  /** Row by row. */
  readonly cells: Float64Array;
}

/** Checks that the rows are equally long, odd in number and length, and hold finite numbers. */
export function readMatrix(caller: string, name: string, rows: Matrix): Grid {
  const isRow = (row: unknown): boolean => Array.isArray(row) || isTypedArray(row);
  if (!Array.isArray(rows) || !isRow(rows[0])) {
    throw new TypeError(
      `${caller}: ${name} must be a list of rows such as [[1, 1, 1]], got ${quote(rows)}`,
    );
  }
  const [width, height] = [rows[0].length, rows.length];
  if (width % 2 === 0 || height % 2 === 0 || Math.max(width, height) > MAX_WINDOW) {
    throw new RangeError(
      `${caller}: ${name} must have odd sides of at most ${MAX_WINDOW}, so that it has a centre, ` +
        `got ${width}x${height}; add a row or column of zeros to an even side`,
    );
  }
  const cells = new Float64Array(width * height);
  for (const [y, row] of rows.entries()) {
    if (!isRow(row) || row.length !== width) {
      throw new RangeError(
        `${caller}: ${name}[${y}] must have ${width} numbers as the first row has, got ${quote(row)}`,
      );
    }
    for (let x = 0; x < width; x++) {
      if (typeof row[x] !== "number" || !(Math.abs(row[x]) <= 1e30)) {
        throw new RangeError(
          `${caller}: ${name}[${y}][${x}] must be a number from -1e30 to 1e30, got ${quote(row[x])}`,
        );
      }
      cells[y * width + x] = row[x];
    }
  }
  return { width, height, cells };
}
