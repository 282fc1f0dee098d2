// Readings that are only part of what there is to read.
import { expect, test } from "vitest";
import { seededRandom } from "../../src/checks/random.js";
import { createImage, readBarcodes } from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { watchNotices } from "../support/notices.js";
import { INK, onPaper, PAPER, sheet, symbol } from "./labels.js";

const notices = watchNotices();

const drawn = (width: number, height: number, isInk: (x: number, y: number) => boolean) =>
  createImage({
    width,
    height,
    data: Array.from({ length: width * height }, (_, i) =>
      isInk(i % width, Math.floor(i / width)) ? INK : PAPER,
    ),
  });

// The second of three QR codes that Segno makes of "GRATICULE PARTS TEST". A number is a row's modules.
const SECOND_OF_THREE = [
  0x1fc57f, 0x105541, 0x17565d, 0x17415d, 0x175f5d, 0x105c41, 0x1fd57f, 0x001000, 0x1a6776,
  0x01328b, 0x1cc6f7, 0x1d99c3, 0x1ce67b, 0x0010cc, 0x1fdb70, 0x10485f, 0x1749eb, 0x1758fd,
  0x1746c9, 0x105317, 0x1fd8ac,
];

test("a code that holds part of a message says which", async () => {
  const module = 4;
  const side = SECOND_OF_THREE.length;
  const isInk = (x: number, y: number) =>
    ((SECOND_OF_THREE[Math.floor(y / module)] >> (side - 1 - Math.floor(x / module))) & 1) === 1;
  const part = onPaper(drawn(side * module, side * module, isInk));
  expect(await readBarcodes(part)).toMatchObject([
    { text: "LE PART", part: { index: 1, count: 3 } },
  ]);
  const [whole] = await readBarcodes(onPaper((await symbol("qr", undefined, module)).image));
  expect(whole).not.toHaveProperty("part");
});

test("the search says when it gives up on a picture full of stripes", async () => {
  const { uniform } = seededRandom(1);
  const stripes = (count: number) => {
    const patches = Array.from({ length: count }, () => {
      const modules = Array.from({ length: 60 }, () => uniform() < 0.5);
      return drawn(120, 48, (x) => modules[x >> 1]);
    });
    return onPaper(sheet(patches, 4, { x: 90, y: 90 }));
  };
  expect(await readBarcodes(stripes(2))).toEqual([]);
  expect(notices()).toEqual([]);
  const none = await readBarcodes(stripes(12));
  expect(none).toEqual([]);
  expect(notices()).toEqual([expect.stringMatching(/so many stripes.*Pass a roi/)]);
  expect(presentationOf(none)?.summary).toMatch(/not scanned/);
});
