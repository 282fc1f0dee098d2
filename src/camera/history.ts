import type { CameraSettings } from "./settings.js";
import type { FeatureValue } from "./source.js";

/** Settings, a GenICam feature's value, or a command, which has none. */
export type Change =
  | { readonly settings: CameraSettings }
  | { readonly feature: readonly [name: string, value?: FeatureValue] };

/** Whether a feature chooses what others apply to, as GainSelector does for Gain. */
export const isSelector = (name: string): boolean => name.endsWith("Selector");

/** All that was set on a camera, in an order that brings a new connection to the same state. */
export class History {
  readonly #steps = new Map<string, readonly Change[]>();
  readonly #selectors = new Map<string, Change>();

  get changes(): Change[] {
    return [...this.#steps.values()].flat();
  }

  hasSelector(name: string): boolean {
    return this.#selectors.has(name);
  }

  /** What a selector was before it was first set. Earlier changes were made with that value. */
  addInitialSelector(name: string, value: FeatureValue): void {
    const earlier = [...this.#steps];
    this.#steps.clear();
    this.#steps.set(`initial ${name}`, [{ feature: [name, value] }]);
    for (const [key, steps] of earlier) this.#steps.set(key, steps);
  }

  // A loop that sets the exposure for every frame must not make the list grow, so a change replaces
  // the last one like it. A feature is kept once for each state of the selectors.
  add(change: Change): void {
    if ("settings" in change) {
      this.#put(Object.keys(change.settings).sort().join(), [change]);
      return;
    }
    const [name, value] = change.feature;
    if (isSelector(name)) {
      this.#selectors.set(name, change);
      this.#put(name, [change]);
    } else if (value !== undefined || name === "UserSetLoad") {
      // Other commands, such as a reset or a trigger, must not run twice.
      const selectors = [...this.#selectors.values()];
      this.#put(`${JSON.stringify(selectors)} ${name}`, [...selectors, change]);
    }
  }

  #put(key: string, steps: readonly Change[]): void {
    this.#steps.delete(key);
    this.#steps.set(key, steps);
  }
}
