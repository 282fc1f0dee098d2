import * as v from "valibot";
import { checkOptions } from "../../checks/check.js";
import { listOf, number, oneOf, required, rule, text } from "../../checks/rules.js";
import { sizeText } from "../../checks/wording.js";
import { checkImage } from "../../image/checks.js";
import type { Image } from "../../image/image.js";
import type { Mark } from "../../result/marks.js";
import type { Presentation } from "../../result/presentation.js";
import { result } from "../../result/result.js";
import { offsetPoint } from "../../roi/angles.js";
import { aPoint, aTransform, coordinate } from "../../roi/rules.js";
import { transformPoint } from "../../roi/transform.js";
import type { Point, Transform } from "../../roi/types.js";
import { type Confidence, type ConfidenceOptions, confidenceOf, doubtText } from "../confidence.js";
import { readableImage } from "../patch.js";
import { isOnImage } from "../view.js";
import { bestNeedle, findNeedle } from "./needle.js";
import { type NeedleLook, ringsOf } from "./polar.js";
import { Dial, type MeterScale } from "./scale.js";

/** A gauge's scale, and what its needle looks like. */
export interface ReadMeterOptions extends MeterScale, ConfidenceOptions {
  /** Against the face. @defaultValue whichever stands out most */
  readonly needle?: NeedleLook;
  /** Shown after the value, such as "bar". @defaultValue none */
  readonly unit?: string;
  /** Moves the points with the gauge. @defaultValue no movement */
  readonly transform?: Transform;
}

/** What a gauge shows. */
export interface MeterReading extends Confidence {
  /** Between `min` and `max`, or beyond if the needle is off the scale. */
  readonly value: number;
  /** How far the needle has turned: 0 at `minPoint` and 100 at `maxPoint`. */
  readonly percent: number;
  /** Of the needle, in degrees counter-clockwise on screen. */
  readonly angle: number;
  /** Where the needle points on the arc, in pixels. */
  readonly tip: Point;
  /** How the needle stood out. */
  readonly needle: NeedleLook;
  /** Set if the picture's border may hide the needle's tip. `confidence` is then 0. */
  readonly cutOff?: boolean;
}

const aValue = number(-1e100, 1e100);
const aMark = rule(
  "{ x, y, value }",
  v.object({ x: coordinate.schema, y: coordinate.schema, value: aValue.schema }),
);
const rules = {
  pivot: required(aPoint),
  minPoint: required(aPoint),
  maxPoint: required(aPoint),
  min: aValue,
  max: aValue,
  marks: listOf(aMark),
  direction: oneOf(["clockwise", "counterclockwise"]),
  needle: oneOf(["dark", "bright", "colored"]),
  unit: text,
  transform: aTransform,
  minConfidence: number(0, 1000),
};

const MIN_LENGTH = 8;
// The share of the needle's length that has to be in the picture, all along the scale.
const NEEDED_LENGTH = 0.7;
// Half of a slender needle's width, as a share of its length.
const HALF_WIDTH = 0.03;
// How many degrees past an end of the scale a needle may rest.
const PAST_THE_STOP = 10;
// In percent of the sweep. A needle at rest on its mark reads within this of it.
const OFF_SCALE = 1;

function moved(scale: MeterScale, transform?: Transform): MeterScale {
  if (!transform) return scale;
  const move = (point: Point): Point => transformPoint(point, transform);
  const isMirrored = transform.reference.yAxis !== transform.current.yAxis;
  const isClockwise = (scale.direction !== "counterclockwise") !== isMirrored;
  return {
    ...scale,
    pivot: move(scale.pivot),
    minPoint: move(scale.minPoint),
    maxPoint: move(scale.maxPoint),
    marks: scale.marks?.map((mark) => ({ ...mark, ...move(mark) })),
    direction: isClockwise ? "clockwise" : "counterclockwise",
  };
}

function checkDial(image: Image, { pivot, radius, start, sense, sweep }: Dial): void {
  if (radius < MIN_LENGTH) {
    throw new RangeError(
      `readMeter: the needle is ${+radius.toFixed(1)} pixels long, and ${MIN_LENGTH} are needed; ` +
        "put minPoint and maxPoint at its tip, or move the camera closer",
    );
  }
  for (let part = 0; part <= 12; part++) {
    const { x, y } = offsetPoint(
      pivot,
      start + (sense * sweep * part) / 12,
      NEEDED_LENGTH * radius,
      0,
    );
    if (x >= -0.5 && y >= -0.5 && x <= image.width - 0.5 && y <= image.height - 0.5) continue;
    throw new RangeError(
      `readMeter: the ${sweep.toFixed(0)}° arc leaves the ${sizeText(image)} image near ` +
        `${x.toFixed(0)}, ${y.toFixed(0)}; check its points and direction`,
    );
  }
}

/** Whether the border runs along the needle, or hides its other end where that would point at the scale. */
function isCutOff(image: Image, dial: Dial, angle: number): boolean {
  const { pivot, radius } = dial;
  const isSeen = (ray: number): boolean =>
    [-HALF_WIDTH, HALF_WIDTH].every((aside) =>
      isOnImage(image, offsetPoint(pivot, ray, NEEDED_LENGTH * radius, aside * radius)),
    );
  const opposite = angle + 180;
  return !isSeen(angle) || (dial.overshoot(opposite) < PAST_THE_STOP && !isSeen(opposite));
}

function present(image: Image, dial: Dial, reading: MeterReading, unit = ""): Presentation {
  const { pivot, radius, start, sense, sweep } = dial;
  const { value, percent, angle, confidence, unsure, tip, cutOff } = reading;
  const span = Math.abs(dial.valueAt(sweep) - dial.valueAt(0));
  const digits = Math.min(Math.max(3 - Math.ceil(Math.log10(span)), 0), 20);
  const isOffScale = percent < -OFF_SCALE || percent > 100 + OFF_SCALE;
  const label =
    `${value.toFixed(digits)} ${unit}`.trim() +
    (isOffScale ? " (off the scale)" : "") +
    doubtText(reading, cutOff);
  const from = Math.min(start, start + sense * sweep);
  const marks: Mark[] = [
    {
      type: "arc",
      role: "area",
      ...pivot,
      width: 2 * radius,
      height: 2 * radius,
      start: from,
      end: from + sweep,
    },
    {
      type: "points",
      role: "area",
      points: [pivot, offsetPoint(pivot, start, radius, 0)],
      symbol: "dot",
    },
    { type: "arrow", role: unsure ? "rejected" : "result", start: pivot, end: tip, label },
  ];
  const columns = [
    { name: "value", unit, digits },
    { name: "percent", digits: 1 },
    { name: "angle", unit: "°", digits: 1 },
    { name: "confidence" },
  ];
  return {
    summary: `Gauge reads ${label}`,
    panels: [
      { type: "picture", image, marks },
      { type: "table", columns, length: 1, row: () => [value, percent, angle, confidence] },
    ],
  };
}

/**
 * Reads a needle gauge. The needle may be dark, bright or coloured, and may have a counterweight.
 * Gives `undefined` if no ray stands out.
 *
 * @example
 * readMeter(image, { pivot: point(125, 140), minPoint: point(69, 184), maxPoint: point(177, 194), max: 200 });
 */
export function readMeter(image: Image, options: ReadMeterOptions): MeterReading | undefined {
  const source = readableImage("readMeter", image);
  checkOptions("readMeter", options, rules);
  if (options.needle === "colored") checkImage("readMeter", image, { kinds: ["rgb"] });
  const dial = new Dial("readMeter", moved(options, options.transform));
  checkDial(image, dial);
  const usual: NeedleLook[] =
    image.kind === "rgb" ? ["dark", "bright", "colored"] : ["dark", "bright"];
  const views = ringsOf(source, dial.pivot, dial.radius, options.needle ? [options.needle] : usual);
  const needle = bestNeedle(
    views.map((rings) => findNeedle(rings, (angle) => dial.overshoot(angle))),
  );
  if (!needle) return undefined;
  const turn = dial.turnAt(needle.angle);
  const cutOff = isCutOff(image, dial, needle.angle);
  const reading: MeterReading = {
    value: dial.valueAt(turn),
    percent: (100 * turn) / dial.sweep,
    angle: needle.angle,
    tip: offsetPoint(dial.pivot, needle.angle, dial.radius, 0),
    needle: needle.look,
    ...confidenceOf(cutOff ? 0 : Math.min(needle.prominence, needle.pointing), options),
    ...(cutOff && { cutOff }),
  };
  return result(reading, () => present(image, dial, reading, options.unit));
}
