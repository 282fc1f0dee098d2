// The words by which people say that a part is good or bad.
import type { Quality } from "./mistakes.js";

const GOOD = "good ok okay pass passed accept accepted normal gut io bon conforme".split(" ");
const BAD = (
  "bad nok ng notok notgood nogood fail failed reject rejected defect defects defective anomaly " +
  "abnormal scrap schlecht nio mauvais nonconforme"
).split(" ");

/** A word without its letter case and punctuation; a number without its spelling, as 1 for 1,0. */
export function plainWord(word: string): string {
  const text = word.normalize("NFKC").trim().toLowerCase();
  if (/^[+-]?\d+([.,]\d+)?$/.test(text)) return String(Number(text.replace(",", ".")));
  return text.replace(/[\s._-]+/g, "") || text;
}

/** What a word says by itself, if it is one of the usual ones. */
export function usualQuality(word: string): Quality | undefined {
  const plain = plainWord(word);
  if (GOOD.includes(plain)) return "good";
  return BAD.includes(plain) ? "bad" : undefined;
}

/** Whether a word is one of the user's own. */
export function isAmong(word: string, words: readonly string[]): boolean {
  return words.some((other) => plainWord(other) === plainWord(word));
}

/** The remedy for a word that is not a usual one. */
export const NAME_THE_GOOD =
  'name those that mean good, as in { good: ["A"] }, and all others count as bad';
