import fc from "fast-check";
import { expect, test } from "vitest";
import { createImage } from "../../src/index.js";
import { readProfile } from "../../src/widgets/readings.js";

test("the profile of a long line has its extremes, wherever they lie", () => {
  const width = 9001;
  const places = fc.uniqueArray(fc.nat(width - 1), { minLength: 2, maxLength: 2 });
  const property = fc.property(places, fc.boolean(), ([peak, pit], isBackward) => {
    const image = createImage({ width, height: 1, depth: "u16" });
    image.data.fill(500);
    [image.data[peak], image.data[pit]] = [65_535, 3];
    const [start, end] = (isBackward ? [width - 1, 0] : [0, width - 1]).map((x) => ({ x, y: 0 }));
    const { channels, span } = readProfile(image, start, end);
    expect(span).toBe("from 3 to 65535");
    expect(channels[0].length).toBe(2000);
    const place = channels[0].indexOf(65_535) / 2000;
    expect(Math.abs(place - Math.abs(peak - start.x) / width)).toBeLessThan(0.002);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test("a line far longer than the image misses none of its pixels", () => {
  const image = createImage({ width: 3, height: 3, data: [1, 0, 0, 0, 200, 0, 0, 0, 7] });
  const { span } = readProfile(image, { x: -3e7, y: -3e7 }, { x: 3e7, y: 3e7 });
  expect(span).toBe("from 1 to 200, partly off the image");
  expect(readProfile(image, { x: -3e7, y: 9 }, { x: 3e7, y: 9 }).span).toBe("off the image");
});

test("floats keep their digits, and what is not finite is counted", () => {
  const data = [0.99996, Infinity, NaN, -1234.56];
  const image = createImage({ width: 4, height: 1, depth: "f32", data });
  expect(readProfile(image, { x: 0, y: 0 }, { x: 3, y: 0 }).span).toBe(
    "from -1234.56 to 0.99996, 2 NaN or infinite",
  );
});
