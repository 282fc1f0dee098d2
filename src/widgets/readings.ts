// The true values behind a picture, for the viewer's readouts.
import { numberText, shortNumber } from "../display/draw/numbers.js";
import type { Image } from "../image/image.js";
import type { Point } from "../roi/types.js";
import type { Profile } from "./scene.js";

const MOST_SAMPLES = 2000;

function samplesAt(image: Image, { x, y }: Point): number[] | undefined {
  const [column, row] = [Math.round(x), Math.round(y)];
  if (column < 0 || row < 0 || column >= image.width || row >= image.height) return undefined;
  const start = (row * image.width + column) * image.channels;
  return [...image.data.subarray(start, start + image.channels)];
}

// The shortest text that reads back as the same 32-bit float.
function sampleText(value: number): string {
  if (Number.isInteger(value) || !Number.isFinite(value)) return String(value);
  let digits = 1;
  while (Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  return String(Number(value.toPrecision(digits)));
}

/** A pixel's position and stored value, and its place in the world if that is known. */
export function readPixel(image: Image, at: Point): string {
  const samples = samplesAt(image, at);
  if (!samples) return "";
  const pixel = { x: Math.round(at.x), y: Math.round(at.y) };
  const name = image.channels === 3 ? image.kind : image.kind === "labels" ? "label" : "value";
  const text = `x ${pixel.x}, y ${pixel.y} · ${name} ${samples.map(sampleText).join(", ")}`;
  if (!image.calibration) return text;
  const { x, y } = image.calibration.toWorld(pixel);
  return `${text} · ${numberText(x)}, ${numberText(y)} ${image.calibration.unit}`;
}

function lengthText({ calibration }: Image, start: Point, end: Point): string {
  const between = (a: Point, b: Point) => shortNumber(Math.hypot(b.x - a.x, b.y - a.y));
  const pixels = `${between(start, end)} px`;
  if (!calibration) return pixels;
  const world = between(calibration.toWorld(start), calibration.toWorld(end));
  return `${pixels}, ${world} ${calibration.unit}`;
}

/** The pixels nearest to a line, from end to end. A very long line is sampled evenly. */
export function readProfile(image: Image, start: Point, end: Point): Profile {
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const steps = Math.min(
    MOST_SAMPLES,
    Math.max(1, Math.round(Math.max(Math.abs(dx), Math.abs(dy)))),
  );
  const pixels = Array.from({ length: steps + 1 }, (_, step) =>
    samplesAt(image, { x: start.x + (dx * step) / steps, y: start.y + (dy * step) / steps }),
  );
  const channels = Array.from({ length: image.channels }, (_, channel) =>
    pixels.map((samples) => samples?.[channel] ?? null),
  );
  return { channels, length: lengthText(image, start, end) };
}
