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

/** The least and the greatest of some consecutive samples of one channel, in the order they came. */
class Stretch {
  low = Infinity;
  high = -Infinity;
  #isRising = true;

  add(value: number): void {
    if (value < this.low) [this.low, this.#isRising] = [value, false];
    if (value > this.high) [this.high, this.#isRising] = [value, true];
  }

  get ends(): (number | null)[] {
    if (this.low > this.high) return [null, null];
    return this.#isRising ? [this.low, this.high] : [this.high, this.low];
  }
}

/** The first and last of a line's steps that may fall on a side of the image. */
function stepsWithin(from: number, move: number, steps: number, size: number): [number, number] {
  if (move === 0) return from > -1 && from < size ? [0, steps] : [1, 0];
  const [enters, leaves] = [((-1 - from) * steps) / move, ((size - from) * steps) / move];
  return [Math.floor(Math.min(enters, leaves)), Math.ceil(Math.max(enters, leaves))];
}

function spanText(image: Image, whole: Stretch, isCut: boolean, notFinite: number): string {
  const text = image.depth === "f32" ? sampleText : String;
  const hasValues = whole.low <= whole.high;
  if (!hasValues && notFinite === 0) return "off the image";
  return [
    ...(hasValues ? [`from ${text(whole.low)} to ${text(whole.high)}`] : []),
    ...(notFinite > 0 ? [`${notFinite} NaN or infinite`] : []),
    ...(isCut ? ["partly off the image"] : []),
  ].join(", ");
}

/**
 * The pixels nearest to a line, from end to end. All are read. Of a long line each stretch gives its
 * two extremes, so that the chart loses no peak.
 */
export function readProfile(image: Image, start: Point, end: Point): Profile {
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const steps = Math.max(1, Math.ceil(Math.max(Math.abs(dx), Math.abs(dy))));
  const isLong = steps > MOST_SAMPLES;
  const count = isLong ? MOST_SAMPLES / 2 : steps + 1;
  const channels = Array.from({ length: image.channels }, () =>
    Array.from({ length: count }, () => new Stretch()),
  );
  const [firstAcross, lastAcross] = stepsWithin(start.x, dx, steps, image.width);
  const [firstDown, lastDown] = stepsWithin(start.y, dy, steps, image.height);
  const last = Math.min(steps, lastAcross, lastDown);
  const whole = new Stretch();
  let read = 0;
  let notFinite = 0;
  for (let step = Math.max(0, firstAcross, firstDown); step <= last; step++) {
    const at = { x: start.x + (dx * step) / steps, y: start.y + (dy * step) / steps };
    const samples = samplesAt(image, at);
    if (!samples) continue;
    read++;
    if (!samples.every(Number.isFinite)) notFinite++;
    for (const [channel, value] of samples.entries()) {
      if (!Number.isFinite(value)) continue;
      whole.add(value);
      channels[channel]?.[Math.floor((step * count) / (steps + 1))]?.add(value);
    }
  }
  return {
    channels: channels.map((all) => all.flatMap(({ ends }) => ends.slice(0, isLong ? 2 : 1))),
    length: lengthText(image, start, end),
    span: spanText(image, whole, read <= steps, notFinite),
  };
}
