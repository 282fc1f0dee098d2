import { join } from "node:path";
import { expect, test } from "vitest";
import * as g from "../../src/index.js";
import { temporaryFolder } from "../support/kernel.js";

/** Bright bars that are 2, 4 and 6 pixels wide, and 3 high. */
const row = [..."..##....####....######.."].map((pixel) => (pixel === "#" ? 200 : 0));
const bars = g.createImage({ width: row.length, height: 3, data: [...row, ...row, ...row] });
const folder = temporaryFolder();

test.each([
  ["a pair", (low: number, high: number): g.Limits => [low, high]],
  ["min and max", (min: number, max: number): g.Limits => ({ min, max })],
])("limits mean the same everywhere as %s", async (name, within) => {
  const particles = g.findParticles(g.threshold(bars));
  const kept = g.selectParticles(particles, { width: within(4, 6) });
  expect(kept.map(({ width }) => width)).toEqual([4, 6]);

  const across = g.line(g.point(0, 1), g.point(row.length - 1, 1));
  const edges = { width: 1, steepness: 1, polarity: "rising-falling" } as const;
  const pairs = g.findEdgePairs(bars, across, { ...edges, separation: within(5, 7) });
  expect(pairs.map(({ distance }) => Math.round(distance))).toEqual([6]);

  const color = g.convert(bars, { kind: "rgb" });
  expect(g.colorThreshold(color, { red: within(200, 200) }).data).toEqual(g.threshold(bars).data);

  const saveTo = join(folder, `${name}.jsonl`);
  const checks = { value: within(1, 2) };
  await g.study([bars, bars, bars, bars], (_, { file }) => Number(file), { checks, saveTo });
  const reasons = (await g.readStudy(saveTo)).rows.map(({ reason }) => reason);
  expect(reasons).toEqual(["value 0 is below 1", "", "", "value 3 is above 2"]);

  expect(() => g.colorThreshold(color, { red: within(2, 1) })).toThrow(/low <= high/);
});

test("a live view judges by a study's checks", async () => {
  await g.writeImage(join(folder, "bars.png"), bars);
  const camera = await g.openCamera(join(folder, "bars.png"), { loop: true });
  let count = 0;
  const run = g.live(camera, () => ({ count: count++ }), { checks: { count: [1, 2] }, frames: 5 });
  expect(await run.finished).toMatchObject({ passed: 2, failed: 3 });
  await camera.close();
});

test("an image comes from createImage, not from its class", () => {
  expect(bars).toBeInstanceOf(g.Image);
  expect(() => Reflect.construct(g.Image, [{ ...bars }])).toThrow(/createImage/);
});
