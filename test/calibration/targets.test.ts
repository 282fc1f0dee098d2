import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as g from "../../src/index.js";
import { dataPath, lacksData } from "../support/needs.js";
import { watchNotices } from "../support/notices.js";
import { chessboard, dots, type Print, photograph } from "./targets.js";

const notices = watchNotices();
const learn = (image: g.Image, options = {}) =>
  g.learnGridCalibration(image, { pitch: 1, ...options });
const VIEWS = [{ blur: 0 }, { turn: 45, tilt: 20 }, { turn: 70, tilt: 35, blur: 1.2, pixels: 26 }];
const endless = { columns: 99, rows: 99 };

test.each<[string, Print, RegExp]>([
  ["a chessboard", chessboard(), /be a chessboard/],
  ["a chessboard that fills the picture", chessboard(endless), /be a chessboard/],
  ["a ChArUco board", chessboard({ marker: 0.7 }), /ChArUco/],
  ["hexagonal dots", dots({ shift: 0.5, step: Math.sqrt(0.75), ...endless }), /hexagonal/],
  ["staggered dots", dots({ shift: 0.5, step: 0.5, rows: 11, columns: 5 }), /staggered/],
  ["dots laid like bricks", dots({ shift: 0.5, step: 1.1 }), /staggered/],
  [
    "rows further apart than columns",
    dots({ step: 1.5, rows: 5, diameter: 0.6 }),
    /pitch: \{ x, y \}/,
  ],
])("%s: refused by name", (_, print, name) => {
  for (const view of VIEWS) expect(() => learn(photograph(print, view))).toThrow(name);
});

test("a chessboard is refused whichever squares are asked for, and however blurred", () => {
  for (const options of [{ dots: "bright" }, { dots: "dark" }, { range: [0, 90] }]) {
    const image = photograph(chessboard(endless), { pixels: 12, blur: 1.8, turn: 10 });
    expect(() => learn(image, options)).toThrow(/chessboard/);
  }
});

describe("a small, blurred chessboard that is underexposed, so that its light squares are round", () => {
  const underexposed = (image: g.Image, black: number) =>
    g.createImage({
      width: image.width,
      height: image.height,
      data: Uint8Array.from(image.data, (level) => Math.max(level - black, 0)),
    });

  test("is refused by its outline", () => {
    const image = photograph(chessboard(), { pixels: 11, turn: 14, tilt: 35, blur: 2.1, noise: 1 });
    expect(() => learn(underexposed(image, 148))).toThrow(/chessboard/);
  });

  test("is in doubt if it fills the picture, unlike such dots with a straight side in view", () => {
    const view = { pixels: 7, turn: 2, blur: 1.3, noise: 1 };
    learn(underexposed(photograph(chessboard(endless), view), 96));
    expect(notices()).toEqual([expect.stringMatching(/too small and blurred/)]);
    learn(photograph(dots({ diameter: 0.6 }), { ...view, pixels: 10 }), { strict: true });
  });
});

test.each<[string, Print, Parameters<typeof photograph>[1]]>([
  ["turned by 45°", dots(), { turn: 45 }],
  ["turned by 45° and filling the picture", dots(endless), { turn: 45 }],
  ["dense and blurred", dots({ diameter: 0.8 }), { blur: 2.2 }],
  ["tiny and sharp", dots(), { pixels: 10, blur: 0, noise: 0 }],
  ["steeply tilted", dots({ diameter: 0.5 }), { tilt: 55, turn: 20, blur: 1.2 }],
  ["square", dots({ square: true }), { turn: 10 }],
  [
    "on a round plate",
    (u, v) => Math.hypot(Math.round(u), Math.round(v)) < 4.4 && dots(endless)(u, v),
    {},
  ],
])("a true grid is learned without doubt: %s", (_, print, view) => {
  const { points, rmsPixels } = learn(photograph(print, view), { strict: true });
  expect(points.length).toBeGreaterThan(55);
  expect(rmsPixels).toBeLessThan(0.2);
});

test("the edge of a roi or of a turned picture is not the target's", () => {
  const image = photograph(dots(endless), { turn: 45 });
  learn(image, { roi: g.rect(40, 30, 240, 180) });
  learn(g.rotate(image, 45, { expand: true, fill: 210 }));
  expect(notices()).toEqual([]);
});

test("unequal spacing is learned with its own pitches, and not with swapped ones", () => {
  const image = photograph(dots({ step: 1.5, rows: 5 }));
  expect(learn(image, { pitch: { x: 2, y: 3 }, strict: true }).points).toHaveLength(45);
  expect(() => learn(image, { pitch: { x: 3, y: 2 } })).toThrow(/seems to be 0\.6\d times/);
});

test("smeared dots, and a staggered grid that shows one side, are learned with a notice", () => {
  learn(g.localMean(photograph(dots()), { size: [7, 1] }));
  expect(notices()).toEqual([expect.stringMatching(/blurred or oval/)]);
  const staggered = dots({ shift: 0.5, step: 0.5, ...endless });
  const image = photograph((u, v) => v < 2.25 && staggered(u, v));
  learn(image);
  expect(notices()).toEqual([expect.stringMatching(/staggered/)]);
  expect(() => learn(image, { strict: true })).toThrow(/staggered/);
});

test("a point with the wrong world position gives a notice", () => {
  const points = [0, 1, 2, 3, 4, 5].map((i) => {
    const [x, y] = [i % 3, Math.floor(i / 3)];
    return { x: 100 * x, y: 100 * y, world: { x: i === 4 ? 1.2 : x, y } };
  });
  g.learnPointCalibration({ width: 300, height: 200 }, points);
  expect(notices()).toEqual([expect.stringMatching(/^learnPointCalibration: the fit is poor/)]);
});

describe.skipIf(lacksData())("photographs", () => {
  test.each([
    ["chess", /be a chessboard/],
    ["hexagonal", /hexagonal/],
  ])("%s targets are refused by name", async (folder, name) => {
    for (const file of readdirSync(dataPath("targets", folder))) {
      const image = await g.readImage(dataPath("targets", folder, file));
      expect(() => learn(image), file).toThrow(name);
    }
  });

  test.each(["board-0.jpg", "board-4.jpg", "dot_pattern_05.jpg"])(
    "%s raises no doubt",
    async (file) => {
      const image = await g.readImage(dataPath("grids", file));
      const { points } = learn(image, { model: "nonlinear", strict: true });
      expect(points.length).toBeGreaterThanOrEqual(80);
    },
  );
});
