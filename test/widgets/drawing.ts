import { expect } from "vitest";
import type { LabNotebook } from "../support/lab.js";
import { printed, type Spot, widgetOf } from "./driver.js";

/** The size of the image that is drawn on. */
export const BOARD = { width: 1600, height: 1200 };

const [a, b, c] = [
  { x: -133, y: -71 },
  { x: 58, y: -102 },
  { x: 97, y: 64 },
];

function expectNear(actual, expected, tolerance: number, path: string): void {
  if (typeof expected === "number") {
    expect(Math.abs(actual - expected), path).toBeLessThanOrEqual(tolerance + 1e-3);
  } else if (typeof expected === "object") {
    expect(Object.keys(actual).length, path).toBe(Object.keys(expected).length);
    for (const key in expected) expectNear(actual[key], expected[key], tolerance, `${path}.${key}`);
  } else expect(actual, path).toBe(expected);
}

// A box is compared by its corners, as those are what the pointer placed.
function byCorners(region) {
  if (!("width" in region)) return region;
  const { type, x, y, width, height } = region;
  const [left, top] = type === "rect" ? [x - 0.5, y - 0.5] : [x - width / 2, y - height / 2];
  return { type, from: { x: left, y: top }, to: { x: left + width, y: top + height } };
}

/**
 * Draws with every tool, fitted and at 400%, and checks what the next cell reads. The expected
 * positions follow from the canvas's size alone: both zooms keep the image's middle in its middle.
 */
export async function drawWithEveryTool(notebook: LabNotebook, cell: number, ratio: number) {
  const { picture, press, root } = await widgetOf(notebook, cell);
  const { width, height } = await picture.box();
  for (const scale of [Math.min(width / BOARD.width, height / BOARD.height), 4]) {
    if (scale === 4) for (const key of ["1", "+", "+"]) await picture.canvas.press(key);
    const at = ({ x, y }: Spot) => ({
      x: (BOARD.width - 1) / 2 + x / scale,
      y: (BOARD.height - 1) / 2 + y / scale,
    });
    const outer = Math.hypot(c.x - b.x, c.y - b.y) / scale;
    const points = [a, b, c].map(at);
    const tools = {
      Point: [[a], { type: "point", ...at(a) }],
      Line: [[a, c], { type: "line", start: at(a), end: at(c) }],
      Rectangle: [[c, a], { type: "rect", from: at(a), to: at(c) }],
      "Rotated rectangle": [[a, c], { type: "rotatedRect", from: at(a), to: at(c) }],
      Oval: [[a, c], { type: "oval", from: at(a), to: at(c) }],
      "Broken line": [[a, b, c], { type: "polyline", points }],
      Polygon: [[a, b, c], { type: "polygon", points }],
      "Freehand line": [[a, b, c], { type: "polyline", points }],
      "Freehand region": [[a, b, c], { type: "polygon", points }],
      Annulus: [[b, c], { type: "annulus", ...at(b), inner: outer / 2, outer, start: 0, end: 360 }],
    };
    for (const [name, [spots, expected]] of Object.entries(tools)) {
      await root.getByLabel(name, { exact: true }).press("Enter");
      if (name === "Broken line" || name === "Polygon") await picture.clickAlong(spots);
      else await picture.drag(spots);
      const region = byCorners(await printed(notebook, cell + 1));
      expectNear(region, expected, 0.5 / scale / ratio, `${name} at ${scale}`);
    }
  }
  await press("Delete");
}
