import { checkOptions } from "../checks/check.js";
import { number } from "../checks/rules.js";
import type { Image } from "../image/image.js";
import { result } from "../result/result.js";
import { direction, offsetPoint } from "../roi/angles.js";
import { degrees } from "../roi/rules.js";
import type { Point } from "../roi/types.js";
import { guarded, type LensOptions, lensRules, photograph, type TrueMap, trueMap } from "./lens.js";

/** The options of `simulate.bracket`. */
export interface BracketOptions extends LensOptions {
  /** Of the part's middle, in millimetres right of the view's. @defaultValue 0 */
  readonly x?: number;
  /** Of the part's middle, in millimetres below the view's. @defaultValue 0 */
  readonly y?: number;
  /** Degrees, counter-clockwise. @defaultValue 0 */
  readonly angle?: number;
  /** Between the two large holes, 44 to 60 mm. @defaultValue 52 */
  readonly holeSpacing?: number;
  /** Of the two large holes, 6 to 14 mm. @defaultValue 12 */
  readonly holeDiameter?: number;
  /** The height of a burr in the right hole, up to 2 mm. @defaultValue 0 */
  readonly burr?: number;
}

/** What a simulated bracket really measures, in millimetres. */
export interface BracketTruth extends TrueMap {
  readonly width: number;
  readonly height: number;
  /** Of the slot in its top side. */
  readonly slotWidth: number;
  readonly holeSpacing: number;
  /** The left, the right and the small hole. `x, y` is in pixels. */
  readonly holes: readonly (Point & { readonly world: Point & { readonly diameter: number } })[];
}

/** A picture of a bracket, and its truth. */
export interface BracketScene {
  readonly image: Image;
  readonly truth: BracketTruth;
}

const [WIDTH, HEIGHT] = [80, 44];
const SLOT = { x: 4, width: 14, bottom: -4 };
// The top-right corner is cut off at 45°, this far along each side.
const CHAMFER = 12;
const SMALL_HOLE = { x: -20, y: -11, diameter: 6 };
const HOLE_Y = 7;

const from = (x: number, y: number): number => Math.sqrt(x * x + y * y);

// Millimetres inside the metal, in the part's own axes.
function metal(spacing: number, diameter: number, burr: number) {
  const burrAt = offsetPoint({ x: spacing / 2, y: HOLE_Y }, 50, diameter / 2, 0);
  return (x: number, y: number): number => {
    const plate = Math.min(WIDTH / 2 - Math.abs(x), HEIGHT / 2 - Math.abs(y));
    const chamfer = ((WIDTH + HEIGHT) / 2 - CHAMFER - x + y) * Math.SQRT1_2;
    const slot = Math.max(Math.abs(x - SLOT.x) - SLOT.width / 2, y - SLOT.bottom);
    const large = from(Math.abs(x) - spacing / 2, y - HOLE_Y) - diameter / 2;
    const small = from(x - SMALL_HOLE.x, y - SMALL_HOLE.y) - SMALL_HOLE.diameter / 2;
    const clean = Math.min(plate, chamfer, slot, large, small);
    return burr > 0 ? Math.max(clean, burr - from(x - burrAt.x, y - burrAt.y)) : clean;
  };
}

/**
 * Photographs a light, machined bracket on a dark ground through a tilted, distorting lens. It is
 * 80 by 44 mm, with two large holes, a small one, a slot and a chamfer.
 *
 * @example
 * const { image, truth } = simulate.bracket({ x: 6, y: -4, angle: 12 });
 */
export function bracket(options: BracketOptions = {}): BracketScene {
  const caller = "simulate.bracket";
  checkOptions(caller, options, {
    x: number(-1000, 1000),
    y: number(-1000, 1000),
    angle: degrees,
    holeSpacing: number(44, 60),
    holeDiameter: number(6, 14),
    burr: number(0, 2),
    ...lensRules,
  });
  const { x = 0, y = 0, angle = 0, holeSpacing = 52, holeDiameter = 12, burr = 0 } = options;
  const map = trueMap(caller, options);
  const [u, depth] = [direction(angle), metal(holeSpacing, holeDiameter, burr)];
  const image = photograph(caller, map, options, (worldX, worldY) =>
    depth((worldX - x) * u.x + (worldY - y) * u.y, (worldY - y) * u.x - (worldX - x) * u.y),
  );
  const large = [-0.5, 0.5].map((side) => ({
    x: side * holeSpacing,
    y: HOLE_Y,
    diameter: holeDiameter,
  }));
  const holes = [...large, SMALL_HOLE].map((hole) => {
    const world = { ...offsetPoint({ x, y }, angle, hole.x, hole.y), diameter: hole.diameter };
    return { ...map.toPixel(world), world };
  });
  const truth = {
    width: WIDTH,
    height: HEIGHT,
    slotWidth: SLOT.width,
    holeSpacing,
    holes,
    ...guarded(map),
  };
  return result({ image, truth }, () => ({
    summary: `Simulated bracket with holes ${holeSpacing} mm apart`,
    panels: [{ type: "picture", image }],
  }));
}
