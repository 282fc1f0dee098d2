import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createImage, gaussian, median, rankFilter } from "../../../src/index.js";
import { expectEverywhere, noiseImage } from "../../support/images.js";
import { lacksPython, python } from "../../support/oracle.js";
import { ALL_DEPTHS, awkwardImage, forAll, oddUpTo, perChannel } from "./support.js";

const ranked = "np.sort(windows(p, *size).reshape(*p.shape, -1))[..., rank]";

describe.skipIf(lacksPython())("rank filters", () => {
  test.each(ALL_DEPTHS)("small medians agree with sorting on %s", (depth) =>
    forAll(fc.tuple(awkwardImage(depth), fc.constantFrom(3, 5, 7)), 18, async ([image, side]) => {
      const inputs = { size: [side, side], rank: (side * side - 1) / 2 };
      expectEverywhere(
        () => median(image, { size: side }),
        await perChannel(image, ranked, inputs),
      );
    }),
  );

  test.each(ALL_DEPTHS)("any rank of any window agrees with sorting on %s", (depth) => {
    const share = fc.constantFrom(0, 0.1, 0.5, 0.77, 1);
    const cases = fc.tuple(awkwardImage(depth), fc.tuple(oddUpTo(15), oddUpTo(15)), share);
    return forAll(cases, 15, async ([image, size, share]) => {
      const rank = Math.round(share * (size[0] * size[1] - 1));
      const expected = await perChannel(image, ranked, { size, rank });
      expectEverywhere(() => rankFilter(image, rank, { size }), expected);
    });
  });

  test.each([9, 15, 51, 183])("a median of %i agrees with OpenCV over many tiles", async (size) => {
    const source = gaussian(noiseImage(700, 270), { sigma: 1 });
    const code = `
      r = size // 2
      image(cv2.medianBlur(np.pad(source, r, "symmetric"), size)[r:-r, r:-r])`;
    expectEverywhere(() => median(source, { size }), await python(code, { source, size }));
  });
});

test("NaN ranks above infinity, whatever its sign", () => {
  const data = Float32Array.of(-Infinity, Number.NaN, 2, Infinity, -1);
  new Uint32Array(data.buffer)[1] = 0xffc00000;
  const image = createImage({ width: 5, height: 1, data });
  expectEverywhere(() => median(image), [-Infinity, 2, Infinity, 2, -1]);
  expectEverywhere(
    () => rankFilter(image, 2, { size: [3, 1] }),
    [NaN, NaN, NaN, Infinity, Infinity],
  );
});

test("a rank outside the window gives the range", () => {
  expect(() => rankFilter(noiseImage(4, 4), 9)).toThrow(
    "rank must be an integer from 0 to 8, got 9",
  );
});
