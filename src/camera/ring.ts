import { check, checkOptions } from "../checks/check.js";
import { integer } from "../checks/rules.js";
import type { Frame } from "./frame.js";
import { type WaitOptions, waitRules } from "./settings.js";

/** A camera's newest frames, kept while your code is busy. Get one from `camera.ring`. */
export interface Ring extends AsyncIterable<Frame> {
  /** How many frames were overwritten before they were read, or never arrived whole. */
  readonly lost: number;
  /** The frame after the one last read, or else the oldest held. `undefined` once it has ended. */
  next(options?: WaitOptions): Promise<Frame | undefined>;
  /**
   * The ring's frame `index`, counted from 0. A future one is waited for, and an overwritten one
   * gives the oldest held: look at the frame's `number`.
   */
  get(index: number, options?: WaitOptions): Promise<Frame | undefined>;
  /** Stops filling it. The frames that it holds can still be read. */
  stop(): void;
}

/** What a ring needs of its camera. */
export interface RingFeed {
  oldest(): number | undefined;
  /** How many frames were spoiled after the last whole one. */
  spoiledSince(): number;
  take(
    caller: string,
    from: number,
    timeout?: number,
  ): Promise<{ index: number; frame: Frame } | undefined>;
  stop(): void;
}

/** A ring on a feed. A loop over it stops it when the loop is left. */
export function ringOf(feed: RingFeed): Ring {
  let [cursor, lost] = [0, 0];

  async function read(caller: string, from: number, options: WaitOptions) {
    checkOptions(caller, options, waitRules);
    const taken = await feed.take(caller, from, options.timeout);
    if (taken && taken.index >= cursor) {
      lost += taken.index - Math.max(from, cursor);
      cursor = taken.index + 1;
    }
    return taken?.frame;
  }

  return {
    get lost() {
      return lost + Math.max(0, (feed.oldest() ?? 0) - cursor) + feed.spoiledSince();
    },
    next: (options = {}) => read("next", cursor, options),
    async get(index, options = {}) {
      check("get", "index", index, integer(0));
      return read("get", index, options);
    },
    stop: feed.stop,
    async *[Symbol.asyncIterator]() {
      try {
        for (let frame = await read("frames", cursor, {}); frame; ) {
          yield frame;
          frame = await read("frames", cursor, {});
        }
      } finally {
        feed.stop();
      }
    },
  };
}
