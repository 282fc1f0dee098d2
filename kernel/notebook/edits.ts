/** Text that takes the place of a stretch of code, or with `end` at `start` is put in. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** The code from `start` to `end`, with those of the edits that begin there. They may not overlap. */
export function edited(code: string, edits: readonly Edit[], start = 0, end = code.length): string {
  const within = edits.filter((edit) => edit.start >= start && edit.start < end);
  let text = "";
  let done = start;
  for (const edit of within.sort((a, b) => a.start - b.start || a.end - b.end)) {
    text += code.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return text + code.slice(done, end);
}
