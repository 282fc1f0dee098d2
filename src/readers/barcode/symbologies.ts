// What each type of code holds beside its data.

/** The codes that are read. `itf` is Interleaved 2 of 5. */
export type BarcodeType =
  | "codabar"
  | "code39"
  | "code93"
  | "code128"
  | "ean8"
  | "ean13"
  | "upcA"
  | "upcE"
  | "itf"
  | "msi"
  | "qr"
  | "dataMatrix"
  | "pdf417"
  | "aztec";

/** The types whose data lies on one line. */
export const LINEAR_TYPES: readonly BarcodeType[] = [
  "codabar",
  "code39",
  "code93",
  "code128",
  "ean8",
  "ean13",
  "upcA",
  "upcE",
  "itf",
  "msi",
];

/** Whether a type's data lies on one line. */
export const isLinear = (type: BarcodeType): boolean => LINEAR_TYPES.includes(type);

/** Every type. */
export const BARCODE_TYPES: readonly BarcodeType[] = [
  ...LINEAR_TYPES,
  "qr",
  "dataMatrix",
  "pdf417",
  "aztec",
];

/** What a decoder makes of a code. */
export interface BarcodeContent {
  /** The symbology. An EAN-13 that starts with 0 is `upcA`, unless `types` rules that out. */
  readonly type: BarcodeType;
  /** All of it as printed, with the check digit of EAN, UPC and MSI, and Codabar's end letters. */
  readonly text: string;
  /** The AIM identifier, such as "]C1" for GS1-128. */
  readonly identifier: string;
  /** The content before any character set is applied. */
  readonly bytes: readonly number[];
  /**
   * Set if a 2D code says that it holds only one part of a message ("structured append"). `index`
   * counts from 0, and a PDF417 may leave out `count`.
   */
  readonly part?: { readonly index: number; readonly count?: number };
}

/** Whether two readings say the same. */
export function isSameContent(a: BarcodeContent, b: BarcodeContent): boolean {
  return a.type === b.type && a.text === b.text && a.part?.index === b.part?.index;
}

/** The bytes of a text of digits. */
export const bytesOf = (text: string): number[] => [...new TextEncoder().encode(text)];

/** A code on a scan line, and the positions at which it starts and ends. */
export interface LineHit {
  readonly content: BarcodeContent;
  readonly start: number;
  readonly end: number;
}

/** The content as the type that was asked for, if any. A UPC-A is an EAN-13 that starts with 0. */
export function asWanted(
  content: BarcodeContent,
  types: readonly BarcodeType[],
): BarcodeContent | undefined {
  let { type, text, bytes } = content;
  if (type === "ean13" || type === "upcA") {
    const digits = text.padStart(13, "0");
    const isUpc = digits.startsWith("0") && types.includes("upcA");
    [type, text] = isUpc ? ["upcA", digits.slice(1)] : ["ean13", digits];
  }
  if (type.startsWith("upc") || type === "ean13") bytes = bytesOf(text);
  return types.includes(type) ? { ...content, type, text, bytes } : undefined;
}

/** A code's text, taken apart as IMAQ Vision does. */
export interface BarcodeParts {
  /** `text` without end letters, or a check character that is known to be one. */
  readonly data: string;
  /** Codabar's start and stop, Code 128's FNC, EAN's first two digits or UPC's system digit. */
  readonly special: readonly string[];
}

const CODABAR = "0123456789-$:/.+ABCD";
const FUNCTIONS: Readonly<Record<string, string>> = { "]C1": "FNC1", "]C2": "FNC1", "]C4": "FNC2" };

/** False if a Codabar, Code 39 or ITF does not end in a right check character. */
export function passesOptionalCheck({ type, text, identifier }: BarcodeContent): boolean {
  if (type === "code39" || type === "itf") return Number(identifier[2]) % 2 === 1;
  return type !== "codabar" || [...text].reduce((sum, c) => sum + CODABAR.indexOf(c), 0) % 16 === 0;
}

/** `hasCheck` says that optional check characters are in use. */
export function partsOf(
  { type, text, identifier }: BarcodeContent,
  hasCheck: boolean,
): BarcodeParts {
  const unchecked = text.slice(0, -1);
  switch (type) {
    case "codabar":
      return { data: text.slice(1, hasCheck ? -2 : -1), special: [text.charAt(0), text.slice(-1)] };
    case "code39":
    case "itf":
      return { data: hasCheck ? unchecked : text, special: [] };
    case "code128":
      return { data: text, special: FUNCTIONS[identifier] ? [FUNCTIONS[identifier]] : [] };
    case "ean8":
    case "ean13":
      return { data: unchecked, special: [...text.slice(0, 2)] };
    case "upcA":
    case "upcE":
      return { data: unchecked, special: [text.charAt(0)] };
    default:
      return { data: type === "msi" ? unchecked : text, special: [] };
  }
}
