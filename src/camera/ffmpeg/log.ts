// What FFmpeg prints is the only word of a damaged frame, or of why it stopped.
import type { Warning } from "../losses.js";
import { scrub } from "../secrets.js";

/** The arguments that make FFmpeg print what `Log` reads. Only "verbose" tells of a new frame size. */
export const LOG_ARGUMENTS = ["-hide_banner", "-nostats", "-loglevel", "repeat+level+verbose"];

const MOST_COMPLAINTS = 3;
/** FFmpeg counts these as warnings only. */
const DAMAGE = /corrupt|missed \d+ packets|truncat|ended prematurely|EOI missing|dropped/i;
/** Many webcams' JPEG headers cause the first, and equal timestamps the second. Pixels are whole. */
const HARMLESS = /unable to decode APP fields|non[ -]monoton/i;
/** These follow the line that names the cause, and repeat the address. */
const SUMMARY = /^Error opening input file/;

/** Something that befell frames, in FFmpeg's words or as two sizes. */
export type Incident =
  | { readonly type: "damage"; readonly text: string }
  | { readonly type: "resize"; readonly from: string; readonly to: string };

/** What one run of FFmpeg has printed. */
export class Log {
  /** The input's own rate, once it has been printed. */
  frameRate: number | undefined;
  /** Such as "rawvideo" or "mjpeg". */
  codec: string | undefined;
  /** Whether it has got past probing its input, and has begun to give frames. */
  #hasBegun = false;
  #size: string | undefined;
  readonly #complaints: string[] = [];

  constructor(
    private readonly url: string,
    private readonly onIncident: (incident: Incident, hasBegun: boolean) => void,
  ) {}

  /** The first things that it complained of since it began, which name the cause, and the last. */
  get complaint(): string {
    return this.#complaints.join("; ");
  }

  add(line: string): void {
    const [, level, text = ""] = /\[(fatal|error|warning|info|verbose)\] *(.*)/.exec(line) ?? [];
    if (level === "info" || level === "verbose") this.#learn(text);
    else if (level && !HARMLESS.test(text)) this.#complain(scrub(text, this.url), level);
  }

  #learn(text: string): void {
    if (text.startsWith("Output #0")) {
      this.#hasBegun = true;
      this.#complaints.length = 0;
    }
    const stream = /^Stream #.*?: Video: (\w+)/.exec(text);
    if (stream && !this.codec) {
      this.codec = stream[1];
      this.frameRate = Number(/ ([\d.]+) (?:fps|tbr)/.exec(text)?.[1]) || undefined;
    }
    // The source of its filters prints this each time that it is set up.
    const size = /^w:(\d+) h:(\d+) pixfmt:/.exec(text)?.slice(1).join("x");
    this.#size ??= size;
    if (size && this.#size && size !== this.#size) {
      this.onIncident({ type: "resize", from: this.#size, to: size }, this.#hasBegun);
    }
  }

  #complain(text: string, level: string): void {
    if ((level === "warning" && !DAMAGE.test(text)) || SUMMARY.test(text)) return;
    this.onIncident({ type: "damage", text }, this.#hasBegun);
    if (level === "warning" || this.#complaints.includes(text)) return;
    if (this.#complaints.push(text) > MOST_COMPLAINTS) this.#complaints.splice(-2, 1);
  }
}

/** An incident as a camera's warning. `remedy` is for damage. */
export function warningOf(incident: Incident, remedy: string): Warning {
  if (incident.type === "damage") {
    const text = `it is damaged, so frames may be spoiled or missing (${incident.text}); ${remedy}`;
    return { text, loss: "decodingErrors" };
  }
  const { from, to } = incident;
  return {
    text: `its frames changed from ${from} to ${to}, and are stretched to ${from}; do not measure on them`,
  };
}
