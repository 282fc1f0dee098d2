// Upright parts on whole pixels, for tests of rules whose answers follow from geometry.
import { createImage } from "../../src/index.js";

export const SIZE = { width: 40, height: 30 };

const isInk = (x, y) =>
  (x >= 6 && x < 14 && y >= 5 && y < 25) ||
  (x >= 14 && x < 34 && y >= 17 && y < 25) ||
  (x >= 24 && x < 30 && y >= 5 && y < 11);

/** Each part is an L with a dot, given by its top-left pixel. Its `ink` sets the kind of image. */
export function drawParts(parts, { width = 240, height = 160, ground = [30] } = {}) {
  const channels = ground.length;
  const data = Uint8Array.from(
    { length: width * height * channels },
    (_, i) => ground[i % channels],
  );
  for (const { x, y, ink = [200], flipped = false, chipped = false } of parts) {
    for (let i = 0; i < SIZE.width * SIZE.height; i++) {
      const [u, v] = [i % SIZE.width, Math.floor(i / SIZE.width)];
      const inked = flipped ? isInk(SIZE.width - 1 - u, SIZE.height - 1 - v) : isInk(u, v);
      const isOnImage = x + u >= 0 && x + u < width && y + v < height;
      if (inked && isOnImage && !(chipped && v < 11))
        data.set(ink, channels * ((y + v) * width + x + u));
    }
  }
  return createImage({ width, height, kind: channels === 3 ? "rgb" : "gray", data });
}

export const drawTemplate = (ink = [200], ground = [30]) =>
  drawParts([{ x: 0, y: 0, ink }], { ...SIZE, ground });

/** The top-left pixels of some upright matches. */
export const places = (matches) =>
  matches.map(({ x, y }) => [Math.round(x - 19.5), Math.round(y - 14.5)]);

export const centreOf = ({ x, y }) => ({ x: x + 19.5, y: y + 14.5 });
