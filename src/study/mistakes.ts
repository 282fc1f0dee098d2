import type { Verdict } from "../runtime/verdict.js";

/** What is known to be true of a part. */
export type Quality = "good" | "bad";

/** A wrong verdict: a bad part that passed, or a good one that did not. */
export type Mistake = "escape" | "false reject";

/** An error counts as a reject, as it would on the line. */
export function mistakeOf(verdict: Verdict, label: Quality | undefined): Mistake | undefined {
  if (verdict === "pass") return label === "bad" ? "escape" : undefined;
  return label === "good" ? "false reject" : undefined;
}
