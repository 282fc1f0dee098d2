// What a study's counts prove about the rates on the line.
import { counted } from "../checks/wording.js";
import { rateBound } from "./distributions.js";
import type { Entry } from "./journal.js";
import type { Study } from "./types.js";

const boundText = (count: number, trials: number): string =>
  `${Number((100 * rateBound(count, trials)).toPrecision(2))}%`;

function boundLines(count: number, mistake: string, trials: readonly Entry[]): string[] {
  const [first] = trials;
  if (!first) return [];
  const line =
    `${counted(count, mistake)} among ${counted(trials.length, `${first.label} image`)}: the true ` +
    `rate is at most ${boundText(count, trials.length)}, with 95% confidence.`;
  const distinct = new Set(trials.map(({ pixels, index }) => pixels ?? index)).size;
  if (distinct === trials.length) return [line];
  return [
    `${line} But a copy proves nothing, and without copies there would be ` +
      `${counted(distinct, "image")} and a bound of ${boundText(Math.min(count, distinct), distinct)}.`,
  ];
}

const isUnread = ({ error, pixels, milliseconds }: Entry): boolean =>
  error !== undefined && pixels === undefined && milliseconds === 0;

/**
 * The bad images that were put to the test. A throw rejects a part, as on the line, but an
 * inspection that throws on most is broken, and has caught nothing that way.
 */
function escapeTrials(bad: readonly Entry[]): readonly Entry[] {
  const read = bad.filter((entry) => !isUnread(entry));
  const judged = read.filter(({ error }) => error === undefined);
  return 2 * judged.length > read.length ? read : judged;
}

const labelled = (entries: readonly Entry[], quality: Entry["label"]): Entry[] =>
  entries.filter(({ label }) => label === quality);

/** The note on bad images that say nothing about escapes. */
export function unprovenNotes(entries: readonly Entry[]): string[] {
  const bad = labelled(entries, "bad");
  const count = bad.length - escapeTrials(bad).length;
  if (count === 0) return [];
  return [
    `The escape rate leaves out ${counted(count, "bad image")} that could not be read or inspected.`,
  ];
}

/** The bounds on both rates, with what weakens them. */
export function rateLines(
  { escapes, falseRejects, passed, good }: Study,
  entries: readonly Entry[],
): string[] {
  const bad = escapeTrials(labelled(entries, "bad"));
  const thrown = bad.filter(({ error }) => error !== undefined).length;
  const caveats = [
    thrown > 0 &&
      `That counts ${counted(thrown, "error")} as caught; without, the bound is ${boundText(escapes, bad.length - thrown)}.`,
    bad.length > 0 &&
      good + passed === 0 &&
      "No image is labelled good, so rejecting everything would do as well.",
  ];
  return [
    ...boundLines(escapes, "escape", bad),
    ...caveats.filter((line) => line !== false),
    ...boundLines(falseRejects, "false reject", labelled(entries, "good")),
  ];
}
