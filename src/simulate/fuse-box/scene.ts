import { checkOptions } from "../../checks/check.js";
import { flag, guard, integer, number } from "../../checks/rules.js";
import { counted, either } from "../../checks/wording.js";
import type { Image } from "../../image/image.js";
import { allocateImage } from "../../image/output.js";
import { simulateKernels } from "../../native/simulate.js";
import { result } from "../../result/result.js";
import { direction, offsetPoint, wrapAngle } from "../../roi/angles.js";
import { degrees } from "../../roi/rules.js";
import type { Point } from "../../roi/types.js";
import { seededRandom } from "../random.js";
import { artworkOf, SHEET } from "./artwork.js";
import { type FuseRating, PLASTICS, SOCKETS } from "./layout.js";

/** The options of `simulate.fuseBox`. */
export interface FuseBoxOptions {
  /** Of the box's centre, in pixels right of the picture's. @defaultValue 0 */
  readonly x?: number;
  /** Of the box's centre, in pixels below the picture's. @defaultValue 0 */
  readonly y?: number;
  /** Degrees, counter-clockwise. @defaultValue 0 */
  readonly angle?: number;
  /** The brightness, where 1 is normal; 0 to 4. @defaultValue 1 */
  readonly light?: number;
  /** How much brighter the right edge is than the middle, -1 to 1. @defaultValue 0 */
  readonly lightSlope?: number;
  /**
   * Draws whichever of the above are left out from `seed`: a shift of up to 30 px, a turn of up to
   * 15°, light within 20% and a slope of up to 0.05. @defaultValue false
   */
  readonly vary?: boolean;
  /**
   * What some sockets hold in place of their own fuse, such as `{ F3: "empty", F8: 30 }`; or how
   * many of F1 to F12 to spoil at random. @defaultValue none
   */
  readonly faults?: Readonly<Record<string, FuseRating | "empty">> | number;
  /** In pixels, 160 to 4096. The view stays the same, at 4 to 3. @defaultValue 1280 */
  readonly width?: number;
  /** The deviation of the blur, in pixels. @defaultValue 0.8 */
  readonly blur?: number;
  /** The deviation of the noise, in gray levels. @defaultValue 2 */
  readonly noise?: number;
  /** The same seed gives the same picture. @defaultValue 1 */
  readonly seed?: number;
}

/** One socket of a simulated fuse box. `x, y` is its centre, in pixels. */
export interface FuseSocket extends Point {
  readonly name: string;
  /** The rating that belongs here, in amperes. */
  readonly expected: FuseRating;
  /** The rating that is here. */
  readonly fitted: FuseRating | "empty";
}

/** What a simulated fuse box really holds. `x, y` is its centre, in pixels. */
export interface FuseBoxTruth extends Point {
  /** Of the box and of every fuse, in degrees. */
  readonly angle: number;
  readonly light: number;
  readonly sockets: readonly FuseSocket[];
  /** Whether every socket holds the right fuse. */
  readonly good: boolean;
}

/** A picture of a fuse box, and its truth. */
export interface FuseBoxScene {
  readonly image: Image;
  readonly truth: FuseBoxTruth;
}

const CONTENTS = ["empty" as const, ...PLASTICS.keys()];
const BANK_SOCKETS = 12;

const someFaults = guard(
  `a count from 0 to ${BANK_SOCKETS}, or an object such as { F3: "empty", F8: 30 } that gives sockets ` +
    `F1 to F${SOCKETS.length} a rating of ${either([...PLASTICS.keys()].map(String))}`,
  (value) =>
    typeof value === "object" && value !== null
      ? Object.entries(value).every(
          ([key, held]) => SOCKETS.some(({ name }) => name === key) && CONTENTS.includes(held),
        )
      : Number.isInteger(value) && Number(value) >= 0 && Number(value) <= BANK_SOCKETS,
);

function contentsOf(
  faults: FuseBoxOptions["faults"] = 0,
  uniform: () => number,
): FuseSocket["fitted"][] {
  if (typeof faults !== "number") return SOCKETS.map(({ name, rating }) => faults[name] ?? rating);
  const draws = SOCKETS.slice(0, BANK_SOCKETS).map(() => uniform());
  return SOCKETS.map(({ rating }, i) => {
    const rank = draws.filter((draw) => draw < (draws[i] ?? 1)).length;
    if (rank >= faults) return rating;
    const wrong = [
      ...CONTENTS.filter((content) => content !== rating),
      "empty" as const,
      "empty" as const,
    ];
    return wrong[Math.floor(uniform() * wrong.length)] ?? "empty";
  });
}

/**
 * Photographs a car's fuse box with blade fuses in their standard colours. Sockets F1 to F6, on the
 * left, take yellow 20 A fuses; F7 to F12, on the right, clear 25 A ones.
 *
 * @example
 * const { image, truth } = simulate.fuseBox({ angle: 8, faults: { F3: "empty", F8: 30 } });
 */
export function fuseBox(options: FuseBoxOptions = {}): FuseBoxScene {
  const caller = "simulate.fuseBox";
  checkOptions(caller, options, {
    x: number(-1e4, 1e4),
    y: number(-1e4, 1e4),
    angle: degrees,
    light: number(0, 4),
    lightSlope: number(-1, 1),
    vary: flag,
    faults: someFaults,
    width: integer(160, 4096),
    blur: number(0.3, 10),
    noise: number(0, 100),
    seed: integer(),
  });
  const { width = 1280, blur = 0.8, noise = 2, seed = 1 } = options;
  const [height, scale] = [Math.round(0.75 * width), width / 1280];
  const { uniform } = seededRandom(seed);
  const [dx = 0, dy = 0, turn = 0, glow = 0, tilt = 0] = [
    30 * scale,
    30 * scale,
    15,
    0.2,
    0.05,
  ].map((reach) => (options.vary ? uniform(-reach, reach) : 0));
  const { x = dx, y = dy, angle = turn, light = 1 + glow, lightSlope = tilt } = options;
  const contents = contentsOf(options.faults, uniform);
  const centre = { x: (width - 1) / 2 + x, y: (height - 1) / 2 + y };
  const [cos, sin] = [direction(angle).x / scale, direction(angle).y / scale];
  const view = [
    ...[cos, sin, (SHEET.width - 1) / 2 - cos * centre.x - sin * centre.y],
    ...[-sin, cos, (SHEET.height - 1) / 2 + sin * centre.x - cos * centre.y],
  ];
  const image = allocateImage(caller, { width, height, kind: "rgb", depth: "u8" });
  const exposure = {
    view,
    gain: light,
    slope: lightSlope,
    vignette: 0.22,
    noise,
    seed: uniform(0, 2 ** 32) >>> 0,
  };
  simulateKernels.exposeArtwork(artworkOf(contents, blur / scale), exposure, image);
  const sockets = SOCKETS.map((socket, i) => ({
    name: socket.name,
    ...offsetPoint(centre, angle, socket.x * scale, socket.y * scale),
    expected: socket.rating,
    fitted: contents[i] ?? socket.rating,
  }));
  const faults = sockets.filter(({ expected, fitted }) => expected !== fitted).length;
  const truth = { ...centre, angle: wrapAngle(angle), light, sockets, good: faults === 0 };
  return result({ image, truth }, () => ({
    summary: `Simulated fuse box with ${counted(faults, "fault")}`,
    panels: [{ type: "picture", image }],
  }));
}
