import { checkOptions } from "../../checks/check.js";
import { flag, listOf, number, oneOf } from "../../checks/rules.js";
import { counted, sizeText } from "../../checks/wording.js";
import { advance, angleOf, centroidOf, midpoint, xy } from "../../geometry/vectors.js";
import { type InWorld, inWorld } from "../../geometry/world.js";
import { type Area, type AreaOptions, areaRules, resolveArea } from "../../image/area.js";
import { worldAngle } from "../../image/calibration.js";
import { cropPixels } from "../../image/extract.js";
import type { Image } from "../../image/image.js";
import { atDepth, luminanceOf } from "../../image/luminance.js";
import { statisticsOf } from "../../measure/statistics.js";
import type { Mark } from "../../result/marks.js";
import type { Presentation } from "../../result/presentation.js";
import { resultList } from "../../result/result.js";
import type { Point, Region } from "../../roi/types.js";
import { type Corners, readableImage } from "../patch.js";
import { searchCodes, stretched } from "./search.js";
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
const MAX_SIDE = 65_535;

function checkSize({ bounds }: Area): void {
  const longer = Math.max(bounds.width, bounds.height);
  if (longer >= MIN_SIDE && longer <= MAX_SIDE && bounds.width * bounds.height <= 2 ** 28) return;
  throw new RangeError(
    `readBarcodes: the area is ${sizeText(bounds)} pixels; ` +
      (longer < MIN_SIDE
        ? `the smallest code needs ${MIN_SIDE} across, and an EAN-13 about 150`
        : `pass a roi of at most ${MAX_SIDE} a side and 268 megapixels`),
  );
}

// A copy, since the caller may reuse the image while we wait.
function grayOf(image: Image, { bounds }: Area): Image {
  const levels = luminanceOf("readBarcodes", cropPixels("readBarcodes", image, bounds));
  const gray = levels.depth === "u8" ? levels : stretched(levels);
  if (!image.alpha) return gray;
  // Generators often draw black bars on nothing, so what is transparent counts as paper.
  const alpha = atDepth("readBarcodes", cropPixels("readBarcodes", image.alpha, bounds), "f32");
  const opaque = statisticsOf(alpha).max || 1;
  for (let i = 0; i < gray.data.length; i++) {
    gray.data[i] = 255.5 - ((255 - (gray.data[i] ?? 0)) * (alpha.data[i] ?? 0)) / opaque;
  }
  return gray;
}

function covers({ runs }: Area, { x, y }: Point): boolean {
  for (let i = 0; i < runs.length; i += 3) {
    if (runs[i] === Math.round(y) && x + 0.5 >= (runs[i + 1] ?? 0) && x + 0.5 < (runs[i + 2] ?? 0))
      return true;
  }
  return false;
}

function placeOf(image: Image, corners: Corners): BarcodePlace & Pick<Barcode, "world"> {
  const [a, b, c, d] = corners;
  const [start, end, center] = [midpoint(a, d), midpoint(b, c), centroidOf(corners)];
  const place = { ...center, angle: angleOf({ start, end }), corners };
  const mapping = image.calibration;
  if (!mapping) return place;
  const toWorld = (point: Point): Point => xy(mapping.toWorld(point));
  const angle = worldAngle(mapping, toWorld(start), toWorld(end));
  const mapped = { ...toWorld(center), angle, corners: corners.map(toWorld) };
  return { ...place, world: inWorld(mapping, corners, mapped) };
}

/** Control characters as their printed symbols, so that a label cannot break a line or hide text. */
function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}]/gu, (c) =>
    c < " " ? String.fromCharCode(0x2400 + c.charCodeAt(0)) : "\ufffd",
  );
}

function present(image: Image, codes: readonly Barcode[], region?: Region): Presentation {
  const brief = ({ text }: Barcode): string =>
    printable(text.length > 40 ? `${text.slice(0, 39)}…` : text);
  const marks = codes.map((code, row): Mark => {
    return {
      type: "shape",
      shape: { type: "polygon", points: code.corners },
      label: brief(code),
      row,
    };
  });
  if (region) marks.unshift({ type: "shape", shape: region, role: "area" });
  const picture = { type: "picture", image, marks } as const;
  if (codes.length === 0) return { summary: "No codes", panels: [picture] };
  const columns = [
    { name: "text" },
    { name: "type" },
    { name: "confidence" },
    ...["x", "y"].map((name) => ({ name, unit: "px", digits: 0 })),
    { name: "angle", unit: "°", digits: 0 },
  ];
  const row = (i: number) => {
    const { text, type, confidence, x, y, angle } = codes[i] as Barcode;
    return [printable(text), type, confidence, x, y, angle];
  };
  return {
    summary: `${counted(codes.length, "code")}: ${codes.slice(0, 3).map(brief).join(", ")}${codes.length > 3 ? "…" : ""}`,
    panels: [picture, { type: "table", columns, length: codes.length, row }],
  };
}

/**
 * Reads every barcode and 2D code in a picture, at any angle, dark on light or light on dark. Bars
 * that a plain pass cannot read are straightened and sharpened, and count only if passes agree. The
 * surest code comes first. With a `roi`, a code counts if its centre is inside.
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
    minConfidence = 300,
  } = options;
  const area = resolveArea("readBarcodes", image, options);
  if (area.pixels > 0) checkSize(area);
  const ballot =
    area.pixels > 0 ? await searchCodes(grayOf(source, area), { types, fullAscii }) : undefined;
  const codes = (ballot?.claims ?? [])
    .filter(({ content }) => !checkDigit || passesOptionalCheck(content))
    .map((claim): Barcode => {
      const { text, type, identifier, bytes } = claim.content;
      const corners = claim.corners.map((corner) =>
        advance(corner, area.bounds),
      ) as unknown as Corners;
      const confidence = Math.round(1000 * (ballot?.support(claim) ?? 0));
      return {
        text,
        type,
        confidence,
        ...placeOf(image, corners),
        ...partsOf(claim.content, checkDigit),
        identifier,
        bytes,
      };
    })
    .filter((code) => code.confidence >= Math.max(minConfidence, 1) && covers(area, code))
    .sort((a, b) => b.confidence - a.confidence);
  return resultList(codes, (items) => present(image, items, area.region));
}
