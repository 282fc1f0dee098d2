import { describe, expect, test } from "vitest";
import { calibrate, simpleCalibration } from "../../src/calibration/index.js";
import { bundleOf } from "../../src/display/bundle.js";
import { withParts } from "../../src/image/image.js";
import { convert, createImage, paste } from "../../src/image/index.js";
import { readBarcodes, simulate, threshold, toCsv } from "../../src/index.js";
import { decodeMsi, luhnDigit } from "../../src/readers/barcode/msi.js";
import { BARCODE_TYPES, type BarcodeType } from "../../src/readers/barcode/symbologies.js";
import { wrapAngle } from "../../src/roi/angles.js";
import { rect } from "../../src/roi/index.js";
import { noiseImage } from "../support/images.js";

const textsOf = async (...args: Parameters<typeof readBarcodes>) =>
  (await readBarcodes(...args)).map(({ text }) => text);

describe.each(BARCODE_TYPES)("%s", (type) => {
  test.each([
    [0, "dark"],
    [37, "dark"],
    [-115, "bright"],
  ] as const)("is read at %i°, with %s bars", async (angle, bars) => {
    const { image, truth } = await simulate.barcode({ type, angle, bars });
    const codes = await readBarcodes(image);
    expect(codes).toMatchObject([{ type, text: truth.text }]);
    expect(Math.abs(wrapAngle(codes[0].angle - angle))).toBeLessThan(3);
    codes[0].corners.forEach(({ x, y }, i) => {
      // Corners come from the scan lines that were read, which the locator places to within a window.
      expect(Math.hypot(x - truth.corners[i].x, y - truth.corners[i].y)).toBeLessThan(24);
    });
  });
});

test("several codes are told apart, also two that are the same", async () => {
  let image = createImage({ width: 800, height: 800 });
  const labels = [
    ["code128", 20],
    ["code128", 20],
    ["qr", 70],
    ["msi", -60],
  ] as const;
  for (const [i, [type, angle]] of labels.entries()) {
    const label = await simulate.barcode({ type, angle, width: 400, height: 400 });
    image = paste(image, label.image, { x: 400 * (i % 2), y: 400 * (i >> 1) });
  }
  expect((await readBarcodes(image)).map(({ type }) => type).sort()).toEqual([
    "code128",
    "code128",
    "msi",
    "qr",
  ]);
  expect(await readBarcodes(image, { types: ["qr"] })).toMatchObject([{ type: "qr" }]);
  const [inside, ...others] = await readBarcodes(image, { roi: rect(400, 400, 400, 400) });
  expect(others).toEqual([]);
  expect(Math.hypot(inside.x - 599.5, inside.y - 599.5)).toBeLessThan(8);
});

test("a blurred EAN is read right or not at all", async () => {
  for (const blur of [1.5, 2, 2.5, 3, 4]) {
    const { image, truth } = await simulate.barcode({ type: "ean13", module: 3, blur, angle: 10 });
    const texts = await textsOf(image);
    expect(texts).toEqual(blur <= 2 || texts.length > 0 ? [truth.text] : []);
  }
});

test.each<[BarcodeType, string, string, string[], string]>([
  // Each check character is worked out by hand from its standard.
  ["codabar", "A37859+B", "37859", ["A", "B"], "A37859-B"],
  ["code39", "CODE39W", "CODE39", [], "CODE39X"],
  ["itf", "12345670", "1234567", [], "12345671"],
])("%s has an optional check character", async (type, text, data, special, spoilt) => {
  const good = await simulate.barcode({ type, text });
  expect(await readBarcodes(good.image, { checkDigit: true })).toMatchObject([
    { text, data, special },
  ]);
  const bad = await simulate.barcode({ type, text: spoilt });
  expect(await textsOf(bad.image, { checkDigit: true })).toEqual([]);
  expect(await textsOf(bad.image)).toEqual([spoilt]);
});

test("retail codes give their parts, and the type that was asked for", async () => {
  const { image } = await simulate.barcode({ type: "upcA" });
  expect(await readBarcodes(image)).toMatchObject([{ data: "41234567890", special: ["4"] }]);
  expect(await readBarcodes(image, { types: ["ean13"] })).toMatchObject([
    { text: "0412345678903", special: ["0", "4"] },
  ]);
  expect(
    await textsOf((await simulate.barcode({ type: "ean13" })).image, { types: ["upcA"] }),
  ).toEqual([]);
});

test("Code 39 pairs can be left as they are", async () => {
  const { image } = await simulate.barcode({ type: "code39", text: "A+B+C" });
  expect(await textsOf(image)).toEqual(["Abc"]);
  expect(await textsOf(image, { fullAscii: false })).toEqual(["A+B+C"]);
});

test("MSI follows its published bars, and needs its check digit", () => {
  expect(luhnDigit("1234567")).toBe(4);
  const [zero, one] = ["100", "110"];
  const edgesOf = (bits: string) => {
    const modules = `0${one}${[...bits].map((bit) => (bit === "1" ? one : zero)).join("")}10010`;
    return [...modules].flatMap((module, i) => (i > 0 && module !== modules[i - 1] ? [i] : []));
  };
  expect(decodeMsi(edgesOf("000100100101"))).toMatchObject([{ content: { text: "125" } }]);
  expect(decodeMsi(edgesOf("000100100110"))).toEqual([]);
});

test("depths, masks, transparency and calibration are understood", async () => {
  const { image, truth } = await simulate.barcode();
  const bars = threshold(image, { max: 90 });
  const transparent = withParts(createImage({ width: 640, height: 480 }), { alpha: bars });
  for (const form of [
    convert(image, { depth: "f32" }),
    convert(image, { kind: "rgb", depth: "u16" }),
    transparent,
    threshold(image, { min: 90 }),
  ]) {
    expect(await textsOf(form)).toEqual([truth.text]);
  }
  const [code] = await readBarcodes(calibrate(image, simpleCalibration(image, { pixelSize: 0.1 })));
  expect(code.world?.x).toBeCloseTo(code.x / 10);
});

test("nothing there is an empty list, and too little room is an error", async () => {
  for (const image of [
    createImage({ width: 200, height: 1 }),
    noiseImage(300, 200),
    simulate.dotGrid().image,
  ]) {
    expect(await readBarcodes(image)).toEqual([]);
  }
  await expect(readBarcodes(noiseImage(8, 8))).rejects.toThrow(/8x8 pixels.*needs 12/);
});

test("what a label says stays text", async () => {
  const text = '=1+1,"<img src=x onerror=alert(1)>"\nü';
  const codes = await readBarcodes((await simulate.barcode({ type: "qr", text })).image);
  expect(JSON.parse(JSON.stringify(codes))).toMatchObject([{ text }]);
  const html = (await bundleOf(codes))["text/html"];
  expect(html).toMatch(/&(lt|#60);img src=x/);
  expect(html).not.toContain("<img src=x");
  expect(toCsv(codes)).toContain("\"'=1+1");
});
