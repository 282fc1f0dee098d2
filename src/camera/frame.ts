import { Image, type ImageParts, WITH_PARTS } from "../image/image.js";
import type { Point } from "../roi/types.js";

/** What a `sim:` camera knows about a frame. */
export interface FrameTruth {
  /** Which part is in view, counted from 0. */
  readonly part: number;
  /** Whether that part has a fault. */
  readonly faulty: boolean;
  /** False while the belt brings the next part, when neither is whole in the frame. */
  readonly inPosition: boolean;
  /** Add this to a position in `scene` to get its place in the frame, in pixels. */
  readonly offset: Point;
  /** The truth that the part's `simulate` function gives, as plain data. */
  readonly scene: unknown;
}

/** What a frame has beside its pixels. */
export interface FrameFacts {
  readonly number: number;
  readonly timestamp: number;
  readonly deviceTimestamp?: number;
  readonly path?: string;
  readonly truth?: FrameTruth;
}

/** The facts of a frame or a capture, and nothing else of it. */
export function factsOf(source: FrameFacts): FrameFacts {
  const { number, timestamp, deviceTimestamp, path, truth } = source;
  return { number, timestamp, deviceTimestamp, path, truth };
}

// An image freezes itself, so a frame cannot have fields of its own.
const facts = new WeakMap<Frame, FrameFacts>();

/** An image from a camera. Its pixels are its own: no later frame overwrites them. */
export class Frame extends Image {
  /** @internal */
  constructor(image: ImageParts, source: FrameFacts) {
    super(image);
    facts.set(this, factsOf(source));
  }

  /** @internal */
  override [WITH_PARTS](parts: ImageParts): Frame {
    return new Frame(parts, this);
  }

  /** Counts from 0 when the camera is opened. A gap means frames that were skipped or lost. */
  get number(): number {
    return facts.get(this)?.number ?? 0;
  }

  /** When it reached this computer, or was read from its file, in milliseconds as `Date.now()`. */
  get timestamp(): number {
    return facts.get(this)?.timestamp ?? 0;
  }

  /**
   * When it was taken by the camera's own clock, in milliseconds from a start of the camera's
   * choosing. Intervals between these are free of the network's delays. For Aravis and `sim:` cameras.
   */
  get deviceTimestamp(): number | undefined {
    return facts.get(this)?.deviceTimestamp;
  }

  /** The file that it was read from, if the camera is a folder. */
  get path(): string | undefined {
    return facts.get(this)?.path;
  }

  /** What it really shows, if the camera is simulated. */
  get truth(): FrameTruth | undefined {
    return facts.get(this)?.truth;
  }
}
