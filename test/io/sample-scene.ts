// What the files in samples/ were made from.
import { createImage, oval, type Point, rect } from "../../src/index.js";

const [width, height] = [64, 48];

const inShapes = (x: number, y: number) => [
  Math.hypot(x - 27, y - 21) < 6,
  x > 30 && x < 42 && y > 24 && y < 30,
  Math.abs(x - 38) + Math.abs(y - 18) < 4,
];

/** A red disc, a green bar and a blue diamond. */
export const scene = createImage({
  width,
  height,
  kind: "rgb",
  data: Array.from({ length: width * height }, (_, i) =>
    inShapes(i % width, Math.floor(i / width)).map((isInside) => (isInside ? 230 : 30)),
  ).flat(),
});

export const PLACE = rect(18, 12, 27, 21);
export const MASK = oval({ x: 13, y: 10, width: 27, height: 21 });

/** Where a point in millimetres is seen, through a slightly bent lens. */
export const seenAt = ({ x, y }: Point) => ({
  x: 4 + 9 * x + 0.05 * y * y,
  y: 3 + 8 * y + 0.04 * x * x,
});

export const gridPoints = Array.from({ length: 42 }, (_, i) => {
  const world = { x: i % 7, y: Math.floor(i / 7) };
  return { ...seenAt(world), world };
});
