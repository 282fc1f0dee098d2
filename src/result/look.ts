/** A CSS colour, or `[red, green, blue]` from 0 to 255. */
export type PaletteColor = string | readonly [number, number, number];

/** The built-in palettes. `viridis` is perceptually uniform. */
export type PaletteName = "gray" | "binary" | "gradient" | "rainbow" | "temperature" | "viridis";

/**
 * Colours for the 256 levels of a one-channel image: a name; a table with a colour for each level
 * from 0, past whose end levels stay gray; or colours to blend evenly from the first to the last.
 */
export type Palette =
  PaletteName | readonly PaletteColor[] | { readonly gradient: readonly PaletteColor[] };

/**
 * The values that take a palette's first and last colour: the image's own extremes but for a few far
 * outliers, which are named (`"auto"`), all that its depth holds (`"full"`), two values, two percentiles, or the 8 bits above a right shift.
 */
export type DisplayRange =
  | "auto"
  | "full"
  | readonly [number, number]
  | { readonly percentiles: readonly [number, number] }
  | { readonly shift: number };

/** How stored values become colours on screen. The pixels themselves never change. */
export interface Look {
  /** For a one-channel image. @defaultValue "gray"; a distinct colour for each label */
  readonly palette?: Palette;
  /** @defaultValue "full" for `u8`, otherwise "auto" */
  readonly range?: DisplayRange;
}
