import { join } from "node:path";
import type { Frame } from "../../camera/frame.js";
import { writeImage } from "../../io/write.js";

const MOST_WRITES = 4;

/** Such as "20250314T093012.345Z-000071.png", which sorts by time, also across runs. */
function nameOf({ timestamp, number, depth }: Frame): string {
  const time = new Date(timestamp).toISOString().replace(/[-:]/g, "");
  const extension = depth === "u8" || depth === "u16" ? "png" : "tif";
  return `${time}-${String(number).padStart(6, "0")}.${extension}`;
}

/** Writes frames without loss, a few at a time. A slow disk holds the caller back. */
export class Recorder {
  readonly #writes = new Set<Promise<void>>();
  #fault: unknown;

  constructor(private readonly onWritten: () => void) {}

  /** Resolves once there is room for another. Throws if an earlier write has failed. */
  async add(folder: string, frame: Frame): Promise<void> {
    const write = writeImage(join(folder, nameOf(frame)), frame)
      .then(this.onWritten, (error) => {
        this.#fault = error;
      })
      .finally(() => this.#writes.delete(write));
    this.#writes.add(write);
    while (this.#writes.size >= MOST_WRITES) await Promise.race(this.#writes);
    this.#throwFault();
  }

  /** Resolves when all is written. */
  async flush(): Promise<void> {
    await Promise.all(this.#writes);
    this.#throwFault();
  }

  #throwFault(): void {
    const fault = this.#fault;
    this.#fault = undefined;
    if (fault) throw fault;
  }
}
