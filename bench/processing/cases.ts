import type { Image } from "../../src/index.js";

/** The pictures of one size. In Python they are the arrays `gray`, `other` and `rgb`. */
export interface Scene {
  /** Gray `u8`: shapes, shading and sensor noise. */
  readonly gray: Image;
  /** Another such picture, for operators. */
  readonly other: Image;
  /** RGB `u8`. */
  readonly rgb: Image;
}

/** One row of the race with OpenCV, in which both sides reuse their output. */
export interface Case {
  readonly name: string;
  /** Allocates what our side needs, untimed, and returns the call to time. */
  readonly prepare: (scene: Scene) => () => unknown;
  /** Python that runs once, untimed. `dst`, an array like `gray`, is made before it. */
  readonly setup?: string;
  /** The Python statement to time. */
  readonly peer: string;
}

/** Calls `work` once for an output, which every timed call then reuses. */
export function reusing(work: (scene: Scene, into?: Image) => Image): Case["prepare"] {
  return (scene) => {
    const into = work(scene);
    return () => work(scene, into);
  };
}
