import type { Depth } from "../../image/formats.js";
import type { Packing } from "../../native/io.js";

/** The colours of a mosaic's first two pixels: `"RG"` is RGGB, `"GB"` is GBRG. */
export type BayerPattern = "RG" | "GR" | "GB" | "BG";

/**
 * How a buffer holds its pixels, by GenICam's names. `Mono12` has a sample in the low bits of each
 * 16-bit word, `Mono12p` is a stream of bits, `Mono12Packed` is GigE Vision's older packing, and
 * `Mono12CSI2p` is MIPI's. `s` is signed, `f` is float, and `YUV422_8` is YUYV.
 */
export type PixelFormat =
  | `${"Mono" | `Bayer${BayerPattern}`}${
      | `${8 | 10 | 12 | 14 | 16}`
      | `${10 | 12 | 14}p`
      | `${10 | 12}${"Packed" | "CSI2p"}`}`
  | `Mono${"1p" | "2p" | "4p" | "16s" | "32" | "32f"}`
  | `${"RGB" | "BGR" | "RGBa" | "BGRa"}${"8" | "10" | "12" | "14" | "16" | "32f"}`
  | "YUV422_8"
  | "YUV422_8_UYVY";

/** What a pixel format's name says. */
export interface PixelCoding {
  readonly depth: Depth;
  /** In a sample's value. */
  readonly bits: number;
  /** In a stored pixel. */
  readonly samples: number;
  /** The stored samples that make the image's channels. */
  readonly order: readonly number[];
  readonly packing?: Packing;
  readonly bayer?: BayerPattern;
  readonly yuv?: "lumaFirst" | "chromaFirst";
}

/** Every Bayer pattern. */
export const BAYER_PATTERNS: readonly BayerPattern[] = ["RG", "GR", "GB", "BG"];

function listCodings(): Map<string, PixelCoding> {
  const codings = new Map<string, PixelCoding>();
  const single = { samples: 1, order: [0] };
  const unsigned = (bits: number) => ({ bits, depth: bits > 8 ? "u16" : "u8" }) as const;
  for (const bayer of [undefined, ...BAYER_PATTERNS]) {
    const add = (sizes: number[], suffix: string, packing?: Packing): void => {
      for (const bits of sizes) {
        const name = `${bayer ? `Bayer${bayer}` : "Mono"}${bits}${suffix}`;
        codings.set(name, { ...single, ...unsigned(bits), packing, bayer });
      }
    };
    add([8, 10, 12, 14, 16], "");
    add([...(bayer ? [] : [1, 2, 4]), 10, 12, 14], "p", "lowBitFirst");
    add([10, 12], "Packed", "gige");
    add([10, 12], "CSI2p", "mipi");
  }
  codings.set("Mono16s", { ...single, depth: "i16", bits: 16 });
  codings.set("Mono32", { ...single, depth: "u32", bits: 32 });
  codings.set("Mono32f", { ...single, depth: "f32", bits: 32 });
  for (const name of ["RGB", "BGR", "RGBa", "BGRa"]) {
    const color = { samples: name.length, order: name.startsWith("R") ? [0, 1, 2] : [2, 1, 0] };
    for (const bits of [8, 10, 12, 14, 16])
      codings.set(name + bits, { ...color, ...unsigned(bits) });
    codings.set(`${name}32f`, { ...color, depth: "f32", bits: 32 });
  }
  const yuv = { samples: 2, order: [0, 1, 2], ...unsigned(8) };
  codings.set("YUV422_8", { ...yuv, yuv: "lumaFirst" });
  codings.set("YUV422_8_UYVY", { ...yuv, yuv: "chromaFirst" });
  return codings;
}

/** Every pixel format, by name. */
export const PIXEL_CODINGS: ReadonlyMap<string, PixelCoding> = listCodings();
