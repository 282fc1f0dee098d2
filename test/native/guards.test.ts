import fc from "fast-check";
import { expect, test } from "vitest";
import { runtime } from "../../src/native/addon.js";
import { noiseImage } from "../support/images.js";

const CONTROLS = ["setThreadCount", "useTarget", "interrupt"];

function detachedImage() {
  const image = noiseImage(8, 8);
  structuredClone(image.data.buffer, { transfer: [image.data.buffer] });
  return image;
}

const images = [
  ...["u8", "u16", "i16", "u32", "f32"].map((depth) => noiseImage(8, 8, { depth })),
  ...["gray", "rgb", "complex", "binary"].map((kind) => noiseImage(8, 8, { kind })),
  noiseImage(1, 1),
  noiseImage(70, 3),
  detachedImage(),
  { width: 100, height: 100, channels: 1, data: new Uint8Array(4) },
];
const others = [
  ...[undefined, null, true, "", "any", {}, [], [[]], () => 0, 1n],
  ...[0, 1, 2, 3, 8, -1, 0.5, 255, 2 ** 31, 1e300, NaN, -Infinity],
  ...[Int32Array.of(0, 0, 8), Int32Array.of(0, -5, 900), new Int32Array(0), new Uint8Array(256)],
  ...[Float64Array.of(NaN, 1e300, -1, 0, 1, 2), Float32Array.of(1, 2, 1)],
];
const argument = fc.oneof(fc.constantFrom(...images), fc.constantFrom(...others));

test.each(Object.keys(runtime).filter((name) => !CONTROLS.includes(name)))(
  "no argument to the addon's %s crashes the process",
  (name) => {
    const lists = fc.array(argument, { maxLength: 7, size: "max" });
    for (const args of fc.sample(lists, 1500)) {
      try {
        runtime[name](...args);
      } catch (error) {
        expect(error.message).toContain(`${name}: `);
      }
    }
  },
);
