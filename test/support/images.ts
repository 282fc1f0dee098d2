import fc from "fast-check";
import { expect } from "vitest";
import { VALUE_RANGES } from "../../src/image/formats.js";
import { createImage, type Depth, type Image, type Kind } from "../../src/image/index.js";
import { runtime } from "../../src/native/addon.js";
import { seededRandom } from "../../src/simulate/random.js";

fc.configureGlobal({ seed: 20_261_221 });

/** Uniform noise over the depth's whole range; -1000 to 1000 for floats; 0 or 1 for binary. */
export function noiseImage(
  width: number,
  height: number,
  { kind = "gray", depth, seed = 1 }: { kind?: Kind; depth?: Depth; seed?: number } = {},
) {
  const image = createImage({ width, height, kind, depth });
  const { uniform } = seededRandom(seed);
  const isFloat = image.depth === "f32";
  const [min, max] = isFloat
    ? [-1000, 999]
    : kind === "binary"
      ? [0, 1]
      : VALUE_RANGES[image.depth];
  for (let i = 0; i < image.data.length; i++) {
    const value = uniform(min, max + 1);
    image.data[i] = isFloat ? value : Math.floor(value);
  }
  return image;
}

/** Sizes that break careless loops: one pixel, one row, and widths around each vector length. */
export const awkwardSize = fc.record({
  width: fc.constantFrom(1, 2, 3, 7, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129, 200),
  height: fc.constantFrom(1, 2, 3, 5, 16, 33, 70),
});

/** Runs `body` on each SIMD target that this processor has. */
export function onEveryTarget(body: (target: string) => void) {
  const before = runtime.currentTarget();
  try {
    for (const target of runtime.availableTargets()) {
      runtime.useTarget(target);
      body(target);
    }
  } finally {
    runtime.useTarget(before);
  }
}

export function withThreads<T>(count: number, body: () => T) {
  const before = runtime.threadCount();
  runtime.setThreadCount(count);
  try {
    return body();
  } finally {
    runtime.setThreadCount(before);
  }
}

/** Compares sample by sample, and names the first that differs. NaN equals NaN. */
export function expectPixels(actual: Image, expected: Image | ArrayLike<number>, tolerance = 0) {
  const wanted = "data" in expected ? expected.data : expected;
  if ("data" in expected) expect(actual.width).toBe(expected.width);
  expect(actual.data.length).toBe(wanted.length);
  const at = actual.data.findIndex(
    (value, i) => !Object.is(value, wanted[i]) && !(Math.abs(value - wanted[i]) <= tolerance),
  );
  if (at < 0) return;
  const pixel = Math.floor(at / actual.channels);
  const place = `${pixel % actual.width}, ${Math.floor(pixel / actual.width)}`;
  expect.fail(
    `${actual} on ${runtime.currentTarget()} at ${place}: ${actual.data[at]}, not ${wanted[at]}`,
  );
}

/** The result must be as expected on every target, and identical on one thread and on four. */
export function expectEverywhere(
  compute: () => Image,
  expected: Image | ArrayLike<number>,
  tolerance = 0,
) {
  onEveryTarget(() => {
    const serial = withThreads(1, compute);
    expectPixels(serial, expected, tolerance);
    expectPixels(withThreads(4, compute), serial);
  });
}
