import { guard, type Rule } from "../checks/rules.js";
import { quote } from "../checks/wording.js";
import { ARRAY_TYPES, VALUE_RANGES } from "./formats.js";
import { type Image, imageFrom } from "./image.js";

/** One pixel: a number, or one for each channel. A number on a colour image means that gray. */
export type PixelValue = number | readonly number[];

/** A number or a short list of them. NaN passes, because a float image can hold it. */
export const aPixelValue: Rule<PixelValue> = guard(
  "a number, or one for each channel such as [255, 0, 0]",
  (value) => [value].flat().every((sample) => typeof sample === "number"),
);

function spread({ kind, channels }: Image, value: number): readonly number[] {
  if (kind === "hsl") return [0, 0, value];
  return kind === "complex" ? [value, 0] : Array(channels).fill(value);
}

/** A pixel value as a number for each channel of `like`. */
export function samplesOf(
  caller: string,
  name: string,
  like: Image,
  value: PixelValue,
): readonly number[] {
  const samples = typeof value === "number" ? spread(like, value) : value;
  if (samples.length === like.channels) return samples;
  const wanted = like.channels === 1 ? "a number" : `a number or a list of ${like.channels}`;
  throw new RangeError(`${caller}: ${name} must be ${wanted} for a ${like}, got ${quote(value)}`);
}

/** A 1x1 image in the format of `like`. Throws unless it can hold `value` exactly. */
export function pixelOf(caller: string, name: string, like: Image, value: PixelValue = 0): Image {
  const samples = samplesOf(caller, name, like, value);
  const [min, max] = VALUE_RANGES[like.depth];
  const fits = (sample: number): boolean =>
    Number.isInteger(sample) && sample >= min && sample <= max;
  if (like.depth !== "f32" && !samples.every(fits)) {
    throw new RangeError(
      `${caller}: ${name} must be an integer from ${min} to ${max} for a ${like}, got ${quote(value)}`,
    );
  }
  const data = new ARRAY_TYPES[like.depth](like.channels);
  data.set(samples);
  return imageFrom({ width: 1, height: 1, kind: like.kind, data });
}
