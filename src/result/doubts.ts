import { notice } from "../host/notice.js";
import type { Presentation } from "./presentation.js";

/** The option of tools whose result can be doubtful. */
export interface StrictOptions {
  /**
   * Throws a RangeError in place of giving a doubtful result with a notice, as when an area is
   * partly off the image. @defaultValue false
   */
  readonly strict?: boolean;
}

/** A result that may rest on less than was asked for. */
export interface Clippable {
  /** Present if the edge of the picture or of the search area has cut off part of what it measures. */
  readonly clipped?: true;
}

const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;

/** The reasons to distrust one call's result. Each is a notice, and is shown with the result. */
export class Doubts {
  private readonly tags = new Set<string>();
  private readonly lines: string[] = [];

  constructor(
    private readonly caller: string,
    private readonly options: StrictOptions = {},
  ) {}

  /** `tag` goes after the result's summary. `text` is one sentence, with the cause and the remedy. */
  add(tag: string, text: string): void {
    if (this.lines.includes(sentence(text))) return;
    if (this.options.strict) throw new RangeError(`${this.caller}: ${text}`);
    notice(`${this.caller}: ${text}`, `${this.caller}: ${tag}`);
    this.tags.add(tag);
    this.lines.push(sentence(text));
  }

  /** To spread into the result. */
  get fields(): Clippable {
    return this.tags.has("clipped") ? { clipped: true } : {};
  }

  /** The result's presentation, with the doubts. */
  shownWith(presentation: Presentation): Presentation {
    if (this.lines.length === 0) return presentation;
    return {
      summary: `${presentation.summary} (${[...this.tags].join(", ")})`,
      panels: [...presentation.panels, { type: "text", lines: this.lines }],
    };
  }
}
