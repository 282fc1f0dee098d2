import { at } from "../../checks/at.js";
import { checkOptions } from "../../checks/check.js";
import { flag, listOf, number, oneOf } from "../../checks/rules.js";
import { sizeText } from "../../checks/wording.js";
import { angleOf, centroidOf, midpoint, xy } from "../../geometry/vectors.js";
import { type InWorld, inWorld } from "../../geometry/world.js";
import { notice } from "../../host/notice.js";
import { type Area, type AreaOptions, areaRules, resolveArea } from "../../image/area.js";
import { worldAngle } from "../../image/calibration.js";
import type { Image } from "../../image/image.js";
import { resultList } from "../../result/result.js";
import { cornersOf } from "../../roi/outline.js";
import type { Point } from "../../roi/types.js";
import { DEFAULT_MIN_CONFIDENCE } from "../confidence.js";
import { type Corners, readableImage } from "../patch.js";
import type { Wholeness } from "./ends.js";
import { type LeftOut, presentCodes } from "./present.js";
import { type Reading, readBounds } from "./readings.js";
import { fitsDecoder, MAX_SIDE } from "./scene.js";
import {
  BARCODE_TYPES,
  type BarcodeContent,
  type BarcodeParts,
  type BarcodeType,
  partsOf,
  passesOptionalCheck,
} from "./symbologies.js";

/** Which codes to read, and where. */
export interface ReadBarcodesOptions extends AreaOptions {
  /** Naming only those that can occur is faster and safer. @defaultValue every type */
  readonly types?: readonly BarcodeType[];
  /** Codabar, Code 39 and ITF have to end in their optional check character. @defaultValue false */
  readonly checkDigit?: boolean;
  /** Reads pairs such as "+A" in Code 39 as one character, where all of them fit. @defaultValue true */
  readonly fullAscii?: boolean;
  /** From 0 to 1000. A reading below it is left out. @defaultValue 300 */
  readonly minConfidence?: number;
}

/** Where a code lies. `x, y` is its centre. */
export interface BarcodePlace extends Point {
  /** The direction in which it reads, in degrees counter-clockwise on screen. */
  readonly angle: number;
  /** Of the part that was read: top-left, top-right, bottom-right, bottom-left, seen upright. */
  readonly corners: readonly Point[];
}

/** A code that was read. */
export interface Barcode extends BarcodeContent, BarcodeParts, BarcodePlace {
  /** From 0 to 1000. It rises with the scan lines that agree, and falls with those that differ. */
  readonly confidence: number;
  /** The two or five digits that follow an EAN or UPC, if all of them were read. Not part of `text`. */
  readonly addOn?: string;
  /**
   * Set if it ends so near the picture's edge that it could be part of a longer code. `confidence` is
   * then at most 400 if the picture looks cropped to the code, and otherwise at most 100.
   */
  readonly atEdge?: boolean;
  /** Its place on a calibrated image. */
  readonly world?: InWorld<BarcodePlace>;
}

const rules = {
  ...areaRules,
  types: listOf(oneOf(BARCODE_TYPES), 1),
  checkDigit: flag,
  fullAscii: flag,
  minConfidence: number(0, 1000),
};

// The smallest Data Matrix has ten modules a side, and a quiet zone.
const MIN_SIDE = 12;

function checkSize({ bounds }: Area): void {
  const longer = Math.max(bounds.width, bounds.height);
  if (longer >= MIN_SIDE && fitsDecoder(bounds)) return;
  throw new RangeError(
    `readBarcodes: the area is ${sizeText(bounds)} pixels; ` +
      (longer < MIN_SIDE
        ? `the smallest code needs ${MIN_SIDE} across, and an EAN-13 about 150`
        : `pass a roi of at most ${MAX_SIDE} a side and 268 megapixels`),
  );
}

function covers({ runs }: Area, { x, y }: Point): boolean {
  const row = Math.round(y);
  const column = Math.round(x);
  for (let i = 0; i < runs.length; i += 3) {
    if (runs[i] === row && column >= at(runs, i + 1) && column < at(runs, i + 2)) return true;
  }
  return false;
}

function placeOf(image: Image, corners: Corners): BarcodePlace & Pick<Barcode, "world"> {
  const [a, b, c, d] = corners;
  const start = midpoint(a, d);
  const end = midpoint(b, c);
  const center = centroidOf(corners);
  const place = { ...center, angle: angleOf({ start, end }), corners };
  const mapping = image.calibration;
  if (!mapping) return place;
  const toWorld = (point: Point): Point => xy(mapping.toWorld(point));
  const angle = worldAngle(mapping, toWorld(start), toWorld(end));
  const mapped = { ...toWorld(center), angle, corners: corners.map(toWorld) };
  return { ...place, world: inWorld(mapping, corners, mapped) };
}

// A cropped reading passes the default `minConfidence`, and a doubtful one does not.
const MOST_CONFIDENCE: Readonly<Record<Wholeness, number>> = {
  whole: 1000,
  cropped: 400,
  doubtful: 100,
  cut: 0,
};

function barcodeOf(image: Image, reading: Reading, checkDigit: boolean): Barcode {
  const { content, corners, support, wholeness, addOn } = reading;
  const { text, type, identifier, bytes, part } = content;
  return {
    text,
    type,
    confidence: Math.min(Math.round(1000 * support), MOST_CONFIDENCE[wholeness]),
    ...placeOf(image, corners),
    ...partsOf(content, checkDigit),
    identifier,
    bytes,
    ...(addOn && { addOn }),
    ...(part && { part }),
    ...(wholeness !== "whole" && { atEdge: true }),
  };
}

function reasonToLeaveOut(
  code: Barcode,
  checkDigit: boolean,
  minConfidence: number,
): string | undefined {
  const isSure = code.confidence >= Math.max(minConfidence, 1);
  if (!isSure) return code.atEdge ? "cut off" : "unsure";
  return checkDigit && !passesOptionalCheck(code) ? "wrong check digit" : undefined;
}

function giveNotices(seen: readonly Barcode[], minConfidence: number, skipped: number): void {
  for (const { type, atEdge, confidence } of seen) {
    if (!atEdge || confidence === 0) continue;
    const outcome =
      confidence < minConfidence
        ? `It is left out; minConfidence: ${confidence} keeps it`
        : "It is marked atEdge; minConfidence: 500 leaves it out";
    notice(
      `readBarcodes: a code of type ${type} ends at the picture's edge, so it may be part of a ` +
        `longer one. ${outcome}. Leave room for its quiet zones.`,
      `readBarcodes: at the edge, ${confidence < minConfidence}`,
    );
  }
  if (skipped === 0) return;
  notice(
    `readBarcodes: the picture has so many stripes that ${skipped} of their patches ` +
      "got only a plain pass, and a code there may be missed. Pass a roi.",
    "readBarcodes: skipped",
  );
}

/**
 * Reads every barcode and 2D code in a picture, at any angle, dark on light or light on dark. Bars
 * that a plain pass cannot read are straightened and sharpened, and count only if passes agree. The
 * surest code comes first. With a `roi`, a code counts if its centre is inside. A code that the
 * picture's edge cuts is left out.
 *
 * @example
 * const [label] = await readBarcodes(image, { types: ["code128"] });
 */
export async function readBarcodes(
  image: Image,
  options: ReadBarcodesOptions = {},
): Promise<Barcode[]> {
  const source = readableImage("readBarcodes", image);
  checkOptions("readBarcodes", options, rules);
  const {
    types = BARCODE_TYPES,
    checkDigit = false,
    fullAscii = true,
    minConfidence = DEFAULT_MIN_CONFIDENCE,
  } = options;
  const area = resolveArea("readBarcodes", image, options);
  if (area.pixels > 0) checkSize(area);
  const { readings, skipped } =
    area.pixels > 0
      ? await readBounds(source, area.bounds, { types, fullAscii })
      : { readings: [], skipped: [] };
  const seen = readings
    .map((reading) => barcodeOf(image, reading, checkDigit))
    .filter((code) => covers(area, code))
    .sort((a, b) => b.confidence - a.confidence);
  const unscanned = skipped.filter((box) => covers(area, box));
  giveNotices(seen, minConfidence, unscanned.length);
  const codes: Barcode[] = [];
  const leftOut = unscanned.map(
    (box): LeftOut => ({ reason: "not scanned", corners: cornersOf(box) }),
  );
  for (const code of seen) {
    const reason = reasonToLeaveOut(code, checkDigit, minConfidence);
    if (reason) leftOut.push({ reason, corners: code.corners });
    else codes.push(code);
  }
  return resultList(codes, (items) => presentCodes(image, items, leftOut, area.region));
}
