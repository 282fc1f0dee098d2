// A dial's geometry: from the needle's angle to a value.
import { check } from "../../checks/check.js";
import { angleOf, crossingOf, gap, type Segment, xy } from "../../geometry/vectors.js";
import { aSegment } from "../../geometry/world.js";
import { notice } from "../../host/notice.js";
import { wrapAngle } from "../../roi/angles.js";
import type { Point } from "../../roi/types.js";

/** Where a needle turns, and where its tip is at each end of the scale. */
export interface MeterArc {
  /** The centre of rotation. It may lie off the image. */
  readonly pivot: Point;
  /** The needle's tip at `min`. */
  readonly minPoint: Point;
  /** The needle's tip at `max`. The same point as `minPoint` makes a full turn. */
  readonly maxPoint: Point;
}

/** A further point of an uneven scale. */
export interface MeterMark extends Point {
  /** What the gauge reads when the needle points here. */
  readonly value: number;
}

/** An arc and what it measures. */
export interface MeterScale extends MeterArc {
  /** The value at `minPoint`. @defaultValue 0 */
  readonly min?: number;
  /** The value at `maxPoint`. @defaultValue 100 */
  readonly max?: number;
  /** Points between the ends. Values are interpolated from one to the next. @defaultValue none */
  readonly marks?: readonly MeterMark[];
  /** How the needle turns from `min` to `max`. @defaultValue "clockwise" */
  readonly direction?: "clockwise" | "counterclockwise";
}

interface Knot {
  readonly turn: number;
  readonly value: number;
}

// In degrees. Two clicks on the one mark of a full turn never quite agree.
const SAME_DIRECTION = 1.5;

/** A checked scale. A turn is in degrees from `minPoint`, the way that the needle rises. */
export class Dial {
  readonly pivot: Point;
  /** The needle's length in pixels. */
  readonly radius: number;
  readonly start: number;
  /** 1 if a turn is counter-clockwise, otherwise -1. */
  readonly sense: number;
  readonly sweep: number;
  private readonly knots: readonly Knot[];

  constructor(caller: string, scale: MeterScale) {
    const { pivot, minPoint, maxPoint, min = 0, max = 100, marks = [] } = scale;
    this.pivot = xy(pivot);
    this.radius = Math.min(gap(pivot, minPoint), gap(pivot, maxPoint));
    this.start = angleOf({ start: pivot, end: minPoint });
    this.sense = scale.direction === "counterclockwise" ? 1 : -1;
    const turnTo = (end: Point): number => this.turnFromStart(angleOf({ start: pivot, end }));
    const sweep = turnTo(maxPoint);
    this.sweep = sweep < SAME_DIRECTION || sweep > 360 - SAME_DIRECTION ? 360 : sweep;
    if (min === max)
      throw new RangeError(`${caller}: min and max are both ${min}; give two values`);
    for (const mark of marks.filter(({ value }) => value === min || value === max)) {
      const off = wrapAngle(turnTo(mark) - (mark.value === min ? 0 : this.sweep));
      if (Math.abs(off) <= SAME_DIRECTION) continue;
      const end = mark.value === min ? "minPoint" : "maxPoint";
      notice(
        `${caller}: the mark for ${mark.value} is ${Math.abs(off).toFixed(0)}° from ${end}, which has ` +
          "that value too. The mark is ignored; move one of them.",
      );
    }
    const inner = marks
      .filter(({ value }) => value !== min && value !== max)
      .map((mark) => ({ turn: turnTo(mark), value: mark.value }))
      .sort((a, b) => a.turn - b.turn);
    this.knots = [{ turn: 0, value: min }, ...inner, { turn: this.sweep, value: max }];
    const stray = inner.find(({ turn, value }, i) => {
      const before = this.knots[i] as Knot;
      const after = this.knots[i + 2] as Knot;
      const isBetween =
        (value - before.value) / (max - min) > 0 && (after.value - value) / (max - min) > 0;
      return !(isBetween && turn > before.turn && turn < this.sweep);
    });
    if (stray) {
      throw new RangeError(
        `${caller}: the mark for ${stray.value} is out of order on the arc from ${min} to ${max}; ` +
          "check its place, and the direction",
      );
    }
  }

  private turnFromStart(angle: number): number {
    return (((this.sense * (angle - this.start)) % 360) + 360) % 360;
  }

  /** An angle as a turn. Off the scale, it counts from the nearer end. */
  turnAt(angle: number): number {
    const turn = this.turnFromStart(angle);
    return turn > (this.sweep + 360) / 2 ? turn - 360 : turn;
  }

  /** How many degrees an angle lies off the scale, or 0. */
  overshoot(angle: number): number {
    const turn = this.turnAt(angle);
    return Math.max(-turn, turn - this.sweep, 0);
  }

  /** The value at a turn; past an end, the last stretch goes on. */
  valueAt(turn: number): number {
    const next = this.knots.findIndex((knot, i) => i > 0 && knot.turn >= turn);
    const low = this.knots.at(next - 1) as Knot;
    const high = this.knots.at(next) as Knot;
    return low.value + ((high.value - low.value) * (turn - low.turn)) / (high.turn - low.turn);
  }
}

/**
 * Finds a gauge's arc from two lines, drawn along the needle at the lowest and the highest value.
 * The pivot is where they cross, and each tip is the end of a line that is farther from it.
 *
 * @throws RangeError if the lines are parallel.
 * @example
 * readMeter(image, { ...meterArc(atZero, atFullScale), min: 0, max: 10 });
 */
export function meterArc(atMin: Segment, atMax: Segment): MeterArc {
  check("meterArc", "atMin", atMin, aSegment);
  check("meterArc", "atMax", atMax, aSegment);
  const pivot = crossingOf(atMin, atMax);
  if (!pivot) {
    throw new RangeError(
      "meterArc: the lines are parallel, so they give no pivot; " +
        "pass pivot, minPoint and maxPoint to readMeter instead",
    );
  }
  const tipOf = ({ start, end }: Segment): Point =>
    xy(gap(start, pivot) > gap(end, pivot) ? start : end);
  return Object.freeze({ pivot, minPoint: tipOf(atMin), maxPoint: tipOf(atMax) });
}
