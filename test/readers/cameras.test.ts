import { expect, test } from "vitest";
import {
  type Image,
  openCamera,
  readBarcodes,
  readLcd,
  readMeter,
  simulate,
} from "../../src/index.js";

async function firstFrame(address: string): Promise<Image> {
  const camera = await openCamera(address, { timeout: 100 });
  try {
    return await camera.snap();
  } finally {
    await camera.close();
  }
}

// The first part on a belt has the middle of each range.
test("the simulated cameras show what the readers can read", async () => {
  expect(await readBarcodes(await firstFrame("sim:barcode"))).toMatchObject([{ text: "LOT 5500" }]);
  const { roi } = simulate.lcd({ digits: 5 }).truth;
  expect(readLcd(await firstFrame("sim:lcd"), { roi, digits: 5 })?.text).toBe("450.0");
  expect(readMeter(await firstFrame("sim:meter"), simulate.meter().truth.scale)?.value).toBeCloseTo(
    5,
    1,
  );
});
