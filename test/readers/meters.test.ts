import { expect, test, vi } from "vitest";
import {
  convert,
  createImage,
  extract,
  fill,
  gaussian,
  group,
  line,
  meterArc,
  oval,
  point,
  polygon,
  readMeter,
  rect,
  simulate,
} from "../../src/index.js";
import { offsetPoint, wrapAngle } from "../../src/roi/angles.js";
import { noiseImage } from "../support/images.js";
import { stillOf } from "../support/render.js";

const size = { width: 320, height: 300 };

test.each<simulate.MeterSceneOptions>([
  {},
  { needle: "bright", direction: "counterclockwise", angle: 70 },
  { needle: "colored", sweep: 360, shade: 0.6 },
  { sweep: 90, counterweight: false },
  { sweep: 360, angle: -130, blur: 1.5, noise: 6 },
  { unevenness: 0.6, sweep: 200 },
])("%o is read within a 400th of the sweep", (options) => {
  for (const value of [0.07, 1, 2.93, 5, 6.55, 8.04, 9.9]) {
    const { image, truth } = simulate.meter({ ...size, ...options, value });
    const reading = readMeter(image, truth.scale);
    expect(reading).toMatchObject({ unsure: false, needle: options.needle ?? "dark" });
    expect(Math.abs((reading?.percent ?? NaN) - truth.percent), `${value}`).toBeLessThan(0.25);
    expect(Math.abs((reading?.value ?? NaN) - value)).toBeLessThan(0.025);
    expect(Math.abs(wrapAngle((reading?.angle ?? NaN) - truth.angle))).toBeLessThan(0.9);
  }
});

test("two lines give the arc, whichever way they were drawn", async () => {
  const { image, truth } = simulate.meter({ ...size, value: 7.5 });
  const { pivot, minPoint, maxPoint } = truth.scale;
  const halfway = point((pivot.x + minPoint.x) / 2, (pivot.y + minPoint.y) / 2);
  const arc = meterArc(line(halfway, minPoint), line(maxPoint, pivot));
  const reading = readMeter(convert(image, { kind: "gray", depth: "u16" }), {
    ...arc,
    min: 40,
    max: -40,
  });
  expect(reading?.value).toBeCloseTo(-20, 0);
  expect((await stillOf(reading)).length).toBeGreaterThan(1000);
  expect(() => meterArc(line(pivot, minPoint), line(halfway, minPoint))).toThrow(/parallel/);
});

test.each([20, 140, 265])("a bump on the hub is not the tip of a stout needle at %i°", (angle) => {
  const pivot = { x: 100, y: 100 };
  const at = (along: number, across = 0) => offsetPoint(pivot, angle, along, across);
  const roi = group([
    oval({ ...pivot, width: 76, height: 76 }),
    polygon([at(0, -38), at(64, -24), at(64, 24), at(0, 38)]),
    oval({ ...at(-42), width: 12, height: 12 }),
  ]);
  const face = fill(createImage({ width: 200, height: 200, kind: "rgb" }), 220);
  const image = gaussian(fill(face, [200, 40, 40], { roi }), { sigma: 2 });
  const reading = readMeter(image, { pivot, minPoint: point(190, 100), maxPoint: point(190, 100) });
  expect(reading?.unsure).toBe(false);
  // A pixel at the rim of the hub spans 1.5°.
  expect(Math.abs(wrapAngle((reading?.angle ?? NaN) - angle))).toBeLessThan(1.5);
});

test("the pivot may be off the picture", () => {
  const { image, truth } = simulate.meter({ ...size, sweep: 80, value: 3.3 });
  expect(readMeter(extract(image, rect(0, 0, 320, 115)), truth.scale)?.value).toBeCloseTo(3.3, 1);
});

test("a needle past the end of the scale reads past it", () => {
  const { image, truth } = simulate.meter({ ...size, value: 0.5 });
  const { pivot, maxPoint, marks = [] } = truth.scale;
  const reading = readMeter(image, { pivot, minPoint: marks[0], maxPoint, min: 1, max: 10 });
  expect(reading?.value).toBeCloseTo(0.5, 1);
  expect(reading?.percent).toBeLessThan(0);
});

test("a transform carries the scale", () => {
  const { scale } = simulate.meter(size).truth;
  const axes = (angle: number) => ({ origin: scale.pivot, angle, yAxis: "down" }) as const;
  const transform = { reference: axes(0), current: axes(50) };
  expect(
    readMeter(simulate.meter({ ...size, angle: 50 }).image, { ...scale, transform })?.value,
  ).toBeCloseTo(6.2, 1);
});

test("no needle is never a sure reading", () => {
  const { scale } = simulate.meter(size).truth;
  expect(readMeter(createImage(size), scale)).toBeUndefined();
  for (let seed = 1; seed <= 20; seed++) {
    expect(readMeter(noiseImage(320, 300, { kind: "rgb", seed }), scale)).toBeUndefined();
  }
});

test("a scale that cannot be right says why", () => {
  const { image, truth } = simulate.meter(size);
  const { scale } = truth;
  expect(() => readMeter(image, { ...scale, direction: "counterclockwise" })).toThrow(
    /out of order/,
  );
  expect(() => readMeter(image, { ...scale, max: 0 })).toThrow(/both 0/);
  const tiny = { pivot: point(9, 9), minPoint: point(5, 9), maxPoint: point(13, 9) };
  expect(() => readMeter(image, tiny)).toThrow(/4 pixels long, and 8 are needed/);
  expect(() => readMeter(noiseImage(40, 40), scale)).toThrow(/leaves the 40x40 image/);
});

test("a mark that contradicts an end of the scale is not ignored in silence", () => {
  const { image, truth } = simulate.meter(size);
  const { minPoint, maxPoint } = truth.scale;
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  readMeter(image, { ...truth.scale, marks: [{ ...minPoint, value: 0 }] });
  readMeter(image, { ...truth.scale, marks: [{ ...maxPoint, value: 0 }] });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/mark for 0 is \d+° from minPoint/)]]);
  warn.mockRestore();
});
