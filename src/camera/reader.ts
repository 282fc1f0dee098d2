import { sizeText } from "../checks/wording.js";
import { cropPixels } from "../image/extract.js";
import type { Box } from "../roi/types.js";
import { Frame, factsOf } from "./frame.js";
import type { Capture, Spoiled } from "./source.js";
import { Bell } from "./waiting.js";

/** The capture cut to a box that is given in the same coordinates as its origin. */
export function cropped(capture: Capture, box: Box): Capture {
  const [x, y] = [box.x - (capture.origin?.x ?? 0), box.y - (capture.origin?.y ?? 0)];
  const { truth } = capture;
  return {
    ...capture,
    origin: undefined,
    truth: truth && { ...truth, offset: { x: truth.offset.x - x, y: truth.offset.y - y } },
    async develop() {
      const image = await capture.develop();
      const [right, bottom] = [x + box.width, y + box.height];
      if (x < 0 || y < 0 || right > image.width || bottom > image.height) {
        throw new RangeError(
          `the crop of ${sizeText(box)} at ${box.x}, ${box.y} reaches outside the ` +
            `${sizeText(image)} frame; make it smaller`,
        );
      }
      if (box.width === image.width && box.height === image.height) return image;
      return cropPixels("camera", image, { ...box, x, y });
    },
  };
}

/** A frame cut to a box. */
export async function cropFrame(frame: Frame, box: Box): Promise<Frame> {
  const capture = cropped({ ...factsOf(frame), develop: () => frame }, box);
  return new Frame(await capture.develop(), capture);
}

interface Slot {
  readonly index: number;
  readonly capture: Capture;
  frame?: Promise<Frame>;
}

/** What a reader wants. */
export interface Wishes {
  /** How many frames it holds. */
  readonly size: number;
  readonly skip?: number;
  readonly crop?: Box;
  /** Once full, it takes no more, instead of forgetting the oldest. */
  readonly fillsOnce?: boolean;
  /** It also takes a frame whose exposure had begun when it joined. */
  readonly takesExposing?: boolean;
  /** No other frame will stand in for a spoiled one, so that is an error. */
  readonly needsFirst?: boolean;
}

/** One consumer's newest frames. They are indexed from 0, and a lost frame leaves a gap. */
export class Reader {
  /** Frames with an earlier timestamp are stale. */
  since = 0;
  /** How many callers are waiting for a frame. A recording advances only for them. */
  waiting = 0;
  /** The last frame that it should have had but that was spoiled, unless a whole one came since. */
  spoiled: { readonly index: number; readonly fault: string } | undefined;
  /** Whether the device was lost after the newest frame held. */
  wasCutOff = false;
  readonly wishes: Wishes;
  readonly #slots: Slot[] = [];
  readonly #bell = new Bell();
  #first: number | undefined;
  #end: { readonly error?: Error } | undefined;

  constructor(wishes: Wishes) {
    this.wishes = wishes;
  }

  /** How many frames the device has to keep for it while this thread is busy. */
  get depth(): number {
    return this.wishes.size * ((this.wishes.skip ?? 0) + 1);
  }

  /** The index of the oldest frame held. */
  get oldest(): number | undefined {
    return this.#slots[0]?.index;
  }

  /** The index of the newest frame held. */
  get newest(): number | undefined {
    return this.#slots.at(-1)?.index;
  }

  /** The index from which frames show what the camera last saw. */
  get freshFrom(): number {
    return this.spoiled || this.wasCutOff ? (this.newest ?? -1) + 1 : 0;
  }

  get hasEnded(): boolean {
    return this.#end !== undefined;
  }

  offer(capture: Capture | Spoiled): void {
    const { size, skip = 0, crop, fillsOnce } = this.wishes;
    if (this.#slots.length === 0 && capture.timestamp < this.since) {
      // A frame is known to be spoiled only some time after it, so any before this were stale too.
      this.#first = this.spoiled = undefined;
      return;
    }
    this.#first ??= capture.number;
    // If the frame that was due is lost, a later one before the next that is due stands in.
    const index = Math.floor((capture.number - this.#first) / (skip + 1));
    if (index === this.newest || (fillsOnce && this.#slots.length === size)) return;
    if ("fault" in capture) {
      this.spoiled = { index, fault: capture.fault };
      if (this.wishes.needsFirst) this.end(new Error(`its frame was lost: ${capture.fault}`));
      return;
    }
    this.spoiled = undefined;
    this.wasCutOff = false;
    const own = crop ? cropped({ ...capture, origin: undefined }, crop) : capture;
    if (this.#slots.push({ index, capture: own }) > size) this.#slots.shift();
    this.#bell.ring();
  }

  /** No more frames will come. Those held can still be read, unless there is an error. */
  end(error?: Error): void {
    this.#end ??= { error };
    if (error) this.#slots.length = 0;
    this.#bell.ring();
  }

  /** Lets those who wait look at their signal. */
  wake(): void {
    this.#bell.ring();
  }

  /** The first frame held whose index is at least `from`, waiting for one if need be. */
  async take(from: number, onWait: () => void, signal: AbortSignal) {
    for (;;) {
      signal.throwIfAborted();
      const slot = this.#slots.find(({ index }) => index >= from);
      if (slot) {
        const { capture, index } = slot;
        slot.frame ??= (async () => new Frame(await capture.develop(), capture))();
        return { index, frame: await slot.frame };
      }
      if (this.#end?.error) throw this.#end.error;
      if (this.#end) return undefined;
      this.waiting++;
      onWait();
      await this.#bell.next();
      this.waiting--;
    }
  }
}
