import { describe, expect, test } from "vitest";
import {
  convert,
  createImage,
  learnLcdLayout,
  type Point,
  polygon,
  readLcd,
  rect,
  simulate,
} from "../../src/index.js";
import { extentOf } from "../../src/roi/outline.js";
import { noiseImage } from "../support/images.js";
import { stillOf } from "../support/render.js";

describe.each(["dark", "bright"] as const)("%s segments", (segments) => {
  test.each<simulate.LcdSceneOptions>([
    { text: "0123456789" },
    { text: "-12.34", digits: 7, angle: 140, shade: 0.6 },
    { text: "11:41", slant: 0, blur: 2, noise: 6 },
    { text: "7 0.1", slant: 15, angle: -80 },
    { text: "1", digits: 4 },
    { text: "8" },
    { text: "5.6.9", width: 120, height: 80 },
  ])("%o", (options) => {
    const { image, truth } = simulate.lcd({ ...options, segments });
    const reading = readLcd(image, { roi: truth.roi, digits: truth.digits });
    expect(reading).toMatchObject({ text: truth.text, unsure: false });
  });
});

test("a loose upright rectangle will do for slanted digits, at any depth", () => {
  const { image, truth } = simulate.lcd({ text: "-407.25" });
  const { left, top, right, bottom } = extentOf(truth.roi);
  const roi = rect(left - 8, top - 8, right - left + 16, bottom - top + 16);
  for (const form of [image, convert(image, { kind: "gray", depth: "f32" })]) {
    expect(readLcd(form, { roi, digits: 6 })?.value).toBe(-407.25);
  }
});

test("a narrow sign is read beside the digits", () => {
  for (const text of ["-38", " 38"]) {
    const { image, truth } = simulate.lcd({ text, slant: 0 });
    const { left, top, right, bottom } = extentOf(truth.roi);
    const start = left + 0.12 * (right - left);
    const roi = rect(start, top, right - start, bottom - top);
    expect(readLcd(image, { roi, digits: 2, sign: true })?.value).toBe(Number(text));
  }
});

test("a dead segment is reported, and gives no value", async () => {
  const { image, truth } = simulate.lcd({ text: "425", dead: "2d" });
  const reading = readLcd(image, { roi: truth.roi, digits: 3 });
  expect(reading).toMatchObject({ text: "4?5", unsure: true, confidence: 0 });
  expect(reading?.digits.map(({ segments }) => segments)).toEqual(["bcfg", "abeg", "acdfg"]);
  expect(reading?.value).toBeUndefined();
  expect((await stillOf(reading)).length).toBeGreaterThan(1000);
});

test("a wrong number of digits is never a sure, wrong reading", () => {
  const { image, truth } = simulate.lcd({ text: "204863" });
  for (const digits of [1, 2, 3, 4, 5, 7, 8, 12]) {
    const reading = readLcd(image, { roi: truth.roi, digits });
    expect(reading?.unsure === false ? reading.text : truth.text, `${digits}`).toBe(truth.text);
  }
});

test("a layout is learned from eights, survives JSON and follows the display", () => {
  const allOn = simulate.lcd({ text: "8.8.8.8.8." });
  const layout = JSON.parse(JSON.stringify(learnLcdLayout(allOn.image, { roi: allOn.truth.roi })));
  expect(layout).toMatchObject({ digits: 5, segments: "dark" });
  const { image } = simulate.lcd({ text: "1.7", digits: 5, angle: 25 });
  const axes = (angle: number) =>
    ({ origin: { x: 319.5, y: 239.5 }, angle, yAxis: "down" }) as const;
  expect(
    readLcd(image, { layout, transform: { reference: axes(0), current: axes(25) } })?.value,
  ).toBe(1.7);
  const some = simulate.lcd({ text: "80888" });
  expect(() => learnLcdLayout(some.image, { roi: some.truth.roi })).toThrow(/row of eights/);
  expect(() => readLcd(image, { layout, digits: 4 })).toThrow(/digits is 4, but 5 in the layout/);
});

test("nothing there is undefined", () => {
  for (const digits of [1, 4]) {
    for (let seed = 1; seed <= 4; seed++) {
      const { image, truth } = simulate.lcd({ text: " ", digits, seed, shade: seed / 10 });
      expect(readLcd(image, { roi: truth.roi, digits })).toBeUndefined();
      expect(readLcd(noiseImage(40 * digits, 60, { seed }), { digits })).toBeUndefined();
    }
    expect(readLcd(createImage({ width: 100, height: 40 }), { digits })).toBeUndefined();
  }
});

test("a region that cannot be read says why", () => {
  const { image, truth } = simulate.lcd();
  expect(() => readLcd(image, { roi: rect(0, 0, 20, 9), digits: 5 })).toThrow(
    /20x9.*5 digits need 30x12/,
  );
  expect(() => readLcd(image, { roi: rect(600, 0, 200, 40), digits: 5 })).toThrow(
    /off the 640x480/,
  );
  const backwards = polygon(truth.roi.points.toReversed() as Point[]);
  expect(() => readLcd(image, { roi: backwards, digits: 5 })).toThrow(/clockwise/);
  expect(() => readLcd(image, {})).toThrow(/pass digits/);
});
