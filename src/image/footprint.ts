import type { Runs } from "../native/pixels.js";

// A loop that moves one image again and again must not chain its footprints for ever.
const MOST_PENDING = 8;

/**
 * The pixels of a turned, shifted or corrected image that come from the picture. The others are
 * fill, whose rim is no real edge. Most images are never asked, so it is worked out on demand.
 */
export class Footprint {
  #runs: Runs | (() => Runs);
  #pending: number;

  /** `source` is the footprint that `runs` will ask for. */
  constructor(
    readonly width: number,
    readonly height: number,
    runs: () => Runs,
    source?: Footprint,
  ) {
    const pending = source ? source.#pending + 1 : 1;
    this.#runs = pending > MOST_PENDING ? runs() : runs;
    this.#pending = pending > MOST_PENDING ? 0 : pending;
  }

  get runs(): Runs {
    if (typeof this.#runs === "function") this.#runs = this.#runs();
    this.#pending = 0;
    return this.#runs;
  }
}
