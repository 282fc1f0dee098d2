import type { StreamName } from "./link.js";

const BURST = { lines: 5000, characters: 1_000_000, displays: 1000 };
const PER_SECOND = { lines: 20, characters: 4000, displays: 2 };
const TAIL = { lines: 10, characters: 4000 };

/** Text for one of the two streams. */
export interface Text {
  readonly name: StreamName;
  readonly text: string;
}

function countLines(text: string): number {
  let lines = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) lines++;
  return lines;
}

/** How much of the text fits, cut at a line's end if there is one. */
function fittingLength(text: string, lines: number, characters: number): number {
  let end = 0;
  for (let line = 1; line <= lines; line++) {
    const next = text.indexOf("\n", end) + 1;
    if (next === 0 || next > characters) break;
    end = next;
  }
  return end > 0 || lines < 1 ? end : Math.floor(characters);
}

const number = (count: number): string => count.toLocaleString("en-US");

/**
 * What one cell may still show. A flood is cut off before it can freeze the browser, and its last
 * lines are kept; a steady log is never cut, because the allowance grows back.
 */
export class OutputBudget {
  readonly #left = { ...BURST };
  #refilled = performance.now();
  #flood: { lines: number; tail: string; name: StreamName } | undefined;
  #droppedDisplays = 0;

  /** What to show of this text. */
  admitText({ name, text }: Text): Text[] {
    this.#refill();
    const left = this.#left;
    const recovered = left.lines >= BURST.lines / 10 && left.characters >= BURST.characters / 10;
    if (this.#flood && !recovered) {
      this.#flood.lines += countLines(text);
      const tail = this.#flood.tail + text;
      this.#flood.tail = tail.length > 2 * TAIL.characters ? tail.slice(-TAIL.characters) : tail;
      this.#flood.name = name;
      return [];
    }
    const earlier = this.#endFlood();
    const fits = countLines(text) <= left.lines && text.length <= left.characters;
    const shown = fits ? text : text.slice(0, fittingLength(text, left.lines, left.characters));
    left.lines -= countLines(shown);
    left.characters -= shown.length;
    if (fits) return [...earlier, { name, text }];
    const rest = text.slice(shown.length);
    this.#flood = { lines: countLines(rest), tail: rest.slice(-TAIL.characters), name };
    const notice = "Too much output: the rest is left out. Write long logs to a file.\n";
    return [...earlier, { name, text: shown }, { name: "stderr", text: notice }];
  }

  /** Whether one more picture or table may be shown. */
  admitDisplay(): boolean {
    this.#refill();
    const admitted = this.#left.displays >= 1;
    if (admitted) this.#left.displays--;
    else this.#droppedDisplays++;
    return admitted;
  }

  /** What to say at the end of the cell about whatever was left out. */
  settle(): Text[] {
    const dropped = this.#droppedDisplays;
    this.#droppedDisplays = 0;
    const text = `Too much output: ${number(dropped)} more outputs were left out.\n`;
    return [...this.#endFlood(), ...(dropped > 0 ? [{ name: "stderr", text } as const] : [])];
  }

  #endFlood(): Text[] {
    if (!this.#flood) return [];
    const { lines, tail, name } = this.#flood;
    this.#flood = undefined;
    const text = tail
      .split(/(?<=\n)/)
      .slice(-TAIL.lines)
      .join("");
    const omitted = lines - countLines(text);
    const notice = omitted > 0 ? `${number(omitted)} lines were left out. ` : "";
    return [
      { name: "stderr", text: `${notice}The output ended with:\n` },
      { name, text },
    ];
  }

  #refill(): void {
    const now = performance.now();
    const seconds = (now - this.#refilled) / 1000;
    this.#refilled = now;
    for (const key of ["lines", "characters", "displays"] as const) {
      this.#left[key] = Math.min(BURST[key], this.#left[key] + seconds * PER_SECOND[key]);
    }
  }
}
