// What a camera lost or could not do: counted, and said once.
import { counted } from "../checks/wording.js";
import { notice } from "../host/notice.js";

/** What has gone wrong between a camera and this computer since it was opened. */
export interface CameraLosses {
  /** Frames that arrived with packets missing, and were thrown away. */
  readonly incomplete: number;
  /** Frames that the camera counted, but of which nothing was received. */
  readonly missing: number;
  /** Errors that FFmpeg met in a video or a stream. Each may have spoiled or lost frames. */
  readonly decodingErrors: number;
  /** Files of a folder that could not be read, and were skipped. */
  readonly unreadable: number;
  /** How often the device was lost. The frames that it took meanwhile are in no count. */
  readonly disconnections: number;
}

/** Something that the user has to hear of, though the camera goes on. */
export interface Warning {
  /** The cause and the remedy, to follow the camera's address. */
  readonly text: string;
  /** What makes two warnings the same. @defaultValue the loss, or else the text */
  readonly kind?: string;
  readonly loss?: keyof CameraLosses;
  /** @defaultValue 1 */
  readonly count?: number;
}

/** Takes a back end's warnings. */
export type Warn = (warning: Warning) => void;

const NOUNS: Readonly<Record<keyof CameraLosses, string>> = {
  incomplete: "incomplete frame",
  missing: "missing frame",
  decodingErrors: "decoding error",
  unreadable: "unreadable file",
  disconnections: "disconnection",
};

let logs = 0;

/** The losses of one camera. */
export class LossLog {
  readonly #counts = {
    incomplete: 0,
    missing: 0,
    decodingErrors: 0,
    unreadable: 0,
    disconnections: 0,
  };
  /** A camera that is opened again at the same address gives its notices again. */
  readonly #id = logs++;

  constructor(private readonly address: string) {}

  readonly warn: Warn = ({ text, loss, kind = loss ?? text, count = 1 }) => {
    if (loss) this.#counts[loss] += count;
    notice(`${this.address}: ${text}`, `camera ${this.#id} ${kind}`);
  };

  get counts(): CameraLosses {
    return Object.freeze({ ...this.#counts });
  }

  /** Such as "3 incomplete frames", for each count above 0. */
  get phrases(): string[] {
    return (Object.keys(NOUNS) as (keyof CameraLosses)[])
      .filter((loss) => this.#counts[loss] > 0)
      .map((loss) => counted(this.#counts[loss], NOUNS[loss]));
  }
}
