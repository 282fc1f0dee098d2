// Draws simulated parts ahead of time, as one takes longer than a frame lasts.
import { seededRandom } from "../../simulate/random.js";
import { serve } from "../thread/serve.js";
import { PARTS } from "./parts.js";

const methods = {
  draw(key: string, beltSeed: number, index: number, faultRate: number) {
    const seed = Math.floor(seededRandom(beltSeed).uniform(0, 2 ** 30)) + index;
    const random = seededRandom(seed);
    const part = PARTS[key];
    if (!part) throw new Error(`there is no part ${key}`);
    // The first part is a good one, to learn from.
    const faulty = random.uniform() < faultRate && index > 0 && !part.isPerfect;
    const { image, truth } = part.draw({ seed, faulty, random });
    const { width, height, kind, data } = image;
    const scene: unknown = JSON.parse(JSON.stringify(truth));
    return { pixels: { width, height, kind, data }, faulty, scene };
  },
  close: () => undefined,
};

/** What this thread serves. */
export type SceneMethods = typeof methods;

serve(methods);
