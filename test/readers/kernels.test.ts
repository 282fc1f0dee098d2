import fc from "fast-check";
import { expect, test } from "vitest";
import { createImage } from "../../src/image/index.js";
import { readerKernels } from "../../src/native/readers.js";
import { stretched } from "../../src/readers/levels.js";
import { frameOn, samplePatch } from "../../src/readers/patch.js";
import { awkwardSize, expectEverywhere, noiseImage } from "../support/images.js";

test("a patch of a ramp holds the positions that its frame names", () => {
  const ramp = createImage({ width: 90, height: 70, depth: "f32" });
  ramp.data.forEach((_, i) => {
    ramp.data[i] = (i % 90) + 3 * Math.floor(i / 90);
  });
  const corners = [
    { x: 20, y: -10 },
    { x: 100, y: 25 },
    { x: 70, y: 60 },
    { x: 8, y: 66 },
  ] as const;
  const property = fc.property(awkwardSize, (size) => {
    const frame = frameOn(corners, size);
    expect(frame.toImage(size.width - 0.5, size.height - 0.5)).toEqual({
      x: expect.closeTo(70),
      y: expect.closeTo(60),
    });
    const wanted = Array.from({ length: size.width * size.height }, (_, i) => {
      const { x, y } = frame.toImage(i % size.width, Math.floor(i / size.width));
      return Math.min(Math.max(x, 0), 89) + 3 * Math.min(Math.max(y, 0), 69);
    });
    const single = { ...frame, map: { ...frame.map, across: 1, down: 1 } };
    expectEverywhere(() => samplePatch("test", ramp, single), wanted, 0.05);
  });
  fc.assert(property, { numRuns: 20 });
});

test.each([0, 0.4, -1.1])("stripes at %f radians are found, and an edge is not", (angle) => {
  const draw = (level: (across: number) => number) => {
    const data = Array.from({ length: 58 * 170 }, (_, i) =>
      Math.round(level((i % 58) * Math.cos(angle) + Math.floor(i / 58) * Math.sin(angle))),
    );
    return createImage({ width: 58, height: 170, data });
  };
  const directionsOf = (gray: ReturnType<typeof draw>) => () => {
    const directions = createImage({ width: 6, height: 20, depth: "f32" });
    readerKernels.findStripes(gray, directions);
    return directions;
  };
  expectEverywhere(
    directionsOf(draw((across) => 128 + 127 * Math.sin(across))),
    Array(120).fill(angle),
    0.02,
  );
  expectEverywhere(
    directionsOf(draw((across) => 128 + 100 * Math.tanh(across - 10))),
    Array(120).fill(NaN),
  );
});

test("any depth is stretched to bytes", () => {
  const property = fc.property(awkwardSize, ({ width, height }) => {
    const image = noiseImage(width + 1, height, { depth: "i16" });
    const [low, high] = [Math.min(...image.data), Math.max(...image.data)];
    expectEverywhere(
      () => stretched(image),
      Array.from(image.data, (value) => (255 * (value - low)) / (high - low)),
      0.501,
    );
  });
  fc.assert(property, { numRuns: 15 });
});
