// Sheets of labels, drawn for the tests of cut and of neighbouring codes.
import {
  type BarcodeType,
  createImage,
  extract,
  fill,
  gaussian,
  type Image,
  paste,
  rect,
  rotate,
  simulate,
} from "../../src/index.js";

/** The levels of `simulate.barcode`. */
export const INK = 35;
export const PAPER = 225;

/** A sharp code with no margin at all. A linear one is `height` pixels high. */
export async function symbol(type: BarcodeType, text?: string, module = 2, height = 40) {
  const shot = { blur: 0, noise: 0, shade: 0, height: 200 };
  let scene = await simulate.barcode({ type, text, module, ...shot, width: 440 });
  // An odd number of pixels cannot be centred on an even one without gray edges.
  if ((scene.truth.corners[0].x + 0.5) % 1 !== 0)
    scene = await simulate.barcode({ type, text, module, ...shot, width: 441, height: 201 });
  const [a, , c] = scene.truth.corners;
  const isLinear = !["qr", "dataMatrix", "aztec", "pdf417"].includes(type);
  const box = isLinear
    ? rect(Math.round(a.x + 0.5), 100 - height / 2, Math.round(c.x - a.x), height)
    : rect(
        Math.round(a.x + 0.5),
        Math.round(a.y + 0.5),
        Math.round(c.x - a.x),
        Math.round(c.y - a.y),
      );
  return { image: extract(scene.image, box), text: scene.truth.text };
}

/** A picture on paper, with margins at its left, its right, and above and below. */
export function onPaper(image: Image, left = 30, right = left, above = 15): Image {
  const size = { width: image.width + left + right, height: image.height + 2 * above };
  return paste(fill(createImage(size), PAPER), image, { x: left, y: above });
}

/** Pictures of one size, row by row, with gaps between them. */
export function sheet(images: readonly Image[], columns: number, gap: { x: number; y: number }) {
  const across = images[0].width + gap.x;
  const down = images[0].height + gap.y;
  const size = { width: columns * across, height: Math.ceil(images.length / columns) * down };
  return images.reduce(
    (all, image, i) =>
      paste(all, image, { x: (i % columns) * across, y: Math.floor(i / columns) * down }),
    fill(createImage(size), PAPER),
  );
}

/** The picture, turned and a little blurred. */
export function turned(image: Image, angle: number): Image {
  return gaussian(rotate(onPaper(image), angle, { expand: true, fill: PAPER }), { sigma: 0.6 });
}

const SETS = "0001101 0011001 0010011 0111101 0100011 0110001 0101111 0111011 0110111 0001011";

/** An add-on's bars, from the GS1 tables. `sets` has A or B for each digit. */
export function addOn(digits: string, sets: string, module = 2, height = 40): Image {
  const patterns = [...digits].map((digit, i) => {
    const a = SETS.split(" ")[Number(digit)];
    return sets[i] === "A"
      ? a
      : [...a]
          .map((bit) => 1 - Number(bit))
          .reverse()
          .join("");
  });
  const modules = `1011${patterns.join("01")}`;
  const width = module * modules.length;
  const levelAt = (i: number) => (modules[Math.floor((i % width) / module)] === "1" ? INK : PAPER);
  return createImage({
    width,
    height,
    data: Array.from({ length: width * height }, (_, i) => levelAt(i)),
  });
}
