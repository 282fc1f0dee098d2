// How checks, verdicts and mistakes look on a chart.
import { isPair } from "../checks/limits.js";
import type { Guide } from "../result/panels.js";
import type { Check, Verdict } from "../runtime/verdict.js";
import type { Mistake } from "./mistakes.js";

/** The lines that show a check on a chart of its value. */
export function guidesOf(limits: Check | undefined): Guide[] {
  const named = isPair(limits) ? { min: limits[0], max: limits[1] } : limits;
  const ends = typeof named === "object" ? named : { wanted: named };
  return Object.entries(ends).flatMap(([label, value]) =>
    typeof value === "number" ? [{ axis: "y", value, label }] : [],
  );
}

/** The colour of each verdict on a chart. */
export const VERDICT_COLORS: Readonly<Record<Verdict, string>> = {
  pass: "#22a559",
  fail: "#e5484d",
  error: "#f08a24",
};

/** The colour of each mistake on a chart. */
export const MISTAKE_COLORS: Readonly<Record<Mistake, string>> = {
  "false reject": "#f08a24",
  escape: "#9d6bf0",
};
