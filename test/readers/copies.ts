// A photograph as another camera might have taken it.
import { convert, createImage, type Image, resize, rotate } from "../../src/image/index.js";
import { encodeImage, readImage } from "../../src/io/index.js";
import { visible } from "../../src/io/samples.js";
import { gaussian } from "../../src/process/filters/index.js";
import { offsetPoint } from "../../src/roi/angles.js";
import type { Point } from "../../src/roi/index.js";
import { seededRandom } from "../../src/simulate/random.js";

/** A changed picture, and where a point of the original lies in it. */
export interface Copy {
  readonly image: Image;
  move(point: Point): Point;
}

const inPlace = (image: Image): Copy => ({ image, move: (point) => point });
const plain = (image: Image) => {
  const { width, height, kind, data } = visible(image);
  return convert(createImage({ width, height, kind, data }), {
    depth: "u8",
    shift: image.depth === "u16" ? 8 : 0,
  });
};

function turned(image: Image, degrees: number): Copy {
  const copy = rotate(plain(image), degrees, { expand: true, fill: 200 });
  const center = { x: (copy.width - 1) / 2, y: (copy.height - 1) / 2 };
  const [x0, y0] = [(image.width - 1) / 2, (image.height - 1) / 2];
  return { image: copy, move: ({ x, y }) => offsetPoint(center, degrees, x - x0, y - y0) };
}

function scaled(image: Image, scale: number): Copy {
  const copy = resize(plain(image), { scale, interpolation: scale < 1 ? "area" : "cubic" });
  const [across, down] = [copy.width / image.width, copy.height / image.height];
  return {
    image: copy,
    move: ({ x, y }) => ({ x: (x + 0.5) * across - 0.5, y: (y + 0.5) * down - 0.5 }),
  };
}

// Light that falls to half from one side to the other, with another gamma and some noise.
function relit(image: Image): Copy {
  const copy = plain(image);
  const { data, width, channels } = copy;
  const { normal } = seededRandom(1);
  for (let i = 0; i < data.length; i++) {
    const gain = 0.5 + (0.5 * (Math.floor(i / channels) % width)) / width;
    const level = 10 + 240 * gain * ((data[i] ?? 0) / 255) ** 0.8 + 1.5 * normal();
    data[i] = Math.min(Math.max(Math.round(level), 0), 255);
  }
  return inPlace(copy);
}

/** The changes that a reader has to withstand. */
export const CHANGES: Readonly<Record<string, (image: Image) => Copy | Promise<Copy>>> = {
  original: inPlace,
  "turned 33°": (image) => turned(image, 33),
  "turned 200°": (image) => turned(image, 200),
  "scaled 0.75": (image) => scaled(image, 0.75),
  "scaled 2.3": (image) => scaled(image, 2.3),
  "blurred 0.8 px": (image) => inPlace(gaussian(plain(image), { sigma: 0.8 })),
  "JPEG quality 40": async (image) =>
    inPlace(await readImage(await encodeImage(plain(image), { format: "jpeg", quality: 40 }))),
  relit,
};
