// Every later release has to open these files. Never write them again: a new version of a format
// gets a new sample beside them.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import * as g from "../../src/index.js";
import { expectPixels } from "../support/images.js";
import { PLACE, scene, seenAt } from "./sample-scene.js";

const sample = (name: string) => fileURLToPath(new URL(`samples/${name}`, import.meta.url));
const center = { x: expect.closeTo(31, 1), y: expect.closeTo(22, 1) };

function expectTrueMap(calibration?: g.Calibration) {
  expect(calibration).toMatchObject({ unit: "mm", model: "nonlinear", width: 64, height: 48 });
  const world = calibration?.toWorld(seenAt({ x: 2.5, y: 3.25 }));
  expect(world).toMatchObject({ x: expect.closeTo(2.5, 2), y: expect.closeTo(3.25, 2) });
}

test("a gray pattern of version 1", async () => {
  const pattern = await g.readPattern(sample("pattern-1.png"));
  expect(pattern.template.alpha?.data[0]).toBe(0);
  expect(g.matchPattern(scene, pattern)).toMatchObject([center]);
});

test("a colour pattern of version 1", async () => {
  const pattern = await g.readColorPattern(sample("color-pattern-1.png"));
  expect(pattern).toMatchObject({ ignore: ["black"], saturationThreshold: 60 });
  expect(g.matchColorPattern(scene, pattern)).toMatchObject([center]);
});

test("a calibration of version 1", async () => {
  expectTrueMap(await g.readCalibration(sample("calibration-1.json")));
});

test.each(["vision-1.png", "vision-1.tif"])("%s", async (name) => {
  const image = await g.readImage(sample(name));
  expect(image.depth).toBe("i16");
  expectPixels(image, g.convert(scene, { kind: "gray" }));
  expectTrueMap(g.calibrationOf(image));
  expect(image.overlay).toMatchObject([
    { type: "shape", shape: PLACE, color: "orange" },
    { type: "text", x: 4, y: 10, text: "Größe 7 µm", bold: true },
    { type: "bitmap", x: 1, y: 1, image: { data: Uint8Array.of(7, 9) } },
  ]);
});

test("a recipe of version 1", () => {
  g.useRecipe(sample("recipe-1.json"));
  expect(g.selectRoi(scene, { name: "socket" }).value).toEqual(PLACE);
  expect(g.selectRoi(scene, { name: "rim" }).value).toMatchObject({
    type: "annulus",
    inner: 3,
    outer: 9,
  });
  const controls = {
    score: g.slider(0, 1000, 800),
    span: g.rangeSlider(0, 9),
    mode: g.choice(["low", "high"]),
    on: g.toggle(),
    area: g.regionInput(PLACE),
    picture: g.imageChoice({ first: g.extract(scene, PLACE), second: scene }),
  };
  expect(g.tune(controls, () => 0, { name: "search" }).value).toEqual({
    ...{ score: 850, span: [2, 7], mode: "high", on: true },
    ...{ area: g.rect(1, 2, 30, 40), picture: scene },
  });
});

test("a region of version 1", () => {
  const sector = g.annulus({ x: 9, y: 8, inner: 3, outer: 6, start: 10, end: 100 });
  expect(g.regionFromJson(readFileSync(sample("region-1.json"), "utf8"))).toEqual(
    g.group([g.rect(1, 2, 30, 40), sector]),
  );
});

test("a study of version 1", async () => {
  // Its one check wants a level from 100 to 150.
  expect((await g.readStudy(sample("study-1.jsonl"))).rows).toMatchObject([
    { file: "bad/2.png", values: { level: 130 }, verdict: "pass", mistake: "escape" },
    { file: "bad/3.png", values: { level: NaN }, verdict: "fail", label: "bad" },
    { file: "good/1.png", values: { level: 120 }, verdict: "pass", label: "good" },
  ]);
});

test("a study of version 1 with pages, digests and an unclear verdict", async () => {
  expect(await g.readStudy(sample("study-1-pages.jsonl"))).toMatchObject({
    skipped: ["c.heic"],
    rows: [
      { file: "a.tif", page: 0, verdict: "pass" },
      { file: "a.tif", page: 1, verdict: "fail", reason: "pass is undefined, not true or false" },
    ],
  });
});
