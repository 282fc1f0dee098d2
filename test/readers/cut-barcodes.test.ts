import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { forgetNotices } from "../../src/host/notice.js";
import {
  type BarcodeType,
  extract,
  fill,
  type Image,
  invert,
  oval,
  paste,
  polygon,
  readBarcodes,
  rect,
  regionToMask,
  rotate,
  rotatedRect,
} from "../../src/index.js";
import { BARCODE_TYPES } from "../../src/readers/barcode/symbologies.js";
import { presentationOf } from "../../src/result/result.js";
import { addOn, onPaper, PAPER, symbol, turned } from "./labels.js";

const textsOf = async (...args: Parameters<typeof readBarcodes>) =>
  (await readBarcodes(...args)).map(({ text }) => text);
const leftPart = (image: Image, width: number) => extract(image, rect(0, 0, width, image.height));

let notices: string[];
beforeEach(() => {
  notices = [];
  forgetNotices();
  vi.spyOn(console, "warn").mockImplementation((text) => notices.push(text));
});
afterEach(() => vi.restoreAllMocks());

// Each starts with a good shorter code of so many modules: ten digits of ITF, a UPC-E, and 1230 with
// its check digit 0 and then the bits 0 and 0 of a 2, which are MSI's stop.
const LURES: [BarcodeType, string, number][] = [
  ["itf", "12345678901231", 4 + 5 * 18 + 5],
  ["ean13", "7693624359642", 51],
  ["msi", "1230267", 3 + 4 * 12 + 4],
];

describe.each(LURES)("a cut %s", (type, text, lure) => {
  const whole = async () => onPaper((await symbol(type, text)).image);
  const cuts = [-1, 0, 1, 2, 3, 5, 8].map((beyond) => 30 + 2 * lure + beyond);

  test("is not read as a shorter one at any side of the frame", async () => {
    const image = await whole();
    for (const [i, width] of cuts.entries()) {
      const part = rotate(leftPart(image, width), 90 * i, { expand: true });
      expect(await textsOf(part), `${width}`).toEqual([]);
    }
    expect(await textsOf(invert(leftPart(image, cuts[2])))).toEqual([]);
  });

  test.each([4, 12, 33])("nor when it is turned by %i°", async (angle) => {
    const upright = await whole();
    const image = turned(upright, angle);
    const along = (cuts[2] - upright.width / 2) * Math.cos((angle * Math.PI) / 180);
    for (const beyond of [-3, 0, 3]) {
      expect(await textsOf(leftPart(image, Math.round(image.width / 2 + along + beyond)))).toEqual(
        [],
      );
    }
  });

  test("nor where an extracted region ends", async () => {
    const image = await whole();
    const { width, height } = image;
    const corners = [
      [0, 0],
      [width, 0],
      [width, 4],
      [cuts[2], 4],
      [cuts[2], height],
      [0, height],
    ];
    expect(await textsOf(extract(image, polygon(corners.map(([x, y]) => ({ x, y })))))).toEqual([]);
  });

  test("is read whole if a region holds its centre, and otherwise not at all", async () => {
    const image = await whole();
    const { height } = image;
    const box = rect(0, 0, cuts[2], height);
    const middle = { x: cuts[2] / 2, y: height / 2, width: cuts[2], height };
    for (const roi of [
      box,
      oval(middle),
      rotatedRect({ ...middle, angle: 2 }),
      regionToMask(box),
    ]) {
      expect(await textsOf(image, { roi })).toEqual([text]);
    }
    expect(await textsOf(image, { roi: rect(0, 0, image.width / 2 - 8, height) })).toEqual([]);
  });
});

test("an ITF that has lost its start is not read from its later digits", async () => {
  // The pair 35 ends in four narrow elements, as the start pattern does.
  const image = onPaper((await symbol("itf", "3512345678")).image);
  const start = 30 + 2 * 18;
  expect(await textsOf(extract(image, rect(start, 0, image.width - start, image.height)))).toEqual(
    [],
  );
});

test.each(BARCODE_TYPES)(
  "a %s gives all of its text or nothing, wherever it is cut",
  async (type) => {
    const { image, text } = await symbol(type, undefined, 3);
    for (const share of [0.6, 0.8, 0.97]) {
      const texts = await textsOf(leftPart(onPaper(image), 30 + Math.round(share * image.width)));
      expect(texts.filter((one) => one !== text)).toEqual([]);
    }
  },
);

test.each(BARCODE_TYPES)("a whole %s is read with a margin of one module", async (type) => {
  const { image, text } = await symbol(type, undefined, 3);
  expect(await textsOf(onPaper(image, 3, 3, 3))).toEqual([text]);
  const roi = rect(30, 15, image.width, image.height);
  const [code] = await readBarcodes(onPaper(image), { roi });
  expect(code).toMatchObject({ text });
  expect(code.atEdge).toBeUndefined();
});

test("an ITF that could be longer says so", async () => {
  const { image, text } = await symbol("itf", "12345678");
  expect(await readBarcodes(onPaper(image, 0))).toMatchObject([
    { text, atEdge: true, confidence: 400 },
  ]);
  expect(notices).toEqual([expect.stringMatching(/may be part of a longer one.*marked atEdge/)]);
  const oneSided = onPaper(image, 30, 2);
  const none = await readBarcodes(oneSided);
  expect(presentationOf(none)?.summary).toBe("No codes; 1 left out (cut off)");
  expect(notices[1]).toMatch(/left out; minConfidence: 100 keeps it/);
  expect(await readBarcodes(oneSided, { minConfidence: 100 })).toMatchObject([
    { text, atEdge: true },
  ]);
  // Four modules of paper are more than any space in the code.
  expect((await readBarcodes(onPaper(image, 30, 8)))[0].confidence).toBeGreaterThan(500);
  const carton = await symbol("itf", "12345678901231");
  expect(await textsOf(onPaper(carton.image, 30, 2))).toEqual([carton.text]);
});

test.each<[BarcodeType, string]>([
  ["itf", "12345678"],
  ["msi", "1230267"],
])("a whole %s is sure with more paper than its widest space at either end", async (type, data) => {
  const { image, text } = await symbol(type, data);
  for (const tight of [onPaper(image, 30, 8), onPaper(image, 8, 30)]) {
    const [code] = await readBarcodes(tight);
    expect(code).toMatchObject({ text });
    expect(code.atEdge).toBeUndefined();
  }
});

describe("an add-on", () => {
  const label = async (extra: Image) =>
    paste(onPaper((await symbol("ean13")).image, 30, 150), extra, { x: 30 + 190 + 18, y: 15 });
  // 3 (5 + 4 + 5) + 9 (2 + 9) ends in 1, for which the sets are BABAA; and 52 mod 4 is 0, so AA.
  const five = addOn("52495", "BABAA");

  test("is given beside the text", async () => {
    const image = await label(five);
    for (const form of [image, turned(image, 160)])
      expect(await readBarcodes(form)).toMatchObject([{ text: "2012345678903", addOn: "52495" }]);
    expect(await readBarcodes(await label(addOn("52", "AA")))).toMatchObject([{ addOn: "52" }]);
  });

  test("is not given as a shorter one when it is cut", async () => {
    // 3 (1 + 2 + 0) + 9 (3 + 0) ends in 6, so the sets are ABBAA; and 13 alone has AB too.
    const image = await label(addOn("13200", "ABBAA"));
    const end = 30 + 190 + 18 + 2 * 20;
    for (const beyond of [-8, 0, 1, 2, 20]) {
      const codes = await readBarcodes(leftPart(image, end + beyond));
      expect(codes.map(({ text, addOn }) => [text, addOn])).toEqual([["2012345678903", undefined]]);
    }
    const two = fill(image, PAPER, { roi: rect(end, 0, 200, image.height) });
    expect(await readBarcodes(two)).toMatchObject([{ addOn: "13" }]);
  });
});
