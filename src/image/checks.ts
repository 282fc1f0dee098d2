import { check } from "../checks/check.js";
import { guard, integer, type Rule } from "../checks/rules.js";
import { either, sizeText } from "../checks/wording.js";
import { DEPTHS_OF_KIND, type Depth, type Kind, MAX_SIDE } from "./formats.js";
import { Image } from "./image.js";

/** Any image. */
export const anImage: Rule<Image> = guard("an Image", (value) => value instanceof Image);

/** The width or height of an image. */
export const side: Rule<number> = integer(1, MAX_SIDE);

/** The images that a function takes. */
export interface Accepted {
  /** The first is the one that the error suggests. @defaultValue every kind */
  readonly kinds?: readonly Kind[];
  /** @defaultValue every depth */
  readonly depths?: readonly Depth[];
  /** The argument's name. @defaultValue "image" */
  readonly name?: string;
}

function remedyForKind(name: string, image: Image, wanted: Kind): string {
  if (wanted === "binary") return `make one with threshold(${name}, { min, max })`;
  if (wanted === "labels") return "make one with label(binary)";
  if (wanted === "complex") return `make one with fft(${name})`;
  const conversion = `convert(${name}, { kind: "${wanted}" })`;
  const hasNoColor = (wanted === "rgb" || wanted === "hsl") && image.channels === 1;
  return hasNoColor ? `read it in colour, or use ${conversion}` : `use ${conversion}`;
}

/** Throws unless `image` is a usable image of an accepted format, naming the call that converts. */
export function checkImage(caller: string, image: Image, accepted: Accepted = {}): void {
  const { kinds, depths, name = "image" } = accepted;
  check(caller, name, image, anImage);
  if (image.data.length !== image.width * image.height * image.channels) {
    throw new TypeError(
      `${caller}: the pixels of ${name} are gone because its buffer was transferred; send a copy`,
    );
  }
  if (kinds?.[0] && !kinds.includes(image.kind)) {
    const remedy = remedyForKind(name, image, kinds[0]);
    throw new TypeError(`${caller}: ${name} must be ${either(kinds)}, got a ${image}; ${remedy}`);
  }
  if (depths && !depths.includes(image.depth)) {
    const depth = depths.includes("f32") ? "f32" : depths[0];
    throw new TypeError(
      `${caller}: ${name} must have depth ${either(depths)}, got a ${image}; ` +
        `use convert(${name}, { depth: "${depth}" })`,
    );
  }
}

/** Throws unless two images have one size, giving both. */
export function checkSameSize(caller: string, a: Image, b: Image, names = "the images"): void {
  if (a.width === b.width && a.height === b.height) return;
  throw new RangeError(
    `${caller}: ${names} differ in size, ${sizeText(a)} and ${sizeText(b)}; ` +
      "extract or resize one to fit",
  );
}

/** Throws unless an image of this kind can have this depth. */
export function checkFormat(caller: string, kind: Kind, depth: Depth): void {
  if (DEPTHS_OF_KIND[kind].includes(depth)) return;
  throw new TypeError(
    `${caller}: an image of kind ${kind} has depth ${either(DEPTHS_OF_KIND[kind])}, not ${depth}`,
  );
}

/** Throws unless `other` has the channels and depth of `image`, naming the call that converts it. */
export function checkSameFormat(caller: string, image: Image, other: Image): void {
  const sameMeaning = image.kind === other.kind || image.channels + other.channels === 2;
  if (sameMeaning && image.depth === other.depth) return;
  throw new TypeError(
    `${caller}: a ${other} does not fit a ${image}; ` +
      `convert it with { kind: "${image.kind}", depth: "${image.depth}" }`,
  );
}
