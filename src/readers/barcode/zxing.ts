// The one place that calls ZXing's reader.
import type { ReaderOptions, ReadInputBarcodeFormat, ReadResult } from "zxing-wasm/reader";
import type { Pixels } from "../../native/pixels.js";
import { wasmOf } from "../../native/zxing.js";
import type { Corners } from "../patch.js";
import { asWanted, type BarcodeContent, type BarcodeType, isLinear } from "./symbologies.js";

/** What to look for. */
export interface Wanted {
  readonly types: readonly BarcodeType[];
  readonly fullAscii: boolean;
}

/** A code that one pass saw. */
export interface Sighting {
  readonly content: BarcodeContent;
  readonly corners: Corners;
  /** How many scan lines read it. Error correction makes a 2D code count as many. */
  readonly lines: number;
  /** 1 for dark bars, and -1 for light ones. */
  readonly polarity: number;
}

/** ZXing's name for each type that it knows. */
export const ZXING_FORMATS = {
  codabar: "Codabar",
  code39: "Code39",
  code93: "Code93",
  code128: "Code128",
  ean8: "EAN8",
  ean13: "EAN13",
  upcA: "UPCA",
  upcE: "UPCE",
  itf: "ITF",
  qr: "QRCode",
  dataMatrix: "DataMatrix",
  pdf417: "PDF417",
  aztec: "AztecCode",
} as const;

async function load(): Promise<typeof import("zxing-wasm/reader")> {
  const [zxing, overrides] = await Promise.all([import("zxing-wasm/reader"), wasmOf("reader")]);
  await zxing.prepareZXingModule({ overrides, fireImmediately: true });
  return zxing;
}

let loading: ReturnType<typeof load> | undefined;

function formatsOf({ types, fullAscii }: Wanted): ReadInputBarcodeFormat[] {
  return types.flatMap((type): ReadInputBarcodeFormat[] => {
    if (type === "code39") return fullAscii ? ["Code39Std", "Code39Ext"] : ["Code39Std"];
    return type === "msi" ? [] : [ZXING_FORMATS[type]];
  });
}

const TYPES = new Map<string, BarcodeType>([
  ...Object.entries(ZXING_FORMATS).map(([type, format]) => [format, type as BarcodeType] as const),
  ["Aztec", "aztec"],
]);

const MATRIX_LINES = { spent: 2, least: 10, most: 300 };

/** The scan lines that a 2D code counts as, by the share of its error correction that was not needed. */
function linesWorth(type: BarcodeType, unused: number): number {
  const { spent, least, most } = MATRIX_LINES;
  // A PDF417 with missing rows or columns can spend all of it on those, and then nothing checks the rest.
  if (type === "pdf417" && unused === 0) return spent;
  return least + (most - least) * unused ** 2;
}

function sightingOf(found: ReadResult, { types }: Wanted): Sighting[] {
  const extra: { UPCE?: string; UEC?: number } = JSON.parse(found.extra || "{}");
  const type = TYPES.get(found.format) ?? TYPES.get(found.symbology);
  const text = extra.UPCE ?? found.text;
  const identifier = found.symbologyIdentifier;
  const { sequenceIndex: index, sequenceSize: count } = found;
  const part = index >= 0 && count !== 1 ? { part: { index, ...(count > 0 && { count }) } } : {};
  const content =
    type && asWanted({ type, text, identifier, bytes: [...found.bytes], ...part }, types);
  if (!content) return [];
  const { topLeft, topRight, bottomRight, bottomLeft } = found.position;
  const lines = isLinear(type) ? found.lineCount : linesWorth(type, extra.UEC ?? 1);
  return [
    {
      content,
      corners: [topLeft, topRight, bottomRight, bottomLeft],
      lines,
      polarity: found.isInverted ? -1 : 1,
    },
  ];
}

const ALONG_ROWS: ReaderOptions = {
  tryRotate: false,
  tryInvert: false,
  tryDownscale: false,
  minLineCount: 1,
  binarizer: "FixedThreshold",
};

async function run({ width, height, data }: Pixels, options: ReaderOptions): Promise<ReadResult[]> {
  loading ??= load();
  const { readBarcodes } = await loading;
  // A PGM is the only gray input that it takes.
  const header = new TextEncoder().encode(`P5 ${width} ${height} 255\n`);
  const pgm = new Uint8Array(header.length + data.length);
  pgm.set(header);
  pgm.set(data, header.length);
  const found = await readBarcodes(pgm, { textMode: "Plain", maxNumberOfSymbols: 0, ...options });
  return found.filter(({ isValid }) => isValid);
}

/** Searches a `u8` gray picture every way; or with `isStraight`, only along its rows. */
export async function decode(
  gray: Pixels,
  wanted: Wanted,
  isStraight = false,
): Promise<Sighting[]> {
  const formats = formatsOf(wanted);
  if (formats.length === 0) return [];
  const found = await run(gray, { formats, ...(isStraight && ALONG_ROWS) });
  return found.flatMap((one) => sightingOf(one, wanted));
}

/** The add-ons that follow an EAN or UPC on the rows of a picture, and how many rows read each. */
export async function decodeAddOns(gray: Pixels): Promise<{ digits: string; lines: number }[]> {
  const found = await run(gray, { ...ALONG_ROWS, formats: ["EANUPC"], eanAddOnSymbol: "Require" });
  return found.flatMap(({ extra, lineCount }) => {
    const { EanAddOn: digits }: { EanAddOn?: string } = JSON.parse(extra || "{}");
    return digits ? [{ digits, lines: lineCount }] : [];
  });
}
