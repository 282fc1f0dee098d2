import { describe, expect, test } from "vitest";
import {
  type BarcodeType,
  fill,
  line,
  oval,
  paste,
  polygon,
  readBarcodes,
  rect,
  resize,
} from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { INK, onPaper, PAPER, sheet, symbol, turned } from "./labels.js";

const textsOf = async (...args: Parameters<typeof readBarcodes>) =>
  (await readBarcodes(...args)).map(({ text }) => text).sort();

describe.each<[BarcodeType, number, number]>([
  ["code128", 2, 26],
  ["ean13", 2, 26],
  ["itf", 2, 26],
  ["msi", 2, 26],
  ["qr", 4, 12],
  ["dataMatrix", 4, 12],
  ["aztec", 4, 12],
  ["pdf417", 2, 12],
])("equal %s codes", (type, module, x) => {
  test.each([
    [3, 1, 0],
    [2, 1, 37],
    [2, 2, 8],
    [4, 2, 90],
  ])("%i in %i columns, turned by %i°, are each found", async (count, columns, angle) => {
    const { image, text } = await symbol(type, undefined, module);
    const codes = await readBarcodes(
      turned(sheet(Array(count).fill(image), columns, { x, y: 10 }), angle),
    );
    expect(codes.map((code) => code.text)).toEqual(Array(count).fill(text));
    const distances = codes.flatMap((a, i) =>
      codes.slice(i + 1).map((b) => Math.hypot(a.x - b.x, a.y - b.y)),
    );
    const pitch = count > columns ? image.height + 10 : image.width + x;
    // A centre is that of the lines that were read, so it may be a little off the code's own.
    expect(Math.abs(Math.min(...distances) - pitch)).toBeLessThan(0.2 * pitch);
  });
});

test("a code between two equal ones is not lost, and a region picks one of a stack", async () => {
  const [a, b] = [await symbol("code128", "LOT 4711"), await symbol("code128", "LOT 4712")];
  const stack = onPaper(sheet([a.image, b.image, a.image], 1, { x: 0, y: 12 }));
  for (const image of [stack, turned(stack, 200)])
    expect(await textsOf(image)).toEqual([a.text, a.text, b.text]);
  expect(await textsOf(stack, { roi: rect(0, 0, stack.width, 62) })).toEqual([a.text]);
});

test("equal codes that nearly touch are two if they are out of line", async () => {
  const { image, text } = await symbol("code128");
  const pair = paste(onPaper(image, 30, 60, 50), image, { x: 55, y: 92 });
  expect(await textsOf(pair)).toEqual([text, text]);
});

describe.each([0, 37])("one code, turned by %i°, stays one", (angle) => {
  const points = (...pairs: number[][]) => pairs.map(([x, y]) => ({ x, y }));
  test.each([
    ["a scratch of two modules", PAPER, rect(0, 70, 400, 4)],
    ["a hairline", PAPER, line({ x: 0, y: 60 }, { x: 400, y: 80 })],
    ["a slanted tear", PAPER, polygon(points([0, 40], [310, 90], [310, 95], [0, 45]))],
    ["a strap", INK, rect(0, 60, 400, 30)],
    ["a sticker over most of its length", PAPER, oval({ x: 130, y: 75, width: 190, height: 40 })],
  ])("under %s", async (_, level, roi) => {
    const { image, text } = await symbol("code128", undefined, 2, 96);
    expect(await textsOf(turned(fill(onPaper(image, 30, 30, 25), level, { roi }), angle))).toEqual([
      text,
    ]);
  });
});

test("a code whose check digit is wrong is shown as left out", async () => {
  const { image } = await symbol("itf", "12345671");
  const codes = await readBarcodes(onPaper(image), { checkDigit: true });
  expect(presentationOf(codes)?.summary).toBe("No codes; 1 left out (wrong check digit)");
});

test("bars that one threshold takes too wide are not misread on every line alike", async () => {
  // With edges halfway across pixels, the plain pass reads this EAN backwards as 466010503212.
  const { image, text } = await symbol("ean13", undefined, 4);
  const row = sheet(
    Array(3).fill(resize(onPaper(image, 1, 1, 0), { scale: 0.5, interpolation: "area" })),
    3,
    { x: 25, y: 0 },
  );
  expect(await textsOf(turned(row, 0))).toEqual([text, text, text]);
});
