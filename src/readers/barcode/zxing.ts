// The one place that calls ZXing's reader.
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import type { ReadInputBarcodeFormat, ReadResult } from "zxing-wasm/reader";
import type { Pixels } from "../../native/pixels.js";
import type { Corners } from "../patch.js";
import { asWanted, type BarcodeContent, type BarcodeType, LINEAR_TYPES } from "./symbologies.js";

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

/** One of ZXing's programs from its own package. Left to itself it would ask a CDN. */
export async function wasmOf(part: "reader" | "writer"): Promise<{ wasmBinary: ArrayBuffer }> {
  const path = createRequire(import.meta.url).resolve(`zxing-wasm/${part}/zxing_${part}.wasm`);
  return { wasmBinary: new Uint8Array(await readFile(path)).buffer };
}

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

function sightingOf(found: ReadResult, { types }: Wanted): Sighting[] {
  const extra: { UPCE?: string; UEC?: number } = JSON.parse(found.extra || "{}");
  const type = TYPES.get(found.format) ?? TYPES.get(found.symbology);
  const [text, identifier] = [extra.UPCE ?? found.text, found.symbologyIdentifier];
  const content = type && asWanted({ type, text, identifier, bytes: [...found.bytes] }, types);
  if (!content) return [];
  const { topLeft, topRight, bottomRight, bottomLeft } = found.position;
  // UEC is the share of the error correction that was not needed.
  const lines = LINEAR_TYPES.includes(type) ? found.lineCount : 10 + 290 * (extra.UEC ?? 1) ** 2;
  return [{ content, corners: [topLeft, topRight, bottomRight, bottomLeft], lines }];
}

/** Searches a `u8` gray picture every way; or with `isStraight`, only along its rows. */
export async function decode(
  gray: Pixels,
  wanted: Wanted,
  isStraight = false,
): Promise<Sighting[]> {
  const formats = formatsOf(wanted);
  if (formats.length === 0) return [];
  loading ??= load();
  const { readBarcodes } = await loading;
  // A PGM is the only gray input that it takes.
  const header = Buffer.from(`P5 ${gray.width} ${gray.height} 255\n`);
  const straight = { tryRotate: false, tryInvert: false, tryDownscale: false, minLineCount: 1 };
  const found = await readBarcodes(Buffer.concat([header, gray.data as Uint8Array]), {
    formats,
    textMode: "Plain",
    ...(isStraight && { ...straight, binarizer: "FixedThreshold" }),
  });
  return found.filter(({ isValid }) => isValid).flatMap((one) => sightingOf(one, wanted));
}
