import { expect, test } from "vitest";
import * as g from "../../src/index.js";
import { presentationOf } from "../../src/result/result.js";
import { seededRandom } from "../../src/simulate/random.js";
import { onEveryTarget, withThreads } from "../support/images.js";
import { watchNotices } from "../support/notices.js";
import { discs } from "./support.js";

const notices = watchNotices();
type Circle = { x: number; y: number; radius: number };
const miss = (a: Circle, b: Circle) =>
  Math.max(Math.hypot(a.x - b.x, a.y - b.y), Math.abs(a.radius - b.radius));

// How far inside the centre lies, in radii; a shorter arc fixes the circle less well.
test.each([
  [0.9, 0.3],
  [0.5, 0.3],
  [0, 0.5],
  [-0.4, 1.5],
])("a disc cut %d radii from its centre is found to %d px", (inside, tolerance) => {
  const { uniform } = seededRandom(3);
  for (let i = 0; i < 12; i++) {
    const radius = uniform(15, 45);
    const disc = { x: inside * radius - 0.5, y: uniform(55, 65), radius };
    const moved = { ...disc, x: disc.x + 60 };
    const cases = [
      [g.findCircles(discs(160, 120, [disc])), disc],
      [g.findCircles(discs(160, 120, [moved]), { roi: g.rect(60, 0, 100, 120) }), moved],
      [g.findCircles(g.shift(discs(160, 120, [disc]), 60, 0)), moved],
    ] as const;
    for (const [found, truth] of cases) {
      expect(found).toMatchObject([{ clipped: true }]);
      expect(miss(found[0], truth)).toBeLessThan(tolerance);
    }
  }
  expect(notices()).toEqual([expect.stringMatching(/^findCircles: .* cuts a disc/)]);
});

const HEAP = [
  { x: 50.2, y: 46.4, radius: 28 },
  { x: 6.3, y: 62.6, radius: 24 },
  { x: 135.4, y: 3.2, radius: 21 },
  { x: 84.6, y: 96.1, radius: 18 },
  { x: 112.3, y: 94.5, radius: 14 },
];

test("cut discs are found in a corner and in a heap, on any threads", () => {
  const heap = discs(140, 100, HEAP);
  const found = g.findCircles(heap, { rejectBorder: false });
  expect(found.map(({ clipped }) => clipped)).toEqual([undefined, true, true, true, true]);
  for (const [i, disc] of HEAP.entries()) expect(miss(found[i], disc)).toBeLessThan(0.7);
  expect(g.findCircles(heap, { rejectBorder: true })).toEqual(found.slice(0, 1));
  expect(notices()).toEqual([]);
  expect(() => g.findCircles(heap, { strict: true })).toThrow(/cuts a disc/);
  onEveryTarget(() => expect(withThreads(3, () => g.findCircles(heap))).toEqual(found));
});

test("the edge of the view alone makes no disc", () => {
  const full = g.threshold(g.createImage({ width: 50, height: 50 }), { max: 9 });
  const roi = g.oval({ x: 25, y: 25, width: 30, height: 30 });
  expect([g.findCircles(full), g.findCircles(full, { roi })]).toEqual([[], []]);
});

test("a disc that its box or its own outline just holds is whole", () => {
  const disc = { x: 30, y: 30, radius: 20.4 };
  const mask = discs(70, 70, [disc]);
  const [{ outline }] = g.findParticles(mask, { measure: ["outline"] });
  for (const roi of [outline, mask, g.boundingRect(outline)]) {
    const found = g.findCircles(mask, { roi });
    expect(found.map(({ clipped }) => clipped)).toEqual([undefined]);
    expect(miss(found[0], disc)).toBeLessThan(0.2);
  }
});

test("splitParticles parts a cut disc from its neighbour", () => {
  const pair = [
    { x: -3, y: 40, radius: 22 },
    { x: 30, y: 40, radius: 20 },
  ];
  expect(g.findParticles(g.splitParticles(discs(80, 80, pair)))).toHaveLength(2);
});

test("a list says how many of its particles may be cut", () => {
  const mask = discs(100, 60, [
    { x: 3, y: 30, radius: 12 },
    { x: 50, y: 30, radius: 12 },
  ]);
  const found = g.findParticles(mask);
  expect(presentationOf(found)?.summary).toMatch(/; 1 at the border$/);
  expect(presentationOf(found.filter(({ x }) => x > 20))?.summary).not.toMatch(/border/);
  for (const moved of [g.shift(mask, 15, 0), g.rotate(mask, 30, { expand: true })]) {
    expect(g.findParticles(g.rejectBorder(moved))).toHaveLength(1);
  }
  // Laid over another image, the fill is gone.
  const mosaic = g.or(g.shift(mask, 70, 0), g.shift(mask, 1, 0));
  expect(g.findParticles(g.rejectBorder(mosaic))).toHaveLength(3);
});

test("matchShape says when a cut may have made the shape", () => {
  const size = { width: 100, height: 60 };
  const square = g.regionToMask(g.rect(0, 0, 20, 20));
  const parts = g.regionToMask(g.group([g.rect(-40, 9, 60, 20), g.rect(50, 20, 20, 20)]), { size });
  const marks = g.matchShape(parts, square).map(({ left, clipped }) => [left, clipped]);
  expect(marks).toEqual([
    [0, true],
    [50, undefined],
  ]);
  expect(notices()).toEqual([expect.stringMatching(/^matchShape: .*rejectBorder/)]);
  expect(g.matchShape(parts, square, { rejectBorder: true })).toMatchObject([{ left: 50 }]);
});
