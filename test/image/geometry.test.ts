import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { withParts } from "../../src/image/image.js";
import {
  combineFields,
  convert,
  createImage,
  extract,
  flip,
  resize,
  rotate,
  shift,
  splitFields,
  transpose,
  unwrap,
  zoom,
} from "../../src/image/index.js";
import { annulus, oval } from "../../src/roi/index.js";
import { awkwardSize, expectEverywhere, expectPixels, noiseImage } from "../support/images.js";
import { lacksPython, python } from "../support/oracle.js";
import { sampleAt, stored, tabulate } from "./formulas.js";

const BLENDABLE = [
  ...["u8", "u16", "i16", "f32"].flatMap((depth) => [{ depth }, { depth, kind: "rgb" }]),
  { kind: "complex" },
];
const imageOf = (formats) =>
  fc
    .tuple(awkwardSize, fc.constantFrom(...formats))
    .map(([size, format]) => noiseImage(size.width, size.height, format));
const anyImage = imageOf([...BLENDABLE, { kind: "labels" }]);
const clampedAt = (image, x, y, c) =>
  sampleAt(
    image,
    Math.max(0, Math.min(x, image.width - 1)),
    Math.max(0, Math.min(y, image.height - 1)),
    c,
  );

// Half a level of rounding, and what float positions (to 0.0001 px) cost on full-range noise.
const toleranceOf = ({ depth }) => ({ u8: 0.53, f32: 0.2 })[depth] ?? 7;

function bilinearAt(image, x, y, c, fill = 0) {
  if (x < -0.5 || y < -0.5 || x >= image.width - 0.5 || y >= image.height - 0.5) return fill;
  const [left, top] = [Math.floor(x), Math.floor(y)];
  const along = (row) =>
    clampedAt(image, left, row, c) * (left + 1 - x) +
    clampedAt(image, left + 1, row, c) * (x - left);
  return along(top) * (top + 1 - y) + along(top + 1) * (y - top);
}

test("flips, shifts and zooms move every value exactly", () => {
  fc.assert(
    fc.property(anyImage, (image) => {
      const [right, bottom] = [image.width - 1, image.height - 1];
      const inside = (x, y) => x >= 0 && y >= 0 && x <= right && y <= bottom;
      for (const [move, from] of [
        [() => flip(image, "leftRight"), (x, y) => [right - x, y]],
        [() => flip(image, "topBottom"), (x, y) => [x, bottom - y]],
        [() => flip(image, "both"), (x, y) => [right - x, bottom - y]],
        [() => flip(image, "antidiagonal"), (x, y) => [right - y, bottom - x]],
        [() => transpose(image), (x, y) => [y, x]],
        [() => rotate(image, 90, { expand: true }), (x, y) => [right - y, x]],
        [() => shift(image, 2, -1), (x, y) => [x - 2, y + 1]],
        [() => zoom(image, 3, { vertical: 2 }), (x, y) => [Math.floor(x / 3), y >> 1]],
        [() => zoom(image, 4, { direction: "out" }), (x, y) => [4 * x, 4 * y]],
      ]) {
        const at = (x, y, c) => (inside(...from(x, y)) ? sampleAt(image, ...from(x, y), c) : 0);
        expectEverywhere(move, tabulate(move(), at));
      }
    }),
    { numRuns: 40 },
  );
});

test("sizes follow the move", () => {
  const image = noiseImage(10, 5);
  const sizes = [
    transpose(image),
    zoom(image, 4, { direction: "out" }),
    rotate(image, 45, { expand: true }),
    resize(image, { height: 10 }),
    resize(image, { scale: 0.01 }),
  ].map(({ width, height }) => `${width}x${height}`);
  expect(sizes).toEqual(["5x10", "3x2", "11x11", "20x10", "1x1"]);
});

test("rotation is bilinear about the centre, counter-clockwise", () => {
  const check = (image, angle) => {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => f((angle * Math.PI) / 180));
    const [cx, cy] = [(image.width - 1) / 2, (image.height - 1) / 2];
    const expected = tabulate(image, (x, y, c) => {
      const [u, v] = [x - cx, y - cy];
      const fill = image.kind === "complex" && c === 1 ? 0 : 9;
      return bilinearAt(image, cx + u * cos - v * sin, cy + u * sin + v * cos, c, fill);
    });
    expectEverywhere(() => rotate(image, angle, { fill: 9 }), expected, toleranceOf(image));
  };
  fc.assert(fc.property(imageOf(BLENDABLE), fc.constantFrom(3, 41, -100, 179), check), {
    numRuns: 50,
  });
  for (const kind of ["gray", "rgb"]) check(noiseImage(531, 301, { kind }), 17);
});

test("nearest rotation of bytes takes the closest pixel, at every angle", () => {
  const image = noiseImage(101, 75);
  const center = { x: 40.13, y: 30.71 };
  for (let angle = -170; angle < 180; angle += 23) {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => f((angle * Math.PI) / 180));
    const sources = (x, y) => {
      const [u, v] = [x - center.x, y - center.y];
      return [center.x + u * cos - v * sin, center.y + u * sin + v * cos];
    };
    const isTie = (at) => Math.abs(at - Math.floor(at) - 0.5) < 1e-4;
    const compute = () => {
      const turned = rotate(image, angle, { center, interpolation: "nearest", fill: 9 });
      tabulate(image, (x, y) => sources(x, y).some(isTie) && turned.data.set([0], y * 101 + x));
      return turned;
    };
    const nearest = (x, y) => bilinearAt(image, ...sources(x, y).map(Math.round), 0, 9);
    expectEverywhere(
      compute,
      tabulate(image, (x, y) => (sources(x, y).some(isTie) ? 0 : nearest(x, y))),
    );
  }
});

const weightsOf = {
  nearest: (at) => [[Math.floor(at + 0.5 + 1e-9), 1]],
  bilinear: (at, i = Math.floor(at)) => [
    [i, i + 1 - at],
    [i + 1, at - i],
  ],
  quadratic: (at) => {
    const i = Math.floor(at + 0.5 + 1e-9);
    const t = at - i;
    return [
      [i - 1, (t * (t - 1)) / 2],
      [i, 1 - t * t],
      [i + 1, (t * (t + 1)) / 2],
    ];
  },
  cubic: (at) => {
    const [i, t] = [Math.floor(at), at - Math.floor(at)];
    const doubled = [
      -(t ** 3) + 2 * t * t - t,
      3 * t ** 3 - 5 * t * t + 2,
      -3 * t ** 3 + 4 * t * t + t,
      t ** 3 - t * t,
    ];
    return doubled.map((weight, k) => [i - 1 + k, weight / 2]);
  },
};

test.each(Object.keys(weightsOf))("%s resizing follows its formula", (interpolation) => {
  fc.assert(
    fc.property(imageOf(BLENDABLE), awkwardSize, (image, size) => {
      const taps = (i, side) =>
        weightsOf[interpolation](((i + 0.5) * image[side]) / size[side] - 0.5);
      const expected = tabulate({ ...size, channels: image.channels }, (x, y, c) => {
        let sum = 0;
        for (const [row, a] of taps(y, "height")) {
          for (const [column, b] of taps(x, "width"))
            sum += a * b * clampedAt(image, column, row, c);
        }
        return Math.abs(stored(sum, image.depth) - sum) > 0.5 ? stored(sum, image.depth) : sum;
      });
      expectEverywhere(() => resize(image, { ...size, interpolation }), expected, 0.52);
    }),
    { numRuns: 40 },
  );
});

describe.skipIf(lacksPython())("beside OpenCV", () => {
  const source = noiseImage(701, 403, { kind: "rgb" });
  test.each([
    ["bilinear", "INTER_LINEAR", 420, 242],
    ["area", "INTER_AREA", 97, 60],
  ])("%s resizing agrees", async (interpolation, flag, width, height) => {
    const code = `image(cv2.resize(source, (${width}, ${height}), interpolation=cv2.${flag}))`;
    expectEverywhere(
      () => resize(source, { width, height, interpolation }),
      await python(code, { source }),
      1,
    );
  });
});

test("a NaN pixel reaches only the pixels that it has a share in", () => {
  const image = noiseImage(40, 9, { depth: "f32" });
  image.data[100] = NaN;
  for (const interpolation of ["bilinear", "cubic", "area"]) {
    expectEverywhere(() => resize(image, { scale: 1, interpolation }), image);
  }
  expect(shift(image, 0.5, 0).data.filter(Number.isNaN)).toHaveLength(2);
});

test("labels are not blended, alpha follows the pixels, and the calibration is dropped", () => {
  const labels = createImage({ width: 2, height: 1, kind: "labels", data: [1, 9] });
  expectPixels(resize(labels, { width: 4, height: 1 }), [1, 1, 9, 9]);
  const same = ({ x, y }) => ({ x, y });
  const part = extract(noiseImage(30, 30), oval({ x: 15, y: 15, width: 20, height: 8 }));
  const calibration = { unit: "mm", toWorld: same, toPixel: same };
  const turned = rotate(withParts(part, { calibration }), 90, { expand: true });
  expectPixels(turned.alpha, transpose(part.alpha));
  expect(turned.calibration).toBeUndefined();
});

test.each([
  ["inner", (x, y, width) => [40 - y, 200 - (170 * x) / width]],
  ["outer", (x, y, width) => [10 + y, 30 + (170 * x) / width]],
])("an annulus unwraps with its %s rim at the bottom", (base, polar) => {
  const image = noiseImage(90, 70);
  const ring = annulus({ x: 45.2, y: 35.3, inner: 10, outer: 40, start: 30, end: 200 });
  const size = { width: Math.round((40 * 170 * Math.PI) / 180), height: 31 };
  const expected = tabulate(size, (x, y) => {
    const [radius, angle] = polar(x, y, size.width);
    const turn = (angle * Math.PI) / 180;
    return bilinearAt(image, 45.2 + radius * Math.cos(turn), 35.3 - radius * Math.sin(turn), 0);
  });
  expectEverywhere(() => unwrap(image, ring, { base }), expected, 0.53);
});

test.each([2, 5])("a frame of %i rows splits into fields and back", (height) => {
  const frame = noiseImage(7, height, { kind: "rgb" });
  const { even, odd } = splitFields(frame);
  expectPixels(
    odd,
    tabulate(odd, (x, y, c) => sampleAt(frame, x, 2 * y + 1, c)),
  );
  expectPixels(combineFields(even, odd), frame);
});

test("an image can be turned into itself", () => {
  const image = noiseImage(50, 40);
  const into = convert(image);
  expectPixels(rotate(into, 20, { into }), rotate(image, 20));
});

test("misuse names its remedy", () => {
  const image = noiseImage(8, 8);
  expect(() => resize(image, {})).toThrow(/either scale, or/);
  expect(() => resize(image, { scale: 2, width: 3 })).toThrow(/either scale, or/);
  expect(() => resize(image, { scale: 60000 })).toThrow(/past the limit/);
  expect(() => rotate(image, NaN)).toThrow(/angle must be a number/);
  expect(() => rotate(image, 5, { fill: 300 })).toThrow(/fill must be an integer from 0 to 255/);
  expect(() => combineFields(image, noiseImage(8, 3))).toThrow(/8x8 and 8x3/);
});
