import { guard, oneOf } from "../../checks/rules.js";
import type { Element } from "../../native/filters.js";
import { type Grid, type Matrix, readMatrix } from "./matrix.js";
import { aWindowSize, type OneOrTwo, type Window, windowOf } from "./window.js";

/** The neighbourhood of a morphological operation: a `size` and `shape`, or your own `element`. */
export interface ElementOptions {
  /** The odd side, or `[across, down]`. @defaultValue 3 */
  readonly size?: OneOrTwo;
  /** What fills that size. A disc of two sides is an ellipse. @defaultValue "rect" */
  readonly shape?: "rect" | "disc" | "cross";
  /** Rows of 0 and 1, with odd sides. */
  readonly element?: Matrix;
  /**
   * In a "hexagonal" grid odd rows count as half a pixel further right, and the element keeps only
   * the cells within a hexagon, so that shapes grow rounder. @defaultValue "square"
   */
  readonly grid?: "square" | "hexagonal";
}

/** The rules for {@link ElementOptions}, to spread into a function's own. */
export const elementRules = {
  size: aWindowSize,
  shape: oneOf(["rect", "disc", "cross"]),
  element: guard("a list of rows of 0 and 1", Array.isArray),
  grid: oneOf(["square", "hexagonal"]),
};

/** Whether the cell at an offset counts, for a centre on an even (0) or odd (1) row. */
type CellTest = (dx: number, dy: number, parity: number) => boolean;

function tabulate({ width, height }: Window, isSet: CellTest): Element {
  const cells = new Uint8Array(2 * width * height);
  const [reachX, reachY] = [(width - 1) / 2, (height - 1) / 2];
  let i = 0;
  for (const parity of [0, 1]) {
    for (let dy = -reachY; dy <= reachY; dy++) {
      for (let dx = -reachX; dx <= reachX; dx++) cells[i++] = Number(isSet(dx, dy, parity));
    }
  }
  return cells.includes(0) ? { width, height, cells } : { width, height };
}

function cellsOf({ width, height }: Window, cells: ArrayLike<number>, perParity: number): CellTest {
  const centre = (width * height - 1) / 2;
  return (dx, dy, parity) => cells[parity * perParity + centre + dy * width + dx] === 1;
}

function shapeTest(shape: ElementOptions["shape"], { width, height }: Window): CellTest {
  if (shape === "cross") return (dx, dy) => dx === 0 || dy === 0;
  if (shape !== "disc") return () => true;
  // Multiplied out, so that cells exactly on the outline count and a side of 1 works.
  const [a, b] = [(width - 1) / 2, (height - 1) / 2];
  return (dx, dy) => (dx * b) ** 2 + (dy * a) ** 2 <= (a * b) ** 2;
}

function hexagonalSteps(dx: number, dy: number, parity: number): number {
  const across = dy % 2 === 0 ? dx : dx + 0.5 - parity;
  return Math.max(Math.abs(dy), Math.abs(across) + Math.abs(dy) / 2);
}

function readElement(caller: string, rows: Matrix, { size, shape }: ElementOptions): Grid {
  if (size !== undefined || shape !== undefined) {
    throw new TypeError(`${caller}: element has a size and shape of its own; leave those out`);
  }
  const grid = readMatrix(caller, "element", rows);
  const other = grid.cells.find((cell) => cell !== 0 && cell !== 1);
  if (other === undefined) return grid;
  throw new RangeError(`${caller}: element must hold only 0 and 1, got ${other}`);
}

/** The element that checked options describe. */
export function resolveElement(caller: string, options: ElementOptions): Element {
  const { size, shape = "rect", element: rows, grid = "square" } = options;
  if (rows === undefined && shape === "rect" && grid === "square") return windowOf(size);
  const drawn = rows && readElement(caller, rows, options);
  const window = drawn ?? windowOf(size);
  const isSet = drawn ? cellsOf(drawn, drawn.cells, 0) : shapeTest(shape, window);
  const reach = grid === "square" ? Infinity : (Math.max(window.width, window.height) - 1) / 2;
  const element = tabulate(
    window,
    (dx, dy, parity) => isSet(dx, dy, parity) && hexagonalSteps(dx, dy, parity) <= reach,
  );
  checkHasCells(caller, element);
  checkHasCells(caller, reflectElement(element));
  return element;
}

function checkHasCells(caller: string, { cells }: Element): void {
  if (cells === undefined) return;
  const half = cells.length / 2;
  if (cells.subarray(0, half).includes(1) && cells.includes(1, half)) return;
  throw new RangeError(`${caller}: element selects no pixel; put a 1 in it, such as at its centre`);
}

/** The cells whose own element covers the centre, which is what a dilation looks at. */
export function reflectElement(element: Element): Element {
  if (element.cells === undefined) return element;
  const isSet = cellsOf(element, element.cells, element.width * element.height);
  return tabulate(element, (dx, dy, parity) => isSet(-dx, -dy, (parity + dy) & 1));
}
