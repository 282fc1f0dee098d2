// Seven segments as bits: a (the top) is bit 0, then clockwise to f, and g (the middle) is bit 6.

/** The segments' letters, in the order of their bits. */
export const SEGMENTS = "abcdefg";

/** The numbers of the level segments' bits. */
export const SEGMENT = { a: 0, d: 3, g: 6 } as const;

/** Whether a segment is a, d or g. */
export const isLevel = (segment: number): boolean => segment % 3 === 0;

/** The bits of some segments. */
export function bitsOf(segments: string): number {
  return [...segments].reduce((bits, letter) => bits | (1 << SEGMENTS.indexOf(letter)), 0);
}

/** The letters of some bits. */
export function lettersOf(bits: number): string {
  return [...SEGMENTS].filter((_, i) => bits & (1 << i)).join("");
}

/** How each character may be drawn; the usual way comes first. */
export const SHAPES: Readonly<Record<string, readonly string[]>> = {
  0: ["abcdef"],
  1: ["bc"],
  2: ["abdeg"],
  3: ["abcdg"],
  4: ["bcfg"],
  5: ["acdfg"],
  6: ["acdefg", "cdefg"],
  7: ["abc", "abcf"],
  8: ["abcdefg"],
  9: ["abcdfg", "abcfg"],
  "-": ["g"],
};

/** A way to draw a character. */
export interface Glyph {
  readonly character: string;
  readonly bits: number;
}

/** Every way to draw every character. */
export const GLYPHS: readonly Glyph[] = Object.entries(SHAPES).flatMap(([character, shapes]) =>
  shapes.map((shape) => ({ character, bits: bitsOf(shape) })),
);
