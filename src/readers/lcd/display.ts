// A display's region, checked and straightened.
import { sizeText } from "../../checks/wording.js";
import { cross, gap, minus } from "../../geometry/vectors.js";
import type { Image } from "../../image/image.js";
import { luminanceOf } from "../../image/luminance.js";
import { cornersOf } from "../../roi/outline.js";
import { aRegionOf } from "../../roi/rules.js";
import { transformPoint } from "../../roi/transform.js";
import type { Point, Polygon, Rect, Region, RotatedRect, Transform } from "../../roi/types.js";
import { type Corners, type Frame, frameOn, sampleInstrument } from "../patch.js";
import { isOnImage } from "../view.js";
import type { Bounds } from "./fit.js";
import { CELL, HEIGHT, leanAt, MARGIN } from "./ink.js";

/** The regions that can hold a display. */
export const aDisplayRegion = aRegionOf("rect", "rotatedRect", "polygon");

/** The most digits in a display. */
export const MAX_DIGITS = 32;
/** The columns that a sign gets, left of the digits. */
export const SIGN_COLUMNS = 24;

/** In pixels: two for each of a digit's strokes and holes, roughly. */
export const MIN_DIGIT = { width: 6, height: 12 };

// How far a region may reach off the image, as a share of its height: the room it may have to spare.
const MOST_OVERHANG = 0.2;

/** The corners of a checked region, or of the whole image, after a transform. */
export function cornersOfDisplay(
  caller: string,
  image: Image,
  roi?: Region,
  transform?: Transform,
): Corners {
  const whole: Rect = { type: "rect", x: 0, y: 0, width: image.width, height: image.height };
  const region = (roi ?? whole) as Rect | RotatedRect | Polygon;
  const drawn = region.type === "polygon" ? region.points : cornersOf(region);
  const at = (i: number): Point => drawn[i % 4] as Point;
  const turnsClockwise = (i: number): boolean =>
    cross(minus(at(i + 1), at(i)), minus(at(i + 2), at(i + 1))) > 0;
  if (drawn.length !== 4 || ![0, 1, 2, 3].every(turnsClockwise)) {
    throw new RangeError(
      `${caller}: a polygon needs the display's four corners, clockwise from its top-left as it is ` +
        `read; this one has ${drawn.length === 4 ? "them in another order" : drawn.length}`,
    );
  }
  const corners = drawn.map((point) =>
    transform ? transformPoint(point, transform) : { x: point.x, y: point.y },
  );
  const slack = MOST_OVERHANG * gap(at(0), at(3));
  const isOff = ({ x, y }: Point): boolean =>
    Math.min(x, y, image.width - x, image.height - y) < -slack - 1;
  if (corners.some(isOff)) {
    throw new RangeError(
      `${caller}: roi reaches off the ${sizeText(image)} image; move it onto the digits`,
    );
  }
  return corners as unknown as Corners;
}

/** A display with `CELL` columns for each digit. */
export class Display {
  readonly gray: Image;
  /** Whether the image had 8 bits, so that its levels mean something. */
  readonly isBytes: boolean;
  readonly columns: number;
  private readonly frame: Frame;

  constructor(
    private readonly caller: string,
    private readonly image: Image,
    readonly corners: Corners,
    readonly count: number,
    readonly lead: number,
  ) {
    const [a, b, , d] = corners;
    const size = { width: Math.round(gap(a, b)), height: Math.round(gap(a, d)) };
    const needed = { width: MIN_DIGIT.width * count, height: MIN_DIGIT.height };
    if (size.width < needed.width || size.height < needed.height) {
      throw new RangeError(
        `${caller}: the region is ${sizeText(size)} pixels, and ${count === 1 ? "a digit needs" : `${count} digits need`} ` +
          `${sizeText(needed)}; move the camera closer`,
      );
    }
    this.isBytes = image.depth === "u8";
    this.columns = lead + count * CELL;
    this.frame = frameOn(corners, { width: this.columns, height: HEIGHT }, MARGIN);
    this.gray = this.sampleAround(MARGIN);
  }

  /** The straightened region's gray levels, with a margin of further columns and rows. */
  sampleAround(margin: Point): Image {
    const { caller, image } = this;
    const frame = frameOn(this.corners, { width: this.columns, height: HEIGHT }, margin);
    const outline = [-1, frame.width].flatMap((x) =>
      [-1, frame.height].map((y) => frame.toImage(x, y)),
    );
    return luminanceOf(caller, sampleInstrument(caller, image, frame, outline));
  }

  private toImage({ x, y }: Point, slant: number): Point {
    return this.frame.toImage(x + leanAt(y, slant) + MARGIN.x - 0.5, y + MARGIN.y - 0.5);
  }

  /** Whether a position in the straightened display lies on the image. */
  isSeen(position: Point, slant: number): boolean {
    return isOnImage(this.image, this.toImage(position, slant));
  }

  /** The corners in the image of a box in the straightened display. */
  outline([left, top, right, bottom]: Bounds, slant: number): Corners {
    const at = (x: number, y: number): Point => this.toImage({ x, y }, slant);
    return [at(left, top), at(right, top), at(right, bottom), at(left, bottom)];
  }
}
