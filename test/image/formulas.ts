import { VALUE_RANGES } from "../../src/image/formats.js";
import { createImage } from "../../src/image/index.js";

/** A number as an image of this depth stores it: halves away from zero, saturated, NaN as 0. */
export function stored(value, depth) {
  if (depth === "f32") return Math.fround(value);
  const [min, max] = VALUE_RANGES[depth];
  return Math.min(max, Math.max(min, Math.sign(value) * Math.round(Math.abs(value)))) || 0;
}

/** The samples of an image whose pixel x, y, channel c is `sample(x, y, c)`. */
export function tabulate({ width, height, channels = 1 }, sample) {
  return Array.from({ length: width * height * channels }, (_, i) => {
    const pixel = Math.floor(i / channels);
    return sample(pixel % width, Math.floor(pixel / width), i % channels);
  });
}

export const sampleAt = (image, x, y, c = 0) =>
  image.data[(y * image.width + x) * image.channels + c];

/** An image of one row. */
export const row = (data, format = {}) =>
  createImage({ width: data.length, height: 1, data, ...format });
