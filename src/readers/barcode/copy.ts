// The 2D decoders see a straightened, enlarged or smoothed copy of a box.
import type { Image } from "../../image/image.js";
import { gaussian } from "../../process/filters/gaussian.js";
import { invert } from "../../process/pixels/index.js";
import { cornersOf } from "../../roi/outline.js";
import type { RotatedRect } from "../../roi/types.js";
import { stretched } from "../levels.js";
import { frameOn, mapCorners, samplePatch } from "../patch.js";
import { decode, type Sighting, type Wanted } from "./zxing.js";

interface Copy {
  readonly scale: number;
  readonly sigma?: number;
  /** Also tries the negative, which the PDF417 decoder does not do by itself. */
  readonly bothWays?: boolean;
}

/** Decodes a copy of a box, and gives the corners in the picture itself. */
export async function decodeCopy(
  gray: Image,
  box: RotatedRect,
  copy: Copy,
  wanted: Wanted,
): Promise<Sighting[]> {
  const { scale, sigma, bothWays } = copy;
  const width = Math.ceil(box.width * scale);
  const height = Math.ceil(box.height * scale);
  const frame = frameOn(cornersOf(box), { width, height });
  const patch = samplePatch("readBarcodes", gray, frame);
  const bytes = stretched(sigma ? gaussian(patch, { sigma }) : patch);
  let sightings = await decode(bytes, wanted);
  if (bothWays && sightings.length === 0) sightings = await decode(invert(bytes), wanted);
  return sightings.map((sighting) => ({
    ...sighting,
    corners: mapCorners(sighting.corners, ({ x, y }) => frame.toImage(x, y)),
  }));
}
