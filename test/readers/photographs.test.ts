import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  learnLcdLayout,
  type MeterMark,
  polygon,
  readBarcodes,
  readImage,
  readLcd,
  readMeter,
} from "../../src/index.js";
import { dataPath, lacksData } from "../support/needs.js";
import { photographs, tallyBarcodes, tallyDisplays, tallyMeters } from "./photographs.js";

const pointsOf = (pairs: number[][]) => pairs.map(([x, y]) => ({ x, y }));

// The benchmark runs every change on every set.
describe.skipIf(lacksData())("real photographs", () => {
  test.each([
    ["original", 124],
    ["turned 33°", 110],
  ])("barcodes, %s: at least %i read and none wrong", async (change, least) => {
    const { right, wrong } = await tallyBarcodes(change);
    expect(wrong).toEqual([]);
    expect(right.length).toBeGreaterThanOrEqual(least);
  });

  test("no code is seen in pictures that hold none", async () => {
    for (const set of ["color", "grids", "lcd", "meters", "particles"]) {
      const names = readdirSync(dataPath(set), { recursive: true, encoding: "utf8" });
      for (const name of names
        .filter((one) => /\.(png|jpg|tif)$/.test(one))
        .filter((_, i) => i % 5 === 0)) {
        expect(await readBarcodes(await readImage(dataPath(set, name))), name).toEqual([]);
      }
    }
  });

  test.each(["original", "scaled 0.75", "blurred 0.8 px"])(
    "displays, %s: 95 in 100 right, and none wrong",
    async (change) => {
      const { right, unread, wrong } = await tallyDisplays(change);
      expect(wrong).toEqual([]);
      expect(right.length / (right.length + unread.length)).toBeGreaterThanOrEqual(0.95);
    },
  );

  test("a layout from the power meter's test frame reads its other frames, with their points", async () => {
    let layout: ReturnType<typeof learnLcdLayout> | undefined;
    for await (const { name, truth, image } of photographs<{ text: string; quad: number[][] }>(
      "lcd",
    )) {
      if (!name.startsWith("power-meter")) continue;
      if (layout) expect(readLcd(image, { layout })?.text, name).toBe(truth.text);
      else layout = learnLcdLayout(image, { roi: polygon(pointsOf(truth.quad)) });
    }
    expect(layout?.digits).toBe(8);
  });

  test.each(["original", "turned 200°", "blurred 0.8 px", "JPEG quality 40"])(
    "gauges, %s: 95 in 100 right, and none wrong",
    async (change) => {
      const { right, unread, wrong } = await tallyMeters(change);
      expect(wrong).toEqual([]);
      expect(right.length / (right.length + unread.length)).toBeGreaterThanOrEqual(0.95);
      expect(right.join()).toContain("gauge-1.jpg");
    },
  );

  test("a mark at 40 psi helps with the pressure gauge's uneven scale", async () => {
    const [pivot, minPoint, maxPoint, at40] = pointsOf([
      [125, 140],
      [69, 184],
      [177, 194],
      [56, 130],
    ]);
    const image = await readImage(dataPath("meters", "gauge-1.jpg"));
    const errorWith = (marks: MeterMark[]) =>
      Math.abs(
        (readMeter(image, { pivot, minPoint, maxPoint, max: 200, marks })?.value ?? NaN) - 20,
      );
    expect(errorWith([{ ...at40, value: 40 }])).toBeLessThan(errorWith([]) - 1);
  });
});
