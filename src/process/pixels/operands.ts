import { check } from "../../checks/check.js";
import { anyOf } from "../../checks/rules.js";
import { type Accepted, anImage, checkImage, checkSameSize } from "../../image/checks.js";
import { convert } from "../../image/convert.js";
import type { Depth, Kind } from "../../image/formats.js";
import { Image, withParts } from "../../image/image.js";
import { aPixelValue, type PixelValue, samplesOf } from "../../image/value.js";

/** The second operand: an image of the same size, a number, or a number for each channel. */
export type Operand = Image | PixelValue;

/** Two operands with as many channels, and the format that holds them both. */
export interface Operands {
  readonly a: Image;
  readonly b: Image | Float64Array;
  readonly kind: Kind;
  readonly depth: Depth;
}

const anOperand = anyOf(anImage, aPixelValue);

function widerDepth(a: Depth, b: Depth): Depth {
  if (a === b || b === "u8") return a;
  if (a === "u8") return b;
  return a.startsWith("u") && b.startsWith("u") ? "u32" : "f32";
}

function commonKind(caller: string, a: Image, b: Image): Kind {
  if (a.kind === b.kind) return a.kind;
  const [few, many] = a.channels <= b.channels ? [a, b] : [b, a];
  if (many.channels === 1) return "gray";
  if (few.channels === 1 && many.kind !== "hsl") return many.kind;
  throw new TypeError(`${caller}: cannot combine a ${a} with a ${b}; convert both to one kind`);
}

/** Checks both operands. A one-channel image beside colour or complex numbers takes their kind. */
export function operandsOf(caller: string, a: Image, b: Operand, accepted: Accepted): Operands {
  checkImage(caller, a, { ...accepted, name: "a" });
  if (!(b instanceof Image)) {
    check(caller, "b", b, anOperand);
    const constant = Float64Array.from(samplesOf(caller, "b", a, b));
    if (a.depth !== "f32" && constant.some(Number.isNaN)) {
      throw new RangeError(
        `${caller}: b is NaN, which a ${a} cannot hold; check how it was computed`,
      );
    }
    return { a, b: constant, kind: a.kind, depth: a.depth };
  }
  checkImage(caller, b, { ...accepted, name: "b" });
  checkSameSize(caller, a, b);
  const kind = commonKind(caller, a, b);
  const channels = Math.max(a.channels, b.channels);
  const widen = (image: Image): Image => {
    if (image.channels === channels) return image;
    return convert(image, image.depth === "u32" ? { kind, depth: "f32" } : { kind });
  };
  const [left, right] = [widen(a), widen(b)];
  // The other image may have content where this one has only fill.
  const first = a.footprint === b.footprint ? left : withParts(left, { footprint: undefined });
  return { a: first, b: right, kind, depth: widerDepth(left.depth, right.depth) };
}
