import { checkOptions } from "../../checks/check.js";
import { text as aText, number, oneOf } from "../../checks/rules.js";
import { quote } from "../../checks/wording.js";
import { wasmOf } from "../../native/zxing.js";
import { luhnDigit, msiWidths } from "../../readers/barcode/msi.js";
import {
  BARCODE_TYPES,
  type BarcodeType,
  LINEAR_TYPES,
} from "../../readers/barcode/symbologies.js";
import { ZXING_FORMATS } from "../../readers/barcode/zxing.js";
import type { Point } from "../../roi/types.js";
import { type InstrumentScene, Sheet, type ShotOptions, shotRules } from "./sheet.js";

/** The options of `simulate.barcode`. */
export interface BarcodeSceneOptions extends ShotOptions {
  /** @defaultValue "code128" */
  readonly type?: BarcodeType;
  /** As `readBarcodes` gives it, so with the check digit of EAN, UPC and MSI. @defaultValue a sample */
  readonly text?: string;
  /** The narrowest bar's width in pixels, 0.5 to 100. @defaultValue as large as fits at any angle */
  readonly module?: number;
  /** Against the label. @defaultValue "dark" */
  readonly bars?: "dark" | "bright";
}

/** What a simulated label holds, and where. */
export interface BarcodeTruth {
  readonly type: BarcodeType;
  readonly text: string;
  /** Top-left, top-right, bottom-right and bottom-left of the code, in pixels. */
  readonly corners: readonly Point[];
}

const SAMPLES: Partial<Record<BarcodeType, string>> = {
  codabar: "A40156B",
  ean8: "20123451",
  ean13: "2012345678903",
  upcA: "412345678903",
  upcE: "04252614",
  itf: "12345670",
  msi: "12345674",
};

const FORMS: Partial<Record<BarcodeType, RegExp>> = {
  codabar: /^[A-D].*[A-D]$/,
  code39: /^[^a-z]*$/,
  ean8: /^\d{8}$/,
  ean13: /^\d{13}$/,
  upcA: /^\d{12}$/,
  upcE: /^[01]\d{7}$/,
  itf: /^(\d\d)+$/,
  msi: /^\d{3,60}$/,
};

async function loadWriter(): Promise<typeof import("zxing-wasm/writer")> {
  const [zxing, overrides] = await Promise.all([import("zxing-wasm/writer"), wasmOf("writer")]);
  await zxing.prepareZXingModule({ overrides, fireImmediately: true });
  return zxing;
}

let loading: ReturnType<typeof loadWriter> | undefined;

/** Rows of modules, as "1" for a bar and "0" for a space. */
async function modulesOf(type: BarcodeType, text: string): Promise<string[]> {
  const refuse = (reason: string): RangeError =>
    new RangeError(`simulate.barcode: ${type} cannot hold ${quote(text)}: ${reason}`);
  if (FORMS[type]?.test(text) === false)
    throw refuse(`write it like "${SAMPLES[type] ?? "LOT 4711"}"`);
  if (type === "msi") {
    const digit = String(luhnDigit(text.slice(0, -1)));
    if (!text.endsWith(digit)) throw refuse(`its check digit has to be ${digit}`);
    return [
      msiWidths(text)
        .map((width, i) => (i % 2 ? "0" : "1").repeat(width))
        .join(""),
    ];
  }
  loading ??= loadWriter();
  const options = { format: ZXING_FORMATS[type], addQuietZones: false };
  const { error, symbol } = await (await loading).writeBarcode(text, options);
  if (error) throw refuse(error);
  const rowAt = (y: number): string =>
    Array.from(symbol.data.subarray(y * symbol.width, (y + 1) * symbol.width), (level) =>
      level ? "0" : "1",
    ).join("");
  return Array.from({ length: LINEAR_TYPES.includes(type) ? 1 : symbol.height }, (_, y) =>
    rowAt(y),
  );
}

/**
 * Photographs a label with one code.
 *
 * @example
 * const { image, truth } = await simulate.barcode({ type: "ean13", angle: 30, blur: 1.5 });
 */
export async function barcode(
  options: BarcodeSceneOptions = {},
): Promise<InstrumentScene<BarcodeTruth>> {
  checkOptions("simulate.barcode", options, {
    type: oneOf(BARCODE_TYPES),
    text: aText,
    module: number(0.5, 100),
    bars: oneOf(["dark", "bright"]),
    ...shotRules,
  });
  const { type = "code128", text = SAMPLES[type] ?? "LOT 4711", bars = "dark" } = options;
  const rows = await modulesOf(type, text);
  const columns = rows[0]?.length ?? 0;
  const isStacked = type === "pdf417" && new Set(rows).size === rows.length;
  const rowHeight = rows.length === 1 ? 0.4 * columns : isStacked ? 3 : 1;
  const [across, down] = [columns, rows.length * rowHeight];
  const quiet = rows.length === 1 ? 12 : 4;
  const [ink, paper] = bars === "bright" ? [[225], [35]] : [[35], [225]];
  const sheet = new Sheet(options, [130]);
  const {
    module = (0.97 * Math.min(sheet.width, sheet.height)) /
      Math.hypot(across + 2 * quiet, down + 2 * quiet),
  } = options;
  const box = (
    left: number,
    top: number,
    right: number,
    bottom: number,
    paint?: number[],
  ): Point[] =>
    sheet.box(
      module * (left - across / 2),
      module * (top - down / 2),
      module * (right - across / 2),
      module * (bottom - down / 2),
      paint,
    );
  box(-quiet, -quiet, across + quiet, down + quiet, paper);
  rows.forEach((row, y) => {
    for (const { 0: run, index: x } of row.matchAll(/1+/g)) {
      box(x, y * rowHeight, x + run.length, (y + 1) * rowHeight, ink);
    }
  });
  return sheet.shoot({ type, text, corners: box(0, 0, across, down) }, `Simulated ${type} label`);
}
