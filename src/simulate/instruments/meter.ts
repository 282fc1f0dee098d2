import { checkOptions } from "../../checks/check.js";
import { flag, number, oneOf } from "../../checks/rules.js";
import { SHAPES } from "../../readers/lcd/glyphs.js";
import type { NeedleLook } from "../../readers/meter/polar.js";
import type { MeterMark, MeterScale } from "../../readers/meter/scale.js";
import { offsetPoint, wrapAngle } from "../../roi/angles.js";
import type { Point } from "../../roi/types.js";
import { drawDigit } from "./lcd.js";
import { type InstrumentScene, type Paint, Sheet, type ShotOptions, shotRules } from "./sheet.js";

/** The options of `simulate.meter`. */
export interface MeterSceneOptions extends ShotOptions {
  /** On the scale of 0 to 10. @defaultValue 6.2 */
  readonly value?: number;
  /** Degrees from 0 to 10, from 30 to 360. @defaultValue 270 */
  readonly sweep?: number;
  /** @defaultValue "clockwise" */
  readonly direction?: "clockwise" | "counterclockwise";
  /** Black or red on a white face, or white on a black one. @defaultValue "dark" */
  readonly needle?: NeedleLook;
  /** Gives the needle a short, wide tail. @defaultValue true */
  readonly counterweight?: boolean;
  /** Squeezes the low end of the scale, from 0 (even) to 0.8. @defaultValue 0 */
  readonly unevenness?: number;
}

/** What a simulated gauge shows. */
export interface MeterTruth {
  readonly value: number;
  readonly percent: number;
  /** Of the needle, in degrees counter-clockwise on screen. */
  readonly angle: number;
  /** The arc and a mark at each whole number, as `readMeter` takes them. */
  readonly scale: MeterScale;
}

const [BLACK, WHITE, RED] = [
  [30, 30, 34],
  [236, 234, 226],
  [205, 40, 36],
];
const CENTER = { x: 0, y: 0 };

function drawRay(
  sheet: Sheet,
  angle: number,
  [from, to]: readonly [number, number],
  [wide, narrow]: readonly [number, number],
  paint: Paint,
): void {
  const outline = [
    [from, -wide],
    [to, -narrow],
    [to, narrow],
    [from, wide],
  ] as const;
  sheet.polygon(
    outline.map(([along, aside]) => offsetPoint(CENTER, angle, along, aside / 2)),
    paint,
  );
}

function drawNumber(sheet: Sheet, value: number, center: Point, size: number, paint: Paint): void {
  const digits = [...String(value)];
  digits.forEach((digit, i) => {
    const left = 0.65 * (i - digits.length / 2) + 0.07;
    const place = ({ x, y }: Point): Point => ({
      x: center.x + size * (left + x),
      y: center.y + size * (y - 0.5),
    });
    drawDigit(sheet, SHAPES[digit]?.[0] ?? "", paint, place);
  });
}

/**
 * Photographs a needle gauge whose scale runs from 0 to 10.
 *
 * @example
 * const { image, truth } = simulate.meter({ value: 7.5, needle: "colored" });
 * readMeter(image, truth.scale);
 */
export function meter(options: MeterSceneOptions = {}): InstrumentScene<MeterTruth> {
  checkOptions("simulate.meter", options, {
    value: number(0, 10),
    sweep: number(30, 360),
    direction: oneOf(["clockwise", "counterclockwise"]),
    needle: oneOf(["dark", "bright", "colored"]),
    counterweight: flag,
    unevenness: number(0, 0.8),
    ...shotRules,
  });
  const { value = 6.2, sweep = 270, direction = "clockwise", needle = "dark" } = options;
  const { counterweight = true, unevenness = 0 } = options;
  const [face, print] = needle === "bright" ? [BLACK, WHITE] : [WHITE, BLACK];
  const sheet = new Sheet(options, [96, 104, 112]);
  const radius = 0.38 * Math.min(sheet.width, sheet.height);
  const bend = (whole: number): number => (whole / 10) * (1 - unevenness * (1 - whole / 10));
  // Even between whole numbers, so that the marks describe the scale exactly.
  const shareAt = (at: number): number =>
    bend(Math.floor(at)) * (1 - (at % 1)) + bend(Math.floor(at) + 1) * (at % 1);
  const angleAt = (at: number): number =>
    90 + (direction === "clockwise" ? -1 : 1) * sweep * (shareAt(at) - 0.5);
  sheet.disc(1.24 * radius, [58, 58, 62]);
  sheet.disc(1.14 * radius, face);
  for (let tick = 0; tick <= (sweep === 360 ? 49 : 50); tick++) {
    const [isWhole, angle] = [tick % 5 === 0, angleAt(tick / 5)];
    const width = radius * (isWhole ? 0.02 : 0.009);
    drawRay(sheet, angle, [radius * (isWhole ? 0.9 : 0.96), 1.05 * radius], [width, width], print);
    const isLabelled = tick % (sweep < 150 ? 25 : 5) === 0;
    if (isLabelled)
      drawNumber(
        sheet,
        tick / 5,
        offsetPoint(CENTER, angle, 0.76 * radius, 0),
        0.13 * radius,
        print,
      );
  }
  const paint = needle === "colored" ? RED : print;
  drawRay(sheet, angleAt(value), [0, radius], [0.055 * radius, 0.012 * radius], paint);
  if (counterweight)
    drawRay(sheet, angleAt(value), [-0.45 * radius, 0], [0.12 * radius, 0.07 * radius], paint);
  sheet.disc(0.1 * radius, paint);
  const tipAt = (at: number): Point => sheet.toPixel(offsetPoint(CENTER, angleAt(at), radius, 0));
  const marks = Array.from({ length: 9 }, (_, i): MeterMark => ({ ...tipAt(i + 1), value: i + 1 }));
  const scale = {
    pivot: sheet.toPixel(CENTER),
    minPoint: tipAt(0),
    maxPoint: tipAt(10),
    min: 0,
    max: 10,
    direction,
    marks,
  };
  const angle = wrapAngle(angleAt(value) + (options.angle ?? 0));
  return sheet.shoot(
    { value, percent: 100 * shareAt(value), angle, scale },
    `Simulated gauge at ${value}`,
  );
}
