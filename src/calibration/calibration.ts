import { check, checkOptions } from "../checks/check.js";
import { guard, type Rule } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import { gap, minus, xy } from "../geometry/vectors.js";
import type { MimeBundle } from "../host/host.js";
import type { MappedPoint, WorldMapping } from "../image/calibration.js";
import { type Image, INSPECT } from "../image/image.js";
import { DISPLAY, PRESENT, type Presentation, render } from "../result/presentation.js";
import type { Point, Polygon, Region } from "../roi/types.js";
import { type WorldAxesOptions, worldAxesRules } from "./options.js";
import { PlaneMap } from "./plane.js";
import { type CalibrationPoint, calibrationPanels } from "./present.js";
import { type CalibrationRecord, planeToWorld, worldToPlane } from "./record.js";

/** Names the stored form. */
export const FORMAT = "graticule-calibration";
/** The version of the stored form that is written. */
export const VERSION = 1;

const isPoint = (value: unknown): value is Point =>
  Number.isFinite((value as Point | undefined)?.x) && Number.isFinite((value as Point).y);
const aPosition: Rule = guard("a point such as { x, y }, or a list of them", isPoint);

/**
 * The map between the pixels of a camera and one plane of the world. Get one from
 * `learnGridCalibration`, `learnPointCalibration` or `simpleCalibration`, and attach it to each frame
 * with `calibrate`. It shows its points with their residuals.
 */
export class Calibration implements WorldMapping {
  /** What it undoes: scale only, also tilt, or also the lens. */
  readonly model: "simple" | "perspective" | "nonlinear";
  /** Of world coordinates. */
  readonly unit: string;
  /** Of the images that it fits, in pixels. */
  readonly width: number;
  /** Of the images that it fits, in pixels. */
  readonly height: number;
  /** The world's 0, 0, in pixels. */
  readonly origin: Point;
  /** Of the world's x axis, in degrees counter-clockwise from the grid's rows. */
  readonly angle: number;
  /** Where the world's y axis points when its x axis points right. */
  readonly yAxis: "up" | "down";
  /** The distance between a grid's dots, in `unit`. */
  readonly pitch?: Point;
  /** The size of a pixel in `unit`, if the model is `"simple"`. */
  readonly pixelSize?: Point;
  /** The points that were fitted. A grid's come row by row. */
  readonly points: readonly CalibrationPoint[];
  /** The root mean square of their residuals, in pixels. */
  readonly rmsPixels: number;
  /** `1000 (1 - rmsPixels / 5)`, and at least 0. Under 800, suspect the target or the model. */
  readonly score: number;
  /** Where it can be trusted: the outline around `points`, in pixels. */
  readonly region: Polygon;
  /** The region that it was learned in, if one was given. */
  readonly roi?: Region;
  /** The gray levels of the dots, if they were given. */
  readonly range?: readonly [number, number];
  /** Whether it belongs to an image that `correctImage` made. */
  readonly corrected: boolean;
  /** @internal */
  readonly plane: PlaneMap;

  /** @internal */
  constructor(
    /** @internal */ readonly record: CalibrationRecord,
    /** @internal The image that it was learned on, to be shown under its points. */
    readonly picture?: Image,
  ) {
    const { frame, pairs } = record;
    this.plane = new PlaneMap(record);
    this.model = record.model;
    this.unit = record.unit;
    this.width = record.width;
    this.height = record.height;
    this.origin = this.plane.toPixel(frame.origin);
    this.angle = frame.angle;
    this.yAxis = frame.yAxis;
    this.pitch = record.pitch;
    this.pixelSize = record.model === "simple" ? frame.step : undefined;
    this.points = Array.from({ length: pairs.length / 4 }, (_, i) => {
      const [x = 0, y = 0, u = 0, v = 0] = pairs.slice(4 * i, 4 * i + 4);
      const residual = minus({ x, y }, this.plane.toPixel({ x: u, y: v }));
      const error = gap(this.plane.toPlane({ x, y }), { x: u, y: v });
      return { x, y, world: planeToWorld(frame, { x: u, y: v }), residual, error };
    });
    const squares = this.points.reduce((sum, { residual: r }) => sum + r.x ** 2 + r.y ** 2, 0);
    this.rmsPixels = Math.sqrt(squares / Math.max(1, this.points.length));
    this.score = 1000 * Math.max(0, 1 - this.rmsPixels / 5);
    this.region = { type: "polygon", points: record.hull.map(xy) };
    this.roi = record.roi;
    this.range = record.range;
    this.corrected = record.corrected ?? false;
    Object.freeze(this);
  }

  /** Converts pixels to the world. A point outside `region` is marked `extrapolated`. */
  toWorld(point: Point): MappedPoint;
  toWorld(points: readonly Point[]): MappedPoint[];
  toWorld(point: Point | readonly Point[]): MappedPoint | MappedPoint[] {
    if (!isPoint(point)) return listed("toWorld", point).map((each) => this.toWorld(each));
    const { x, y } = planeToWorld(this.record.frame, this.plane.toPlane(point));
    return { x, y, extrapolated: !this.plane.hull.holds(point) };
  }

  /** Converts world positions to pixels. One that lands outside `region` is marked `extrapolated`. */
  toPixel(point: Point): MappedPoint;
  toPixel(points: readonly Point[]): MappedPoint[];
  toPixel(point: Point | readonly Point[]): MappedPoint | MappedPoint[] {
    if (!isPoint(point)) return listed("toPixel", point).map((each) => this.toPixel(each));
    const pixel = this.plane.toPixel(worldToPlane(this.record.frame, point));
    return { x: pixel.x, y: pixel.y, extrapolated: !this.plane.hull.holds(pixel) };
  }

  /**
   * The same calibration with other world axes; nothing is fitted again. What is left out stays.
   *
   * @example
   * calibration.withAxes({ origin: datumHole, yAxis: "up" });
   */
  withAxes(options: WorldAxesOptions): Calibration {
    checkOptions("withAxes", options, worldAxesRules);
    const { frame } = this.record;
    const { angle = frame.angle, yAxis = frame.yAxis } = options;
    const origin = options.origin ? this.plane.toPlane(options.origin) : frame.origin;
    return new Calibration(
      { ...this.record, frame: { ...frame, origin, angle, yAxis } },
      this.picture,
    );
  }

  /** The stored form, which `readCalibration` reads. It carries a version, and no image. */
  toJSON(): object {
    return { format: FORMAT, version: VERSION, ...this.record };
  }

  /** One line, such as "Nonlinear calibration in mm from 80 points: 0.12 px rms, score 976". */
  toString(): string {
    const name = `${this.model.replace(/^./, (letter) => letter.toUpperCase())} calibration in ${this.unit}`;
    if (this.pixelSize) {
      const sizes = new Set(
        [this.pixelSize.x, this.pixelSize.y].map((size) => +size.toPrecision(6)),
      );
      return `${name}: ${[...sizes].join(" by ")} ${this.unit} a pixel`;
    }
    const fit = `${this.rmsPixels.toFixed(3)} px rms, score ${Math.round(this.score)}`;
    return `${name} from ${counted(this.points.length, "point")}: ${fit}`;
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }

  /** @internal */
  [PRESENT](): Presentation {
    return { summary: this.toString(), panels: calibrationPanels(this, this.picture) };
  }

  /** @internal */
  [DISPLAY](): Promise<MimeBundle> {
    return render(this[PRESENT]());
  }
}

function listed(caller: string, points: readonly Point[]): readonly Point[] {
  for (const point of Array.isArray(points) ? points : [points])
    check(caller, "point", point, aPosition);
  return points;
}

/** A calibration. */
export const aCalibration: Rule<Calibration> = guard(
  "a calibration, as learnGridCalibration gives",
  (value) => value instanceof Calibration,
);
