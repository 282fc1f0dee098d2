import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { convert, createImage, dilate, erode, type Image, morphology } from "../../../src/index.js";
import { expectEverywhere, expectPixels, noiseImage } from "../../support/images.js";
import { lacksPython, python } from "../../support/oracle.js";
import {
  ALL_DEPTHS,
  awkwardImage,
  forAll,
  matrixOf,
  oddUpTo,
  perChannel,
  stored,
} from "./support.js";

const least = (of: string) =>
  `ndi.minimum_filter(${of}, footprint=rows, mode="constant", cval=np.inf)`;
const greatest = (of: string) =>
  `ndi.maximum_filter(${of}, footprint=np.flip(rows), mode="constant", cval=-np.inf)`;
const open = (of: string) => greatest(least(of));
const close = (of: string) => least(greatest(of));
const properOpen = `np.minimum(p, ${close(open(close("p")))})`;

const FORMULAS = {
  open: open("p"),
  close: close("p"),
  topHat: `p - ${open("p")}`,
  blackHat: `${close("p")} - p`,
  properOpen,
  properClose: `np.maximum(p, ${open(close(open("p")))})`,
  autoMedian: `np.maximum(${open(close(open("p")))}, ${properOpen})`,
  gradient: `${greatest("p")} - ${least("p")}`,
  innerGradient: `p - ${least("p")}`,
  outerGradient: `${greatest("p")} - p`,
};
const OPERATIONS = Object.keys(FORMULAS) as (keyof typeof FORMULAS)[];

const anElement = matrixOf(fc.constantFrom(0, 1, 1, 1), 11).map((rows) => {
  rows[rows.length >> 1][rows[0].length >> 1] = 1;
  return rows;
});

function dot(side: number, x: number, y: number) {
  const image = createImage({ width: side, height: side, kind: "binary" });
  image.data[y * side + x] = 255;
  return image;
}

const rowsOf = ({ data, width }: Image) =>
  data
    .join("")
    .match(new RegExp(`.{${width}}`, "g"))
    ?.join(" ");

describe.skipIf(lacksPython()).each(ALL_DEPTHS)("on %s", (depth) => {
  test("rectangles agree with SciPy", () => {
    const side = fc.oneof(oddUpTo(9), oddUpTo(25), oddUpTo(131));
    return forAll(
      fc.tuple(awkwardImage(depth), fc.tuple(side, side)),
      15,
      async ([image, size]) => {
        const filtered = (name: string) =>
          perChannel(image, `ndi.${name}_filter(p, size[::-1], mode="nearest")`, { size });
        expectEverywhere(() => erode(image, { size }), await filtered("minimum"));
        expectEverywhere(() => dilate(image, { size }), await filtered("maximum"));
      },
    );
  });

  test("any element agrees with SciPy", () =>
    forAll(fc.tuple(awkwardImage(depth), anElement), 10, async ([image, rows]) => {
      const options = { element: rows };
      expectEverywhere(() => erode(image, options), await perChannel(image, least("p"), { rows }));
      expectEverywhere(
        () => dilate(image, options),
        await perChannel(image, greatest("p"), { rows }),
      );
    }));

  test.each(OPERATIONS)("%s follows its definition", async (operation) => {
    const image = noiseImage(67, 20, { depth });
    const rows = [
      [0, 1, 1],
      [1, 1, 0],
      [0, 0, 1],
    ];
    const expected = stored(await perChannel(image, FORMULAS[operation], { rows }), depth);
    const compute = () => morphology(image, operation, { element: rows });
    expectEverywhere(compute, expected, depth === "f32" ? 1e-4 : 0);
  });
});

test.skipIf(lacksPython()).each([3, 11, 41])("a disc of %i is scikit-image's", async (size) => {
  const source = noiseImage(150, 90, { depth: "u16" });
  const code = "image(cv2.erode(source, skimage.morphology.disk(size // 2)))";
  expectEverywhere(
    () => erode(source, { size, shape: "disc" }),
    await python(code, { source, size }),
  );
});

test.each(OPERATIONS)("a binary %s takes any non-zero pixel as 1", (operation) => {
  const ones = noiseImage(70, 9, { kind: "binary" });
  const data = ones.data.map((value, i) => value * (1 + (i % 255)));
  const result = morphology(createImage({ width: 70, height: 9, kind: "binary", data }), operation);
  expect(result.kind).toBe("binary");
  expectPixels(result, morphology(convert(ones, { kind: "gray" }), operation));
});

test("a dot dilates to the element", () => {
  expect(rowsOf(dilate(dot(3, 1, 1), { shape: "cross" }))).toBe("010 111 010");
  expect(rowsOf(dilate(dot(3, 1, 1), { element: [[0, 0, 1]] }))).toBe("000 001 000");
  const diamond = dilate(dot(5, 2, 2), { shape: "cross", iterations: 2 });
  expect(rowsOf(diamond)).toBe("00100 01110 11111 01110 00100");
});

test("a hexagon leans left from even rows and right from odd ones", () => {
  const grid = "hexagonal";
  expect(rowsOf(dilate(dot(3, 1, 1), { grid }))).toBe("011 111 011");
  expect(rowsOf(dilate(dot(4, 1, 2), { grid }))).toBe("0000 1100 1110 1100");
  expect(rowsOf(dilate(dot(5, 2, 2), { grid, size: 5 }))).toBe("01110 11110 11111 11110 01110");
  expectPixels(
    dilate(dot(9, 4, 3), { grid, size: 7 }),
    dilate(dot(9, 4, 3), { grid, iterations: 3 }),
  );
});

test("opening twice changes nothing more, in the hexagonal grid too", () =>
  forAll(fc.tuple(awkwardImage("u8"), anElement), 20, async ([image, element]) => {
    const once = morphology(image, "open", { element, grid: "hexagonal" });
    expect(once.data.every((value, i) => value <= image.data[i])).toBe(true);
    expectPixels(morphology(once, "open", { element, grid: "hexagonal" }), once);
  }));

test("NaN is ignored unless there is nothing else", () => {
  const image = createImage({ width: 5, height: 1, depth: "f32", data: [-2, 5, NaN, NaN, NaN] });
  expectEverywhere(() => erode(image), [-2, -2, 5, NaN, NaN]);
  expectEverywhere(() => dilate(image), [5, 5, 5, NaN, NaN]);
});

test("a binary erosion stays 0 or 1 where the element lies wholly off the image", () => {
  expect(rowsOf(erode(dot(2, 0, 0), { element: [[0, 0, 1]] }))).toBe("01 01");
});

test("a bad element is explained", () => {
  const image = noiseImage(5, 5);
  expect(() => erode(image, { element: [[0]] })).toThrow(/selects no pixel/);
  expect(() => erode(image, { element: [[2]] })).toThrow(/only 0 and 1, got 2/);
  expect(() => erode(image, { element: [[1]], size: 3 })).toThrow(/size and shape of its own/);
});
