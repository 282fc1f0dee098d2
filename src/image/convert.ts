import { checkOptions } from "../checks/check.js";
import { integer, oneOf } from "../checks/rules.js";
import { colorKernels } from "../native/color.js";
import { imageKernels } from "../native/image.js";
import { thresholdKernels } from "../native/threshold.js";
import { anImage, checkFormat, checkImage } from "./checks.js";
import { CHANNELS, DEPTHS, DEPTHS_OF_KIND, type Depth, KINDS, type Kind } from "./formats.js";
import type { Image } from "./image.js";
import { allocateImage, apartFrom, type IntoOptions, outputImage } from "./output.js";

/** The format to convert to. */
export interface ConvertOptions extends IntoOptions {
  /** @defaultValue the image's own */
  readonly kind?: Kind;
  /** @defaultValue the image's own, if the new kind can have it */
  readonly depth?: Depth;
  /** Bits to shift right by, 0 to 31: 4 brings 12-bit values into 8 bits. @defaultValue 0 */
  readonly shift?: number;
}

const rules = { kind: oneOf(KINDS), depth: oneOf(DEPTHS), shift: integer(0, 31), into: anImage };

/** One stage of a conversion: the format that it gives, and how it writes that. */
interface Stage {
  readonly kind: Kind;
  readonly depth: Depth;
  readonly write: (source: Image, target: Image) => void;
}

function toGray({ kind, depth }: Image): Stage {
  const stage = { kind: "gray", depth } as const;
  if (kind === "rgb") return { ...stage, write: imageKernels.luminance };
  if (kind === "complex") return { ...stage, write: imageKernels.magnitudeOfPairs };
  return { ...stage, write: (hsl, gray) => imageKernels.takeChannel(hsl, 2, gray) };
}

function spreadGray(gray: Image, target: Image): void {
  const rest = target.kind === "rgb" ? gray : allocateImage("convert", gray);
  if (rest !== gray) rest.data.fill(0);
  const planes = target.kind === "complex" ? [gray, rest] : [rest, rest, gray];
  imageKernels.interleavePlanes(planes, target);
}

function markNonZero(gray: Image, binary: Image): void {
  const smallest = 2 ** -149;
  const ranges = Float64Array.of(smallest, Infinity, 1, -Infinity, -smallest, 1);
  thresholdKernels.thresholdRanges(gray, binary, ranges);
}

function toHsl(rgb: Image, hsl: Image): void {
  colorKernels.rgbToHueSpace(rgb, hsl, "hsl", 0);
}

function fromHsl(hsl: Image, rgb: Image): void {
  colorKernels.hueSpaceToRgb(hsl, rgb, "hsl", 0);
}

/** Channels are dropped before the depth changes and added after, which loses least. */
function planStages(image: Image, kind: Kind, depth: Depth, shift: number): Stage[] {
  const stages: Stage[] = [];
  const staysColor = image.channels === 3 && CHANNELS[kind] === 3;
  if (staysColor && image.kind === "hsl" && kind === "rgb") {
    stages.push({ kind, depth: "u8", write: fromHsl });
  } else if (!staysColor && image.channels > 1 && kind !== image.kind) stages.push(toGray(image));

  const between = (stages.at(-1) ?? image).kind;
  const castDepth = kind === "binary" ? image.depth : depth;
  if (shift > 0) {
    const write: Stage["write"] = (from, to) => imageKernels.shiftDepth(from, to, shift);
    stages.push({ kind: between, depth: castDepth, write });
  } else if (castDepth !== image.depth) {
    stages.push({ kind: between, depth: castDepth, write: imageKernels.castDepth });
  }

  if (kind === "binary") stages.push({ kind, depth, write: markNonZero });
  else if (between === "rgb" && kind === "hsl") stages.push({ kind, depth, write: toHsl });
  else if (CHANNELS[between] < CHANNELS[kind]) stages.push({ kind, depth, write: spreadGray });
  return stages;
}

/**
 * Changes an image's kind or depth. Values are never rescaled: they are rounded and saturated.
 * Colour gives its luminance as gray, complex its magnitude, and any non-zero pixel is 1 in binary.
 *
 * @example
 * convert(photo, { kind: "gray" });
 * convert(twelveBit, { depth: "u8", shift: 4 });
 */
export function convert(image: Image, options: ConvertOptions = {}): Image {
  checkImage("convert", image);
  checkOptions("convert", options, rules);
  const { kind = image.kind, shift = 0, into } = options;
  const depths = DEPTHS_OF_KIND[kind];
  const { depth = depths.includes(image.depth) ? image.depth : depths[0] } = options;
  const isWidenedMask = image.kind === "binary" && options.kind === undefined && depth !== "u8";
  if (isWidenedMask) return convert(image, { ...options, kind: "gray" });
  checkFormat("convert", kind, depth);
  if (kind === "hsl" && image.depth !== "u8" && !options.depth && options.shift === undefined) {
    throw new TypeError(
      `convert: hsl has 8 bits, which a ${image} may overflow; pass shift, such as 8 for ` +
        '16-bit values, or depth: "u8" to clip them',
    );
  }
  const layout = kind === "complex" ? image.layout : undefined;
  const target = outputImage("convert", { ...image, kind, depth, layout }, into);
  const stages = planStages(image, kind, depth, shift);
  const { write = imageKernels.castDepth } = stages.pop() ?? {};
  let source = apartFrom(image, target);
  for (const stage of stages) {
    const next = allocateImage("convert", { ...source, kind: stage.kind, depth: stage.depth });
    stage.write(source, next);
    source = next;
  }
  write(source, target);
  return target;
}
