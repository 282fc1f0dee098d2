// The process that draws simulated parts ahead of time, as one takes longer than a frame lasts.
import type { ImageParts } from "../../image/image.js";
import { type Random, seededRandom } from "../../simulate/random.js";
import { PARTS } from "./parts.js";

/** Which part of which belt to draw. */
export interface Order {
  readonly key: string;
  readonly seed: number;
  readonly index: number;
  readonly faultRate: number;
}

/** A drawn part. Orders are answered in turn. */
export interface Delivery {
  readonly pixels: ImageParts;
  readonly faulty: boolean;
  readonly scene: unknown;
}

const NOMINAL: Random = { uniform: (min = 0, max = 1) => (min + max) / 2, normal: () => 0 };

async function draw({ key, seed: beltSeed, index, faultRate }: Order): Promise<Delivery> {
  const part = PARTS[key];
  if (!part) throw new Error(`there is no part ${key}`);
  const seed = Math.floor(seededRandom(beltSeed).uniform(0, 2 ** 30)) + index;
  // The first part is a good one that lies straight, to learn from.
  const random = index === 0 ? NOMINAL : seededRandom(seed);
  const faulty = index > 0 && !part.isPerfect && random.uniform() < faultRate;
  const { image, truth } = await part.draw({ seed, faulty, random });
  const { width, height, kind, data } = image;
  return {
    pixels: { width, height, kind, data },
    faulty,
    scene: JSON.parse(JSON.stringify(truth)),
  };
}

let lastOrder: Promise<unknown> = Promise.resolve();
process.on("message", (order: Order) => {
  lastOrder = lastOrder.then(async () => process.send?.(await draw(order)));
});
