import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  calibrate,
  calibrationOf,
  learnPointCalibration,
  simpleCalibration,
} from "../../src/calibration/index.js";
import { withParts } from "../../src/image/image.js";
import {
  encodeImage,
  imageInfo,
  readCalibration,
  readImage,
  writeCalibration,
  writeImage,
} from "../../src/io/index.js";
import { noiseImage } from "../support/images.js";
import { mutations } from "../support/mutate.js";
import { scratchFolder } from "./folder.js";

const at = scratchFolder();
const image = noiseImage(120, 90);
const points = Array.from({ length: 48 }, (_, i) => {
  const world = { x: i % 8, y: Math.floor(i / 8) };
  return {
    x: 8 + 13 * world.x + 0.1 * world.y ** 2,
    y: 9 + 14 * world.y + 0.05 * world.x ** 2,
    world,
  };
});
const calibration = learnPointCalibration(image, points, { model: "nonlinear", unit: "µm" });
const probe = { x: 51.3, y: 40.7 };

test("a calibration comes back exactly from JSON, PNG and TIFF", async () => {
  await writeCalibration(at("cell.json"), calibration);
  for (const name of ["cell.png", "cell.tif"]) {
    await writeImage(at(name), calibrate(image, calibration));
    expect(calibrationOf(await readImage(at(name)))?.toWorld(probe)).toEqual(
      calibration.toWorld(probe),
    );
  }
  for (const name of ["cell.json", "cell.png", "cell.tif"]) {
    const loaded = await readCalibration(at(name));
    expect(loaded).toMatchObject({ unit: "µm", model: "nonlinear", score: calibration.score });
    expect(loaded.toWorld(probe)).toEqual(calibration.toWorld(probe));
  }
});

test("imageInfo gives the unit and the steps", async () => {
  const scaled = calibrate(image, simpleCalibration(image, { pixelSize: { x: 0.5, y: 0.25 } }));
  expect((await imageInfo(await encodeImage(scaled))).calibration).toEqual({
    unit: "mm",
    pixelSize: { x: 0.5, y: 0.25 },
  });
});

test("JSON that Windows has saved again still reads", async () => {
  const text = `\ufeff${JSON.stringify(calibration, null, 2).replaceAll("\n", "\r\n")}`;
  for (const bytes of [
    Buffer.from(text),
    Buffer.from(text, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
  ]) {
    expect((await readCalibration(bytes)).unit).toBe("µm");
  }
});

test("what is no calibration is named", async () => {
  const json = JSON.stringify(calibration);
  for (const [content, message] of [
    [await encodeImage(image), /other\.json": it holds no calibration/],
    ["{}", /holds no calibration/],
    [json.slice(0, 100), /damaged/],
    [json.replace('"version":1', '"version":2'), /other\.json": the calibration has version 2/],
  ] as const) {
    writeFileSync(at("other.json"), content);
    await expect(readCalibration(at("other.json"))).rejects.toThrow(message);
  }
  await expect(writeCalibration(at("a.PNG"), calibration)).rejects.toThrow(/names a picture/);
  const resized = await encodeImage(withParts(noiseImage(60, 45), { calibration }));
  await expect(readImage(resized)).rejects.toThrow(/for 120x90 pixels.*60x45/);
});

test("a mutated calibration is read or refused", async () => {
  for (const bytes of mutations(Buffer.from(JSON.stringify(calibration)), 400)) {
    const outcome = await readCalibration(bytes).catch((error: Error) => error);
    if (outcome instanceof Error)
      expect(outcome.stack).toMatch(/^Error: readCalibration: cannot read/);
    else expect(outcome.toWorld(probe)).toHaveProperty("x");
  }
});
