import { describe, expect, test } from "vitest";
import {
  extract,
  type MeterScale,
  moveRegion,
  type Point,
  readLcd,
  readMeter,
  rect,
  simulate,
} from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { offsetPoint } from "../../src/roi/angles.js";
import { extentOf } from "../../src/roi/outline.js";

type Side = "left" | "right" | "top" | "bottom";

/** A display, and a box around it whose one side is moved in by a share of the digits' height. */
function cutDisplay(options: simulate.LcdSceneOptions, side: Side, share: number) {
  const { image, truth } = simulate.lcd({ width: 320, height: 240, ...options });
  const extent = extentOf(truth.roi);
  const height = extent.bottom - extent.top;
  const [left, top, right, bottom] = (["left", "top", "right", "bottom"] as const).map((one, i) =>
    Math.round(extent[one] + (i < 2 ? 1 : -1) * height * (one === side ? share : -0.08)),
  );
  return { image, truth, box: rect(left, top, right - left, bottom - top) };
}

describe.each<[string, simulate.LcdSceneOptions, Side, number]>([
  ["the first 8 looks like a 1", { text: "8078", segments: "bright" }, "left", 0.15],
  ["most of the sign is gone", { text: "-38", slant: 0 }, "left", 0.3],
  ["a 9 looks like a 5", { text: "7.9", segments: "bright" }, "right", 0.2],
  ["the point is gone", { text: "7.9", slant: 0 }, "bottom", 0.2],
  ["half a 9 looks like a 0", { text: "7.9", slant: 0, segments: "bright" }, "bottom", 0.3],
  ["the 8s look like 0s", { text: "88" }, "top", 0.3],
  ["half an 8 looks like a 0", { text: "8", segments: "bright", slant: 12 }, "bottom", 0.45],
  ["the 7s look like 1s", { text: "-77", segments: "bright", slant: 11 }, "top", 0.15],
  ["a 0 looks like a 10", { text: "-04", segments: "bright", slant: 0 }, "right", 0.46],
  ["a last 1 is gone", { text: "21", segments: "bright", slant: 9 }, "right", 0.28],
])("a display in which %s", (_, options, side, share) => {
  const { image, truth, box } = cutDisplay(options, side, share);
  const { digits } = truth;
  const sureText = (reading: ReturnType<typeof readLcd>) =>
    reading?.unsure === false ? reading.text : truth.text;

  test("is not misread when the frame cuts it", () => {
    expect(sureText(readLcd(extract(image, box), { digits }))).toBe(truth.text);
  });

  test("nor when the region does", () => {
    expect(sureText(readLcd(image, { roi: box, digits }))).toBe(truth.text);
  });
});

test.each<[string, simulate.LcdSceneOptions]>([
  ["8", { slant: 10 }],
  ["0", { slant: 0, segments: "bright" }],
  ["9", { slant: 4 }],
  ["4", { slant: 11, segments: "bright" }],
  ["7.9", { segments: "bright" }],
])("no cut of %s is read as another number", (text, look) => {
  for (const side of ["left", "right", "top", "bottom"] as const) {
    for (const share of [0.17, 0.3, 0.44]) {
      const { image, truth, box } = cutDisplay({ text, ...look }, side, share);
      const { digits } = truth;
      const readings = [
        readLcd(extract(image, box), { digits }),
        readLcd(image, { roi: box, digits }),
      ];
      for (const reading of readings)
        expect([Number(text), undefined], `${side} ${share}`).toContain(reading?.value);
    }
  }
});

test("a region that reaches a little off the picture says what is hidden", () => {
  const { image, truth, box } = cutDisplay({ text: "8078" }, "left", 0.15);
  const roi = moveRegion(truth.roi, -box.x, -box.y);
  const reading = readLcd(extract(image, box), { roi, digits: 4 });
  expect(reading).toMatchObject({ cutOff: true, unsure: true, confidence: 0 });
  expect(reading?.value).toBeUndefined();
  expect(presentationOf(reading)?.summary).toMatch(/cut off/);
});

test("a single 8 that the region cuts is no 3", () => {
  const { image, box } = cutDisplay({ text: "8", segments: "bright", slant: 0 }, "left", 0.2);
  expect([8, undefined]).toContain(readLcd(image, { roi: box, digits: 1 })?.value);
});

test("a sign just outside the region is not dropped, while digits may be left out on purpose", () => {
  const minus = cutDisplay({ text: "-38", slant: 0 }, "left", 0.65);
  expect(readLcd(minus.image, { roi: minus.box, digits: 2 })).toMatchObject({ cutOff: true });
  for (const text of [" 38", "438", "238", "538"]) {
    const { image, box } = cutDisplay({ text, slant: 0 }, "left", 0.65);
    expect(readLcd(image, { roi: box, digits: 2 })?.value, text).toBe(38);
  }
});

test("a picture that is cropped close to whole digits is read", () => {
  for (const text of ["-407.25", "81", "12:47"]) {
    const { image, truth } = simulate.lcd({ text });
    const { left, top, right, bottom } = extentOf(truth.roi);
    const close = extract(image, rect(left, top, right - left + 1, bottom - top + 1));
    expect(readLcd(close, { digits: truth.digits })).toMatchObject({ text, unsure: false });
  }
});

describe("a dial that is partly outside", () => {
  const size = { width: 240, height: 240 };

  test.each([0.1, 1.5, 5, 8.5, 9.9])("is read right or marked at %f", (value) => {
    const { image, truth } = simulate.meter({ ...size, sweep: 180, value });
    const upperHalf = extract(image, rect(0, 0, 240, Math.round(truth.scale.pivot.y)));
    const reading = readMeter(upperHalf, truth.scale);
    // Near its ends, the needle lies along the border.
    if (value < 1 || value > 9) expect(reading).toMatchObject({ cutOff: true, unsure: true });
    else expect(reading).toMatchObject({ value: expect.closeTo(value, 1), unsure: false });
  });

  test("says that a needle is off its scale", () => {
    const { image, truth } = simulate.meter({ ...size, value: 9 });
    const at = (angle: number): Point => offsetPoint(truth.scale.pivot, angle, 70, 0);
    const scale = (from: number, to: number): MeterScale => ({
      pivot: truth.scale.pivot,
      minPoint: at(truth.angle + from),
      maxPoint: at(truth.angle + to),
    });
    expect(presentationOf(readMeter(image, scale(110, 20)))?.summary).toMatch(/off the scale/);
    // Only the counterweight points at this one.
    expect(readMeter(image, scale(220, 140))?.unsure).not.toBe(false);
  });
});
