import { types } from "node:util";
import { check, checkOptions } from "../checks/check.js";
import { anyOf, guard, number, positive, type Rule, range, refined } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import { brief } from "../measure/statistics.js";
import { significant } from "../result/numbers.js";
import type { Guide, Panel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { result } from "../result/result.js";
import { report } from "./set.js";

/** A part's tolerance: its limits as `[low, high]`, or the width between them. */
export type Tolerance = number | readonly [low: number, high: number];

/** Options of {@link repeatability}. */
export interface RepeatabilityOptions {
  /** Needed for `cg` and `cgk`. */
  readonly tolerance?: Tolerance;
  /** The part's true value, from a better gauge. Needed for `bias` and `cgk`. */
  readonly reference?: number;
  /** The share of the tolerance that the gauge may use, in percent. @defaultValue 20 */
  readonly percent?: number;
  /** How many deviations count as the gauge's spread. @defaultValue 6 */
  readonly spread?: number;
}

/** The statistics of one part, measured again and again. */
export interface Repeatability {
  readonly count: number;
  readonly mean: number;
  /** The sample's standard deviation, dividing by `count` - 1. */
  readonly deviation: number;
  readonly min: number;
  readonly max: number;
  /** The mean less the reference. */
  readonly bias?: number;
  /** The allowed share of the tolerance over the spread. 1.33 or more is usually asked for. */
  readonly cg?: number;
  /** The same for one side, after the bias is taken off. */
  readonly cgk?: number;
  /** Why the figures may flatter the gauge, if the values are too coarse to vary. */
  readonly notes?: readonly string[];
}

const CAPABLE = 1.33;
const ENOUGH = 25;

/** A {@link Tolerance}. */
export const aTolerance: Rule = anyOf(
  positive(),
  refined(range(), "[low, high] with low < high", ([low, high]) => low < high),
);

/** The width of a checked tolerance. */
export function widthOf(tolerance: Tolerance): number {
  return typeof tolerance === "number" ? tolerance : tolerance[1] - tolerance[0];
}

/** The mean of some numbers. Summing differences from the first keeps that of equal ones exact. */
export function meanOf(values: readonly number[]): number {
  const [first = NaN] = values;
  return first + values.reduce((sum, value) => sum + (value - first), 0) / values.length;
}

// The customary limit on a gauge's resolution, as a share of the tolerance (VDA 5).
const COARSEST = 0.05;

/** A note if values come in steps so large that rounding hides their spread. */
export function resolutionNotes(
  values: readonly number[],
  tolerance: Tolerance | undefined,
): string[] {
  const levels = [...new Set(values)].sort((a, b) => a - b);
  // Without repeats, the gaps are those of a small sample and say nothing of the resolution.
  if (tolerance === undefined || levels.length < 2 || 2 * levels.length > values.length) return [];
  const step = levels
    .slice(1)
    .reduce((least, level, i) => Math.min(least, level - Number(levels[i])), Infinity);
  if (step <= COARSEST * widthOf(tolerance) * (1 + 1e-9)) return [];
  return [
    `The values come in steps of ${brief(step)}, over ${100 * COARSEST}% of the tolerance, so rounding may hide their spread.`,
  ];
}

const rules = {
  tolerance: aTolerance,
  reference: number(),
  percent: positive(100),
  spread: positive(100),
};
const someValues = guard(
  "a list of at least 2 numbers",
  (value) => (Array.isArray(value) || types.isTypedArray(value)) && value.length >= 2,
);
const aMeasurement = { ...number(), expected: "a finite number; leave out failed measurements" };

function present(
  found: Repeatability,
  values: readonly number[],
  band: readonly Guide[],
): Presentation {
  const { count, mean, deviation, bias, cg, cgk } = found;
  const parts = [`mean ${significant(mean, 7)}`, `deviation ${significant(deviation, 3)}`];
  if (bias !== undefined) parts.push(`bias ${significant(bias, 3)}`);
  if (cg !== undefined) parts.push(`Cg ${cg.toFixed(2)}`);
  if (cgk !== undefined) parts.push(`Cgk ${cgk.toFixed(2)}`);
  const index = cgk ?? cg;
  const lines = [...(found.notes ?? [])];
  if (count < ENOUGH) lines.push(`Fewer than ${ENOUGH} measurements give only a rough deviation.`);
  if (deviation > 0 && index !== undefined) {
    lines.unshift(
      `The gauge ${index >= CAPABLE ? "reaches" : "misses"} the usual ${cgk === undefined ? "Cg" : "Cgk"} of ${CAPABLE}.`,
    );
  }
  const points = { x: values.map((_, i) => i + 1), y: values, color: "#3b82f6" };
  const panels: Panel[] = [
    {
      type: "chart",
      series: [
        { style: "line", ...points },
        { style: "dots", ...points },
      ],
      xLabel: "measurement",
      yLabel: "value",
      guides: band,
    },
  ];
  if (lines.length > 0) panels.unshift({ type: "text", lines });
  return { summary: `${counted(count, "measurement")}: ${parts.join(", ")}`, panels };
}

/**
 * Judges a gauge by many measurements of one part, as in a type 1 study. With T the tolerance and s
 * the deviation, Cg is 0.2 T / 6 s, and Cgk is (0.1 T - |bias|) / 3 s.
 *
 * @example
 * repeatability(diameters, { tolerance: [11.9, 12.1], reference: 12.002 });
 */
export function repeatability(
  values: ArrayLike<number>,
  options: RepeatabilityOptions = {},
): Repeatability {
  check("repeatability", "values", values, someValues);
  checkOptions("repeatability", options, rules);
  const list = Array.from(values);
  const bad = list.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) check("repeatability", `values[${bad}]`, list[bad], aMeasurement);
  const { tolerance, reference, percent = 20, spread = 6 } = options;
  const [count, mean] = [list.length, meanOf(list)];
  const deviation = Math.sqrt(
    list.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (count - 1),
  );
  const bias = reference === undefined ? undefined : mean - reference;
  const half = tolerance === undefined ? undefined : (widthOf(tolerance) * percent) / 200;
  const indexFor = (room: number): number => room / ((spread / 2) * deviation);
  const doubts =
    deviation === 0
      ? ["All values are equal: measure new frames, with enough digits to vary."]
      : resolutionNotes(list, tolerance);
  if (tolerance !== undefined) report("repeatability", doubts);
  const found = {
    count,
    mean,
    deviation,
    min: list.reduce((a, b) => Math.min(a, b)),
    max: list.reduce((a, b) => Math.max(a, b)),
    ...(bias !== undefined && { bias }),
    ...(half !== undefined && { cg: indexFor(half) }),
    ...(half !== undefined && bias !== undefined && { cgk: indexFor(half - Math.abs(bias)) }),
    ...(doubts.length > 0 && { notes: doubts }),
  };
  const centre = reference ?? mean;
  const band: Guide[] = [
    { axis: "y", value: centre, label: reference === undefined ? "mean" : "reference" },
  ];
  for (const side of half === undefined ? [] : [-half, half]) {
    band.push({
      axis: "y",
      value: centre + side,
      label: `${side > 0 ? "+" : "-"}${percent / 2}% of tolerance`,
    });
  }
  return result<Repeatability>(found, (shown) => present(shown, list, band));
}
