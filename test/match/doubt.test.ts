// A search may be unsure, but never wrong without a word.
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { seededRandom } from "../../src/checks/random.js";
import { forgetNotices } from "../../src/host/notice.js";
import {
  assessPattern,
  createImage,
  explainMatch,
  extract,
  findCoordinateSystem,
  learnColorPattern,
  learnPattern,
  matchColorPattern,
  matchPattern,
  matchPatterns,
  paste,
  rect,
  rotate,
  scoreGap,
  scoreMap,
} from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { onEveryTarget, withThreads } from "../support/images.js";
import { centreOf, drawParts, drawTemplate, places } from "./drawn.js";

let notices = [];
beforeEach(() => {
  forgetNotices();
  notices = [];
  vi.spyOn(console, "warn").mockImplementation((text) => notices.push(text));
});
afterEach(() => vi.restoreAllMocks());

function drawn(width, height, shade, depth = "u8") {
  const image = createImage({ width, height, depth });
  for (let i = 0; i < width * height; i++) image.data[i] = shade(i % width, Math.floor(i / width));
  return image;
}

const check = (side) => (x, y) => ((Math.floor(x / side) + Math.floor(y / side)) % 2) * 200;
const shownText = (result) =>
  presentationOf(result)
    .panels.flatMap(({ lines = [] }) => lines)
    .join(" ");
const pattern = learnPattern(drawTemplate());

describe("fine texture", () => {
  const corners = [64, 321].map((x) => ({ x, y: x + 129 }));
  function pasted(template, width, height) {
    const image = createImage({ width, height });
    image.data.fill(100);
    for (const corner of corners) paste(image, template, corner, { into: image });
    return image;
  }
  const cornersOf = (matches, side) =>
    matches
      .map(({ x, y }) => ({ x: x - (side - 1) / 2, y: y - (side - 1) / 2 }))
      .sort((a, b) => a.x - b.x);
  const exactly = corners.map(({ x, y }) => ({ x: expect.closeTo(x, 1), y: expect.closeTo(y, 1) }));

  test.each([
    ["a check of 2 px", 48, check(2)],
    ["a check of 3 px", 64, check(3)],
    ["a check of 4 px", 64, check(4)],
    ["a check of 5 px", 90, check(5)],
    ["dots", 64, (x, y) => (Math.hypot((x % 8) - 3.5, (y % 8) - 3.5) < 2.6 ? 200 : 60)],
  ])("%s is placed exactly in 20 megapixels", (_, side, shade) => {
    const template = drawn(side, side, shade);
    const image = pasted(template, 5472, 3648);
    const matches = matchPattern(image, learnPattern(template), { angles: "any" });
    expect(cornersOf(matches, side)).toEqual(exactly);
    expect(notices).toEqual([]);
  });

  test("so is noise, which is too slow to scan unblurred", () => {
    const { uniform } = seededRandom(1);
    const template = drawn(64, 64, () => uniform(0, 255));
    const matches = matchPattern(pasted(template, 4096, 3000), learnPattern(template), {
      angles: "any",
    });
    expect(cornersOf(matches, 64)).toEqual(exactly);
  });

  test("a texture that vanishes between pixels gets a notice", () => {
    const template = drawn(24, 24, check(1));
    matchPattern(pasted(template, 400, 500), learnPattern(template));
    expect(notices).toEqual([expect.stringMatching(/too fine to scan for reliably/)]);
  });

  test.each([4, 8, 13])(
    "a check that lacks %i px at an edge is not reported a period off",
    (cut) => {
      const template = drawn(64, 64, check(4));
      const whole = pasted(template, 200, 300);
      const area = rect(64 + cut, 150, 120, 140);
      const checks = learnPattern(template);
      for (const [image, options] of [
        [extract(whole, area), {}],
        [whole, { roi: area }],
      ]) {
        const matches = matchPattern(image, checks, options);
        expect(matches).toEqual([]);
        expect(shownText(matches)).toMatch(/hanging over the edge .*: 1 place/);
      }
      expect(matchPattern(whole, checks, { roi: rect(64, 193, 120, 100) })).toHaveLength(1);
    },
  );
});

describe("a template that slides", () => {
  test.each([
    ["ramp", (x) => x / 2],
    ["slanted ramp", (x, y) => x / 3 + y / 4],
    ["straight edge", (x) => (x < 160 ? 50 : 200)],
    ["stripes", (_, y) => 128 + 80 * Math.sin(y / 3)],
  ])("a %s is said to have no position, on any number of threads", (name, shade) => {
    const { uniform } = seededRandom(2);
    const image = drawn(320, 240, (x, y) => shade(x, y) + uniform(0, 2));
    const sliding = learnPattern(extract(image, rect(132, 100, 64, 64)));
    const run = () => matchPattern(image, sliding, { maxMatches: 1 });
    const [match] = withThreads(1, run);
    expect(withThreads(3, run)).toEqual([match]);
    // Along an edge the noise is too faint to tell, but on a ramp it marks where the cut was made.
    expect(match.score).toBeGreaterThan(name.endsWith("ramp") ? 999.9 : 990);
    expect(match.warnings).toContainEqual(expect.stringMatching(/position is uncertain/));
    expect(notices).toEqual([expect.stringMatching(/cannot fix a position/)]);
    expect(() => matchPattern(image, sliding, { strict: true })).toThrow(/cannot fix a position/);
  });
});

describe("options on another scale", () => {
  const image = drawParts([{ x: 20, y: 20 }]);
  const [red, black] = [
    [220, 30, 30],
    [10, 10, 10],
  ];
  const photo = drawParts([{ x: 20, y: 20, ink: red }], { ground: black });
  const colour = learnColorPattern(drawTemplate(red, black));

  test.each([
    ["matchPattern", (options) => matchPattern(image, pattern, options)],
    ["matchColorPattern", (options) => matchColorPattern(photo, colour, options)],
    ["matchPatterns", (options) => matchPatterns(image, { pattern }, options)],
    ["scoreGap", (options) => scoreGap(image, pattern, options)],
    ["assessPattern", (options) => assessPattern(pattern, { image, ...options })],
    [
      "explainMatch",
      (options) => explainMatch(image, pattern, { at: { x: 40, y: 35 }, ...options }),
    ],
    ["findCoordinateSystem", (options) => findCoordinateSystem(image, pattern, options)],
  ])("%s gives one notice of a minScore of 0.8 or 80, and with strict refuses it", (name, run) => {
    for (const minScore of [0, 101, 800]) run({ minScore, strict: true });
    expect(notices).toEqual([]);
    for (const minScore of [0.8, 80]) {
      forgetNotices();
      expect(run({ minScore })).toBeDefined();
      run({ minScore });
      expect(notices.splice(0)).toEqual([expect.stringMatching(`^${name}: .* minScore: 800;`)]);
      expect(() => run({ minScore, strict: true })).toThrow(/from 0 to 1000/);
    }
  });

  test("the result shows it too, and so for colorWeight", () => {
    expect(shownText(matchPattern(image, pattern, { minScore: 0.8 }))).toMatch(/minScore: 800/);
    matchColorPattern(photo, colour, { colorWeight: 0.5 });
    expect(notices[1]).toMatch(/colorWeight: 500/);
  });

  test("a colour window against the edge says that the part may lie further out", () => {
    const located = (roi) =>
      matchColorPattern(photo, learnColorPattern(drawTemplate(red, black), { ignore: "black" }), {
        features: "color",
        minScore: 600,
        roi,
      })[0];
    expect(located(rect(0, 0, 100, 100)).warnings).toBeUndefined();
    expect(located(rect(28, 0, 100, 100)).warnings).toEqual([expect.stringMatching(/edge/)]);
  });
});

describe("a hot pixel", () => {
  // A part 60 levels above its ground, as a dim 16-bit frame has it.
  const deep = ({ width, height, data }, depth) =>
    drawn(width, height, (x, y) => (data[y * width + x] > 100 ? 1060 : 1000), depth);
  const part = { x: 100, y: 60 };

  test.each([
    ["u16", 65535],
    ["i16", -32768],
    ["u32", 2 ** 32 - 1],
    ["f32", 3e38],
    ["f32", -1e9],
  ])("beside a faint part in a %s image, at %d, changes nothing", (depth, value) => {
    const image = deep(drawParts([part]), depth);
    const faint = learnPattern(deep(drawTemplate(), depth));
    for (const [x, y] of [
      [80, 70],
      [160, 40],
      [161, 40],
    ]) {
      image.data[y * 240 + x] = value;
    }
    onEveryTarget(() => {
      const matches = matchPattern(image, faint, { angles: "any" });
      expect(places(matches)).toEqual([[part.x, part.y]]);
      expect(matches[0].score).toBeGreaterThan(999);
    });
    expect(Math.max(...scoreMap(image, faint).scores.data)).toBeGreaterThan(900);
    expect(notices).toEqual([]);
  });

  test("in the template is named, and a mask mends it", () => {
    const template = deep(drawTemplate(), "u16");
    template.data[3 * 40 + 37] = 65535;
    const image = deep(drawParts([part]), "u16");
    const spoilt = learnPattern(template);
    matchPattern(image, spoilt);
    expect(notices.splice(0)).toEqual([expect.stringMatching(/hot one at \(37, 3\)/)]);
    expect(assessPattern(spoilt).advice[0]).toMatch(/hot one at \(37, 3\)/);
    const masked = learnPattern(template, { mask: rect(0, 0, 37, 30) });
    expect(places(matchPattern(image, masked))).toEqual([[part.x, part.y]]);
    expect(notices).toEqual([]);
  });

  test("on the part is named by explainMatch", () => {
    const image = deep(drawParts([part]), "u16");
    image.data[72 * 240 + 118] = 65535;
    const why = explainMatch(image, learnPattern(deep(drawTemplate(), "u16")), {
      at: centreOf(part),
    });
    expect(why.reasons[0].text).toMatch(/One pixel of 65535/);
    expect(why.accept).toBeUndefined();
  });

  test("a whole region of extreme values gets a notice", () => {
    const image = deep(drawParts([part]), "f32");
    image.data.fill(-1e9, 0, 240 * 20);
    matchPattern(image, learnPattern(deep(drawTemplate(), "f32")));
    expect(notices).toEqual([expect.stringMatching(/contrast of 60 is lost/)]);
  });
});

test("a part that is turned past angles says so", () => {
  const image = rotate(drawParts([{ x: 100, y: 65 }]), 7);
  const warningsFor = (angles) =>
    matchPattern(image, pattern, { angles, maxMatches: 1, minScore: 700 })[0].warnings;
  expect(warningsFor([[-4, 4]])).toEqual([expect.stringMatching(/end of angles/)]);
  for (const angles of ["any", [[-10, 10]], [[7, 7]]]) expect(warningsFor(angles)).toBeUndefined();
});

test("a tie between two patterns is said, and a clear win is not", () => {
  const image = drawParts([{ x: 20, y: 20 }]);
  const chipped = learnPattern(
    drawParts([{ x: 0, y: 0, chipped: true }], { width: 40, height: 30 }),
  );
  const dim = learnPattern(drawTemplate([90]));
  expect(matchPatterns(image, { pattern, chipped })[0].warnings).toBeUndefined();
  expect(matchPatterns(image, { pattern, dim })[0].warnings).toEqual([
    expect.stringMatching(/name is uncertain/),
  ]);
});

describe("explainMatch", () => {
  // Blobs that lie to one side, so that a part of another size fits best off its centre.
  const blobs = [
    [22, -14, 7],
    [30, 12, 5],
    [8, 20, 6],
    [-26, -4, 14],
  ];
  const shade = (u, v) =>
    blobs.reduce(
      (sum, [x, y, r]) =>
        sum + 170 * Math.exp(-((u - x) ** 2 + (v - y) ** 2) / r ** 2) * (r > 10 ? 0.3 : 1),
      30,
    );
  const blobby = learnPattern(drawn(97, 81, (x, y) => shade(x - 48, y - 40)));
  const at = { x: 130, y: 110 };

  test.each([0.8, 1.25])("names a part of %d times the size, and advises no minScore", (scale) => {
    const image = drawn(260, 220, (x, y) => shade((x - at.x) / scale, (y - at.y) / scale));
    const why = explainMatch(image, blobby, { at, minScore: 900 });
    expect(Math.hypot(why.best.x - at.x, why.best.y - at.y)).toBeGreaterThan(3);
    expect(why.accept).toBeUndefined();
    const percent = Number(/about (\d+)% of the template's size/.exec(why.reasons[0].text)?.[1]);
    expect(Math.abs(percent - 100 * scale)).toBeLessThanOrEqual(1);
  });

  test("advises one for a part that is in place and only differs", () => {
    const image = drawn(260, 220, (x, y) => (x > 150 && y > 115 ? 30 : shade(x - at.x, y - at.y)));
    const why = explainMatch(image, blobby, { at, minScore: 980 });
    const [match] = matchPattern(image, blobby, why.accept);
    expect(why.accept.minScore).toBeLessThan(980);
    expect(Math.hypot(match.x - at.x, match.y - at.y)).toBeLessThan(1);
  });

  test("advises none for a place that holds only noise", () => {
    const { uniform } = seededRandom(3);
    const why = explainMatch(
      drawn(260, 220, () => uniform(0, 255)),
      blobby,
      { at },
    );
    expect(why.reasons.map(({ cause }) => cause)).toEqual(["score"]);
    expect(why.accept).toBeUndefined();
  });
});
