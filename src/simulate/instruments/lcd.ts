import { checkOptions } from "../../checks/check.js";
import { text as aText, integer, number, oneOf, refined } from "../../checks/rules.js";
import { SEGMENTS, SHAPES } from "../../readers/lcd/glyphs.js";
import type { SegmentLook } from "../../readers/lcd/ink.js";
import { DEGREE } from "../../roi/angles.js";
import type { Point, Polygon } from "../../roi/types.js";
import { type InstrumentScene, type Paint, Sheet, type ShotOptions, shotRules } from "./sheet.js";

/** The options of `simulate.lcd`. */
export interface LcdSceneOptions extends ShotOptions {
  /** Digits, "-" and spaces, each of which "." or ":" may follow. @defaultValue "-12.34" */
  readonly text?: string;
  /** How many places; the text is put at the right. @defaultValue as many as the text needs */
  readonly digits?: number;
  /** Dark on gray-green, or lit in red. @defaultValue "dark" */
  readonly segments?: SegmentLook;
  /** Degrees by which the digits lean to the right, 0 to 15. @defaultValue 8 */
  readonly slant?: number;
  /** A segment that stays off, as a place from 1 and a letter: "2g". @defaultValue none */
  readonly dead?: string;
}

/** What a simulated display shows, and where. */
export interface LcdTruth {
  readonly text: string;
  readonly digits: number;
  /** Around the digits, as `readLcd` takes it. */
  readonly roi: Polygon;
}

const PAINTS = {
  dark: { glass: [168, 180, 156], on: [38, 42, 44], off: [162, 174, 151] },
  bright: { glass: [22, 12, 12], on: [255, 70, 50], off: [34, 18, 17] },
};

// In digit heights.
const [WIDTH, PITCH, STROKE] = [0.5, 0.74, 0.11];

/** Draws some segments of a digit. `place` maps a point in digit heights from its top-left. */
export function drawDigit(
  sheet: Sheet,
  letters: string,
  paint: Paint,
  place: (point: Point) => Point,
): void {
  const [near, far, half] = [STROKE / 2, WIDTH - STROKE / 2, STROKE / 2];
  const starts = {
    a: [near, half],
    b: [far, half],
    c: [far, 0.5],
    d: [near, 1 - half],
    e: [near, 0.5],
    f: [near, half],
    g: [near, 0.5],
  };
  for (const letter of letters) {
    const [x = 0, y = 0] = starts[letter as keyof typeof starts];
    const isLevel = "adg".includes(letter);
    const [from, to] = [0.012, (isLevel ? far - near : 0.5 - half) - 0.012];
    const outline = [
      [from, 0],
      [from + half, -half],
      [to - half, -half],
      [to, 0],
      [to - half, half],
      [from + half, half],
    ] as const;
    sheet.polygon(
      outline.map(([along, aside]) =>
        place(isLevel ? { x: x + along, y: y + aside } : { x: x + aside, y: y + along }),
      ),
      paint,
    );
  }
}

/**
 * Photographs a seven-segment display.
 *
 * @example
 * const { image, truth } = simulate.lcd({ text: "12:45", segments: "bright", angle: 20 });
 */
export function lcd(options: LcdSceneOptions = {}): InstrumentScene<LcdTruth> {
  checkOptions("simulate.lcd", options, {
    text: refined(aText, 'up to 32 digits, "-" or spaces, with "." or ":" after any', (value) =>
      /^([\d -][.:]?){1,32}$/.test(value),
    ),
    digits: integer(1, 32),
    segments: oneOf(["dark", "bright"]),
    slant: number(0, 15),
    dead: refined(aText, 'a place and a segment, such as "2g"', (value) =>
      /^\d+[a-g]$/.test(value),
    ),
    ...shotRules,
  });
  const { text = "-12.34", segments = "dark", slant = 8, dead } = options;
  const shown = text.match(/[\d -][.:]?/g) ?? [];
  const { digits = shown.length } = options;
  if (digits < shown.length)
    throw new RangeError(`simulate.lcd: "${text}" needs ${shown.length} digits, not ${digits}`);
  const { glass, on, off } = PAINTS[segments];
  const sheet = new Sheet(options, [70, 72, 78]);
  const span = (digits - 1) * PITCH + WIDTH;
  const size = (0.95 * Math.min(sheet.width, sheet.height)) / Math.hypot(span + 0.9, 1.6);
  const lean = Math.tan(slant * DEGREE);
  const place = ({ x, y }: Point): Point => ({
    x: size * (x - span / 2 + lean * (0.5 - y)),
    y: size * (y - 0.5),
  });
  const boxAt = (x: number, y: number, width: number, height: number): Point[] =>
    [
      { x, y },
      { x: x + width, y },
      { x: x + width, y: y + height },
      { x, y: y + height },
    ].map(place);
  sheet.box(-size * (span / 2 + 0.45), -0.8 * size, size * (span / 2 + 0.45), 0.8 * size, glass);
  [...Array<string>(digits - shown.length).fill(" "), ...shown].forEach(
    ([character = " ", after], i) => {
      const lit = [...(SHAPES[character]?.[0] ?? "")]
        .filter((letter) => dead !== `${i + 1}${letter}`)
        .join("");
      const inCell = ({ x, y }: Point): Point => place({ x: x + i * PITCH, y });
      drawDigit(sheet, SEGMENTS, off, inCell);
      drawDigit(sheet, lit, on, inCell);
      const rows = after === "." ? [1 - STROKE] : after === ":" ? [0.25, 0.64] : [];
      for (const y of rows)
        sheet.polygon(boxAt(i * PITCH + (WIDTH + PITCH - STROKE) / 2, y, STROKE, STROKE), on);
    },
  );
  const points = boxAt(-0.03, -0.03, span + 0.06, 1.06).map((point) => sheet.toPixel(point));
  const truth: LcdTruth = { text: text.trim(), digits, roi: { type: "polygon", points } };
  return sheet.shoot(truth, `Simulated display showing ${truth.text}`);
}
