import * as v from "valibot";
import { integer, type Rule, rule } from "../checks/rules.js";
import type { Palette, PaletteColor, PaletteName } from "../result/look.js";
import { aCssColor, type Rgb, rgbOf } from "./colors.js";

const STOPS = {
  gradient: "ff0000 b0407f 6495ed add8e6 ffffff",
  rainbow: "0000ff 00ffff 00ff00 ffff00 ff0000",
  temperature: "1a0a00 6b2f0a b8651f e8b070 fff3dc",
  // Even samples of the colour map by van der Walt and Smith (CC0).
  viridis: "440154 482475 414487 355f8d 2a788e 21918c 22a884 44bf70 7ad151 bddf26 fde725",
};

const CYCLE =
  "ff0000 00e000 2f6bff ffff00 ff00ff 00ffff ff8000 9b4dff " +
  "00a070 ff80b0 a0d0ff b06a20 c0ff80 b00060 808000 ffffff";

/** The built-in palettes. */
export const PALETTE_NAMES: readonly PaletteName[] = [
  "gray",
  "viridis",
  "rainbow",
  "temperature",
  "gradient",
  "binary",
];

const byte = integer(0, 255).schema;
const colors = (least: number) =>
  v.pipe(
    v.array(v.union([aCssColor.schema, v.strictTuple([byte, byte, byte])])),
    v.minLength(least),
    v.maxLength(256),
  );

/** Any palette. */
export const aPalette: Rule<Palette> = rule(
  `${PALETTE_NAMES.join(", ")}, up to 256 colours, or { gradient: colours }`,
  v.union([v.picklist(PALETTE_NAMES), colors(1), v.strictObject({ gradient: colors(2) })]),
);

function parseHexList(list: string): Rgb[] {
  return list.split(" ").map((hex) => {
    const value = parseInt(hex, 16);
    return [value >> 16, (value >> 8) & 255, value & 255];
  });
}

const BLACK: Rgb = [0, 0, 0];

// The entry after the 256 levels is for NaN.
function tabulate(colorOf: (level: number) => Rgb): Uint8Array {
  const table = new Uint8Array(257 * 4).fill(255);
  for (let level = 0; level < 256; level++) table.set(colorOf(level).map(Math.round), level * 4);
  table.set([255, 0, 255], 256 * 4);
  return table;
}

function blend(stops: readonly Rgb[]): Uint8Array {
  return tabulate((level) => {
    const position = (level / 255) * (stops.length - 1);
    const [from = BLACK, to = from] = stops.slice(Math.floor(position));
    const mix = (channel: 0 | 1 | 2) =>
      from[channel] + (to[channel] - from[channel]) * (position % 1);
    return [mix(0), mix(1), mix(2)];
  });
}

/** Whether neighbouring levels have unrelated colours, so that they must not be averaged. */
export function isDiscrete(palette: Palette | undefined): boolean {
  return palette === "binary" || Array.isArray(palette);
}

/** A palette as the RGBA table that the addon paints with. */
export function paletteTable(palette: Palette): Uint8Array {
  if (palette === "gray") return tabulate((level) => [level, level, level]);
  if (palette === "binary") {
    const cycle = parseHexList(CYCLE);
    return tabulate((level) => cycle[(level - 1) % cycle.length] ?? BLACK);
  }
  if (typeof palette === "string") return blend(parseHexList(STOPS[palette]));
  if ("gradient" in palette) return blend(palette.gradient.map(rgbOf));
  const table: readonly PaletteColor[] = palette;
  return tabulate((level) => rgbOf(table[level] ?? [level, level, level]));
}

/** Black for the background, then hues a golden angle apart, so that near labels differ most. */
export function labelTable(): Uint8Array {
  return tabulate((label) => {
    if (label === 0) return BLACK;
    const hue = ((label - 1) * 137.508) % 360;
    const lightness = [0.58, 0.72, 0.46][(label - 1) % 3] ?? 0;
    const channel = (phase: number) => {
      const sector = (phase + hue / 30) % 12;
      const swing = Math.max(-1, Math.min(sector - 3, 9 - sector, 1));
      return 255 * (lightness - 0.85 * Math.min(lightness, 1 - lightness) * swing);
    };
    return [channel(0), channel(8), channel(4)];
  });
}
