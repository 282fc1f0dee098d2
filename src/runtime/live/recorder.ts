import { constants, existsSync } from "node:fs";
import { access, mkdir } from "node:fs/promises";
import { join } from "node:path";
import type { Frame } from "../../camera/frame.js";
import { fileError } from "../../io/paths.js";
import { writeImage } from "../../io/write.js";

const MOST_WRITES = 4;

/** The files that any view is writing, which do not exist yet. */
const claimed = new Set<string>();

/** Such as "20250314T093012.345Z-000071.png", which sorts by time, also across runs. */
function claimPath(folder: string, { timestamp, number, depth }: Frame): string {
  const time = new Date(timestamp).toISOString().replace(/[-:]/g, "");
  const stem = join(folder, `${time}-${String(number).padStart(6, "0")}`);
  const extension = depth === "u8" || depth === "u16" ? "png" : "tif";
  let path = `${stem}.${extension}`;
  // Two cameras on one trigger give the same number at the same time.
  for (let copy = 2; claimed.has(path) || existsSync(path); copy++) {
    path = `${stem}_${copy}.${extension}`;
  }
  claimed.add(path);
  return path;
}

/** Writes frames without loss, a few at a time. A slow disk holds the caller back. */
export class Recorder {
  recorded = 0;
  /** Why a folder or a frame could not be written, until `prepare` has succeeded. */
  fault: Error | undefined;
  readonly #writes = new Set<Promise<void>>();
  readonly #unwritten: { readonly folder: string; readonly frame: Frame }[] = [];

  /** @param onFault Called as soon as a write has failed. */
  constructor(
    readonly folders: readonly string[],
    private readonly onFault: () => void,
    private readonly onWritten: () => void,
  ) {}

  get unrecorded(): number {
    return this.#unwritten.length;
  }

  /**
   * Tries the folders, so that a bad one is known before the first reject is lost, and then the
   * frames that could not be written earlier.
   */
  async prepare(): Promise<void> {
    await this.flush();
    for (const folder of this.folders) {
      try {
        await mkdir(folder, { recursive: true });
        await access(folder, constants.W_OK);
      } catch (error) {
        return this.#fail(fileError("live", "write", folder, error));
      }
    }
    this.fault = undefined;
    for (const { folder, frame } of this.#unwritten.splice(0)) await this.add(folder, frame);
    await this.flush();
  }

  /** Resolves once there is room for another. */
  async add(folder: string, frame: Frame): Promise<void> {
    const write = this.#write(folder, frame).finally(() => this.#writes.delete(write));
    this.#writes.add(write);
    while (this.#writes.size >= MOST_WRITES) await Promise.race(this.#writes);
  }

  /** Resolves when every write has ended. */
  async flush(): Promise<void> {
    await Promise.all(this.#writes);
  }

  async #write(folder: string, frame: Frame): Promise<void> {
    const path = claimPath(folder, frame);
    try {
      await writeImage(path, frame);
      this.recorded++;
      this.onWritten();
    } catch (error) {
      this.#unwritten.push({ folder, frame });
      this.#fail(error as Error);
    } finally {
      claimed.delete(path);
    }
  }

  #fail(error: Error): void {
    this.fault = error;
    this.onFault();
  }
}
