import { expect, test } from "vitest";
import { convert, extract } from "../../src/image/index.js";
import { targetOfFormat } from "../../src/io/formats/targets.js";
import {
  imageInfo,
  readColorPattern,
  readPattern,
  writeImage,
  writePattern,
} from "../../src/io/index.js";
import { encodePages } from "../../src/io/write.js";
import {
  learnColorPattern,
  learnPattern,
  matchColorPattern,
  matchPattern,
} from "../../src/match/index.js";
import { gaussian } from "../../src/process/filters/index.js";
import { oval, rect } from "../../src/roi/index.js";
import { noiseImage } from "../support/images.js";
import { scratchFolder } from "./folder.js";

const at = scratchFolder();
const scene = gaussian(noiseImage(160, 120, { kind: "rgb" }), { sigma: 1.5 });
const [place, mask] = [rect(50, 40, 41, 31), oval({ x: 20, y: 15, width: 39, height: 29 })];

test.each([
  ["u8", "png"],
  ["u16", "png"],
  ["i16", "png"],
  ["f32", "tif"],
] as const)("a masked %s pattern matches as before from a .%s", async (depth, extension) => {
  const image = convert(scene, { kind: "gray", depth });
  const pattern = learnPattern(extract(image, place), { mask });
  await writePattern(at(`gray.${extension}`), pattern);
  expect((await imageInfo(at(`gray.${extension}`))).hasPattern).toBe(true);
  const loaded = await readPattern(at(`gray.${extension}`));
  expect(loaded.template).toEqual(pattern.template);
  const matches = matchPattern(image, loaded);
  expect(matches).toEqual(matchPattern(image, pattern));
  expect(matches[0].x).toBeCloseTo(70, 1);
});

test("a colour pattern keeps its settings", async () => {
  const pattern = learnColorPattern(extract(scene, place), {
    ignore: "black",
    saturationThreshold: 20,
  });
  await writePattern(at("color.png"), pattern);
  const loaded = await readColorPattern(at("color.png"));
  expect(loaded).toMatchObject({ ignore: ["black"], saturationThreshold: 20 });
  expect(matchColorPattern(scene, loaded)).toEqual(matchColorPattern(scene, pattern));
  await expect(readPattern(at("color.png"))).rejects.toThrow(/color\.png.*use readColorPattern/);
  await expect(writePattern(at("color.jpg"), pattern)).rejects.toThrow(/needs a \.png/);
});

test("what is no pattern is named", async () => {
  await writeImage(at("plain.png"), scene);
  await expect(readPattern(at("plain.png"))).rejects.toThrow(/plain\.png.*learnPattern/);
  for (const [pattern, message] of [
    [{ version: 2, kind: "gray" }, /cannot read.*version 2/],
    [{ version: 1, kind: "color", ignore: 7 }, /cannot read.*ignore/],
    [null, /cannot read.*damaged/],
  ] as const) {
    const bytes = await encodePages("test", [scene], targetOfFormat("png"), { pattern });
    await expect(readColorPattern(bytes)).rejects.toThrow(message);
  }
});
