import { describe, expect, test } from "vitest";
import { createImage } from "../../src/image/index.js";
import { convexHull, fillHoles, label, rejectBorder } from "../../src/particles/index.js";
import { rect } from "../../src/roi/index.js";
import { expectEverywhere, expectPixels } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";
import { binaryOf, drawn, rowsOf, SAMPLES, speckle } from "./support.js";

describe.skipIf(lacksPython()).each([4, 8] as const)("with connectivity %i", (connectivity) => {
  const oracle = (code: string, binary: unknown) =>
    python(code, { binary, rank: connectivity / 4 });
  const LABELS = "skimage.measure.label(binary, connectivity=rank)";

  test("label agrees with scikit-image", async () => {
    // The large one has enough runs for several bands.
    for (const binary of [...SAMPLES, speckle(500, 400, 0.5, 9)]) {
      const expected = await oracle(`image(${LABELS})`, binary);
      expectEverywhere(() => label(binary, { connectivity }), expected);
    }
  });

  test.each(["u8", "u16", "u32"] as const)("label splits %s labels into parts", async (depth) => {
    const data = Array.from(speckle(90, 40, 0.7).data, (v, i) => v * (1 + ((i >> 4) % 3)));
    const labels = createImage({ width: 90, height: 40, kind: "labels", depth, data });
    const expected = await oracle(`image(${LABELS})`, labels);
    expectEverywhere(() => label(labels, { connectivity }), expected);
  });

  test("fillHoles agrees with SciPy", async () => {
    const code = "image(ndi.binary_fill_holes(binary, ndi.generate_binary_structure(2, 3 - rank)))";
    for (const binary of SAMPLES) {
      expectEverywhere(() => fillHoles(binary, { connectivity }), await oracle(code, binary));
    }
  });

  test("rejectBorder agrees with SciPy", async () => {
    const code = `
      edge = np.ones_like(binary); edge[1:-1, 1:-1] = 0
      cross = ndi.generate_binary_structure(2, rank)
      image(binary - ndi.binary_propagation(edge & binary, cross, binary))`;
    for (const binary of SAMPLES) {
      expectEverywhere(() => rejectBorder(binary, { connectivity }), await oracle(code, binary));
    }
  });

  test("convexHull agrees with OpenCV's hull and point test", async () => {
    const code = `
      out = np.zeros_like(binary)
      for part in skimage.measure.regionprops(${LABELS}):
          hull = cv2.convexHull(part.coords[:, ::-1].astype("int32"))
          top, left, bottom, right = part.bbox
          for y in range(top, bottom):
              for x in range(left, right):
                  out[y, x] |= cv2.pointPolygonTest(hull, (x, y), False) >= 0
      image(out)`;
    for (const binary of [...SAMPLES, speckle(90, 60, 0.25)]) {
      expectEverywhere(() => convexHull(binary, { connectivity }), await oracle(code, binary));
    }
  });
});

test("labels go on past 65,535", () => {
  const labels = label(binaryOf(600, 600, (x, y) => x % 2 === 1 && y % 2 === 1));
  expect([labels.kind, labels.data.at(-1)]).toEqual(["labels", 90_000]);
});

test("any non-zero pixel is foreground, and into may be the source", () => {
  const data = [9, 200, 9, 255, 0, 1, 9, 9, 9];
  const ring = createImage({ width: 3, height: 3, kind: "binary", data });
  expect(fillHoles(ring, { into: ring }).data).toBe(ring.data);
  expectPixels(ring, Array(9).fill(1));
});

test("rejectBorder keeps labels, and takes the edge of a roi as the border", () => {
  const picture = drawn("#.......", "..#..##.", "........");
  expect(rejectBorder(label(picture)).data.filter(Boolean)).toEqual(Uint32Array.of(2, 3, 3));
  expect(rowsOf(rejectBorder(picture, { roi: rect(0, 0, 6, 3) }))[1]).toBe("..#.....");
});

test.each([label, fillHoles, rejectBorder, convexHull])("%o names threshold", (operation) => {
  expect(() => operation(createImage({ width: 4, height: 4 }))).toThrow(/binary.*threshold\(/);
});
