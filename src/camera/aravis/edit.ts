import type { FeatureValue } from "../source.js";
import { readFeature, writeFeature } from "./features.js";
import type { Handle } from "./library.js";

/** Writes to a camera that can be taken back, so that refused settings leave it as it was. */
export class Edit {
  readonly #undoing: (() => void)[] = [];

  private constructor(readonly device: Handle) {}

  /** Makes all of some writes, or none. */
  static apply(device: Handle, work: (edit: Edit) => void): void {
    const edit = new Edit(device);
    try {
      work(edit);
    } catch (error) {
      for (const undo of edit.#undoing.reverse()) {
        try {
          undo();
        } catch {
          // The first error says more, as when the camera has stopped answering.
        }
      }
      throw error;
    }
  }

  /** Sets a feature, unless it has that value. */
  write(name: string, value: FeatureValue): void {
    const before = readFeature(this.device, name);
    if (before === value) return;
    writeFeature(this.device, name, value);
    this.onUndo(() => writeFeature(this.device, name, before));
  }

  onUndo(undo: () => void): void {
    this.#undoing.push(undo);
  }
}
