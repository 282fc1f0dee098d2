import { seededRandom } from "../../src/simulate/random.js";

const EXTREMES = [0, 1, 0x7f, 0x80, 0xfe, 0xff];

/** Seeded corruptions of a file: cut, spliced, or with a few bytes changed, most near either end. */
export function* mutations(original: Uint8Array, count: number, seed = 1): Generator<Buffer> {
  const { uniform } = seededRandom(seed);
  const below = (limit: number) => Math.floor(uniform(0, limit));
  const place = () => {
    const distance = Math.floor(original.length * uniform() ** 3);
    return below(3) ? distance : original.length - 1 - distance;
  };
  for (let i = 0; i < count; i++) {
    const bytes = Buffer.from(original);
    const change = below(8);
    if (change === 0) yield bytes.subarray(0, place());
    else if (change === 1)
      yield Buffer.concat([bytes.subarray(0, place()), bytes.subarray(place())]);
    else {
      for (let edits = 1 + below(3); edits > 0; edits--) {
        const at = place();
        if (change < 4) bytes[at] ^= 1 << below(8);
        else if (change < 6) bytes[at] = below(256);
        else bytes.fill(EXTREMES[below(6)], at, Math.min(at + 1 + below(4), bytes.length));
      }
      yield bytes;
    }
  }
}
