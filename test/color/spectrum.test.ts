import { expect, test } from "vitest";
import { convert, createImage, group, learnColor, matchColor, rect } from "../../src/index.js";
import { noiseImage, onEveryTarget } from "../support/images.js";

function binOf(rgb, [hue, saturation, luminance], sectors, threshold) {
  if (Math.max(...rgb) < 40) return 2 * sectors;
  if (saturation < 25) return 2 * sectors + (luminance < 128 ? 0 : 1);
  return 2 * (Math.round((sectors * hue) / 256) % sectors) + (saturation >= threshold ? 0 : 1);
}

test.each([
  ["low", 7],
  ["medium", 14],
  ["high", 28],
])("a %s spectrum bins each pixel by the formula", (sensitivity, sectors) => {
  const image = noiseImage(613, 41, { kind: "rgb" });
  const hsl = convert(image, { kind: "hsl" }).data;
  const counts = new Array(2 * sectors + 2).fill(0);
  for (let i = 0; i < hsl.length; i += 3)
    counts[binOf(image.data.subarray(i, i + 3), hsl.subarray(i, i + 3), sectors, 100)]++;
  onEveryTarget(() => {
    const { shares } = learnColor(image, { sensitivity, saturationThreshold: 100 });
    expect(shares).toEqual(counts.map((count) => count / (613 * 41)));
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
