import { describe, expect, test } from "vitest";
import { convert, createImage, group, learnColor, matchColor, rect } from "../../src/index.js";
import { noiseImage, onEveryTarget } from "../support/images.js";

function sharesByFormula({ data: rgb }, { data: hsl }, sectors, threshold) {
  const counts = new Float64Array(2 * sectors + 2);
  for (let i = 0; i < hsl.length; i += 3) {
    const [hue, saturation, luminance] = [hsl[i], hsl[i + 1], hsl[i + 2]];
    if (Math.max(rgb[i], rgb[i + 1], rgb[i + 2]) < 40) counts[2 * sectors]++;
    else if (saturation < 25) counts[2 * sectors + (luminance < 128 ? 0 : 1)]++;
    else counts[2 * (Math.round((sectors * hue) / 256) % sectors) + (saturation < threshold)]++;
  }
  return Array.from(counts, (count) => count / (hsl.length / 3));
}

function expectBinsByFormula(image, sensitivity, sectors, thresholds) {
  const hsl = convert(image, { kind: "hsl" });
  for (const saturationThreshold of thresholds) {
    const expected = sharesByFormula(image, hsl, sectors, saturationThreshold);
    onEveryTarget(() => {
      expect(learnColor(image, { sensitivity, saturationThreshold }).shares).toEqual(expected);
    });
  }
}

describe.each([
  ["low", 7, 80],
  ["medium", 14, 171],
  ["high", 28, 255],
])("a %s spectrum", (sensitivity, sectors, threshold) => {
  test("bins each pixel by the formula, at every saturation threshold", () => {
    const thresholds = Array.from({ length: 256 }, (_, level) => level);
    expectBinsByFormula(noiseImage(613, 41, { kind: "rgb" }), sensitivity, sectors, thresholds);
  });

  test("bins all 16 million colours by the formula", () => {
    const image = createImage({ width: 4096, height: 4096, kind: "rgb" });
    const { data } = image;
    for (let color = 0; color < 2 ** 24; color++) {
      data[3 * color] = color >> 16;
      data[3 * color + 1] = color >> 8;
      data[3 * color + 2] = color;
    }
    expectBinsByFormula(image, sensitivity, sectors, [threshold]);
  });
});

const [RED, YELLOW, CYAN, WHITE] = [
  [255, 0, 0],
  [255, 220, 0],
  [0, 255, 230],
  [255, 255, 255],
];
const strip = createImage({
  width: 4,
  height: 1,
  kind: "rgb",
  data: [RED, YELLOW, CYAN, WHITE].flat(),
});
const pixels = (x, width = 1) => rect(x, 0, width, 1);
const scores = (spectrum, ...contours) =>
  matchColor(strip, spectrum, { roi: group(contours) }).map(({ score }) => score);

test("each contour scores the share that the smoothed spectra have in common", () => {
  const red = JSON.parse(JSON.stringify(learnColor(strip, { roi: pixels(0) })));
  expect(scores(red, pixels(0), pixels(1), pixels(2), pixels(3), pixels(0, 2))).toEqual([
    1000, 500, 0, 0, 750,
  ]);
});

test("contours are pooled in learning, and ignored colours left out in matching", () => {
  const roi = group([pixels(2), pixels(3)]);
  expect(scores(learnColor(strip, { roi }), pixels(2), pixels(3))).toEqual([500, 500]);
  expect(
    scores(learnColor(strip, { roi, ignore: "white" }), pixels(2), pixels(2, 2), pixels(3)),
  ).toEqual([1000, 1000, 0]);
});

test("a damaged spectrum is refused", () => {
  const good = learnColor(strip);
  for (const shares of [good.shares.slice(1), good.shares.with(0, NaN)]) {
    expect(() => matchColor(strip, { ...good, shares })).toThrow(
      /spectrum must be a spectrum from learnColor/,
    );
  }
});
