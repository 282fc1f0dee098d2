import type { Point } from "../../roi/types.js";
import type { RawPixels } from "../pixel-formats.js";
import { READ_PATIENCE_MS, type Spoiled } from "../source.js";
import { Bell } from "../waiting.js";

/** A frame on its way from a device's thread. */
export interface RawFrame extends RawPixels {
  readonly number: number;
  readonly timestamp: number;
  readonly deviceTimestamp?: number;
  readonly origin?: Point;
}

const MOST_BYTES = 2 ** 31;

/** The newest frames of a device, held by its thread until the main thread has time for them. */
export class Backlog {
  /** How many to hold; 0 while nobody reads. */
  #depth = 0;
  #frames: (RawFrame | Spoiled)[] = [];
  #fault: Error | undefined;
  readonly #bell = new Bell();

  hold(depth: number): void {
    this.#depth = depth;
    if (depth > 0) return;
    this.#frames = [];
    this.#bell.ring();
  }

  add(frame: RawFrame | Spoiled): void {
    if (this.#depth === 0) return;
    const frames = this.#frames;
    // A spoiled frame takes no whole one's place. The gap in the numbers tells of all but the first
    // and the last.
    const last = frames.at(-1);
    if (frames.length > 1 && last && "fault" in last) frames.pop();
    frames.push(frame);
    if ("bytes" in frame) {
      const most = Math.min(this.#depth, Math.ceil(MOST_BYTES / frame.bytes.length));
      const oldest = frames[0] && "fault" in frames[0] ? 1 : 0;
      frames.splice(oldest, Math.max(0, frames.length - oldest - most));
    }
    this.#bell.ring();
  }

  /** The device is lost. Readers hear of it after the frames that came before. */
  fail(fault: Error): void {
    this.#fault ??= fault;
    this.#bell.ring();
  }

  async read(): Promise<(RawFrame | Spoiled)[]> {
    if (this.#frames.length === 0 && !this.#fault) await this.#bell.nextOrAfter(READ_PATIENCE_MS);
    if (this.#frames.length === 0 && this.#fault) throw this.#fault;
    return this.#frames.splice(0);
  }
}
