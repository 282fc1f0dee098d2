import { check, checkOptions } from "../checks/check.js";
import { anyOf, guard, number, positive, text } from "../checks/rules.js";
import { counted, quote } from "../checks/wording.js";
import { significant } from "../result/numbers.js";
import type { ChartPanel, Series, TablePanel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { result } from "../result/result.js";
import { isRecord } from "../runtime/values.js";
import { type AnovaRow, analyse, type Trials } from "./anova.js";
import { aTolerance, meanOf, resolutionNotes, type Tolerance, widthOf } from "./repeatability.js";
import { report } from "./set.js";
import { smallTable } from "./table.js";

/** One measurement of one part. */
export interface GaugeReading {
  readonly part: string | number;
  /** Who or what measured: a person, a station or a fixture. @defaultValue the same for all */
  readonly operator?: string | number;
  readonly value: number;
}

/** Options of {@link gaugeRR}. */
export interface GaugeRROptions {
  /** Needed for `percentOfTolerance`. */
  readonly tolerance?: Tolerance;
  /** An interaction whose p is above this is pooled with repeatability. @defaultValue 0.05 */
  readonly alpha?: number;
  /** How many deviations are held against the tolerance. @defaultValue 6 */
  readonly spread?: number;
}

/** What one source adds to the variation of the measurements. */
export interface Variation {
  readonly variance: number;
  /** The square root of `variance`. */
  readonly deviation: number;
  /** `deviation` in percent of the total one. These do not add up to 100; variances do. */
  readonly percentOfStudy: number;
  /** `spread` deviations in percent of the tolerance. */
  readonly percentOfTolerance?: number;
}

/** A crossed gauge study. */
export interface GaugeRR {
  /** Repeatability and reproducibility together. Under 10% is usually good, and over 30% unfit. */
  readonly gauge: Variation;
  /** The same operator on the same part. */
  readonly repeatability: Variation;
  /** `operator` and `interaction` together. */
  readonly reproducibility: Variation;
  readonly operator: Variation;
  /** Operators who differ on some parts only; 0 if it was pooled. */
  readonly interaction: Variation;
  readonly part: Variation;
  readonly total: Variation;
  /** How many classes of these parts the gauge tells apart. 5 or more is usually asked for. */
  readonly categories: number;
  readonly anova: readonly AnovaRow[];
  /** Why the figures may flatter the gauge, if the values are too coarse to vary. */
  readonly notes?: readonly string[];
}

interface Design {
  readonly operators: readonly string[];
  readonly trials: Trials;
}

const CALLER = "gaugeRR";
const SOURCES = [
  "gauge",
  "repeatability",
  "reproducibility",
  "operator",
  "interaction",
  "part",
  "total",
] as const;
const rules = { tolerance: aTolerance, alpha: number(0, 1), spread: positive(100) };
const aName = anyOf(text, number());
const aReading = guard('a record such as { part: 1, operator: "A", value: 12.01 }', isRecord);

function arrange(readings: readonly GaugeReading[]): Design {
  const byPart = new Map<string, Map<string, number[]>>();
  const names = new Set<string>();
  for (const [i, reading] of readings.entries()) {
    check(CALLER, `readings[${i}]`, reading, aReading);
    const { part, operator = "", value } = reading;
    check(CALLER, `readings[${i}].part`, part, aName);
    check(CALLER, `readings[${i}].operator`, operator, aName);
    check(CALLER, `readings[${i}].value`, value, number(-1e100, 1e100));
    const cells = byPart.get(String(part)) ?? new Map<string, number[]>();
    const cell = cells.get(String(operator)) ?? [];
    cell.push(value);
    byPart.set(String(part), cells.set(String(operator), cell));
    names.add(String(operator));
  }
  const operators = [...names];
  const repeats = [...byPart.values()][0]?.get(operators[0] ?? "")?.length ?? 0;
  const trials = [...byPart].map(([part, cells]) =>
    operators.map((operator) => {
      const cell = cells.get(operator) ?? [];
      if (cell.length === repeats) return cell;
      throw new RangeError(
        `${CALLER}: part ${quote(part)} has ${counted(cell.length, "reading")}` +
          `${operator && ` by ${quote(operator)}`}, but the first has ${repeats}; every operator ` +
          "has to measure every part equally often",
      );
    }),
  );
  if (trials.length >= 2 && repeats >= 2) return { operators, trials };
  throw new RangeError(
    `${CALLER}: it takes at least 2 parts, each measured at least twice by each operator, got ` +
      `${counted(trials.length, "part")} and ${counted(repeats, "trial")}; for one part, use repeatability`,
  );
}

// As many as a chart has colours.
const MOST_CHARTED = 6;
// With fewer degrees of freedom, a deviation is uncertain by over a quarter, at 95% confidence.
const ENOUGH_REPEATS = 30;

function chartOf({ operators, trials }: Design): ChartPanel {
  const partMeans = trials.map((part) => meanOf(part.flat()));
  const series = operators.slice(0, MOST_CHARTED).map((name, o): Series => {
    const across = (0.5 * (o + 0.5)) / operators.length - 0.25;
    const cells = trials.map((part) => part[o] ?? []);
    const x = cells.flatMap((cell, p) => cell.map(() => p + 1 + across));
    const y = cells.flatMap((cell, p) => cell.map((value) => value - (partMeans[p] ?? NaN)));
    return { style: "dots", name, x, y };
  });
  return {
    type: "chart",
    series,
    xLabel: "part, in order of appearance",
    yLabel: "difference from the part's mean",
    ...(operators.length > MOST_CHARTED && {
      caption: `The first ${MOST_CHARTED} of ${operators.length} operators`,
    }),
  };
}

function tablesOf(found: GaugeRR): TablePanel[] {
  const shares = [{ name: "% of study", digits: 2 }];
  if (found.gauge.percentOfTolerance !== undefined)
    shares.push({ name: "% of tolerance", digits: 2 });
  const variations = SOURCES.map((source) => {
    const { deviation, percentOfStudy, percentOfTolerance } = found[source];
    return [source, Number(significant(deviation, 3)), percentOfStudy, percentOfTolerance];
  });
  const tests = found.anova.map(({ source, df, sumOfSquares, f, p }) => [
    source,
    df,
    sumOfSquares,
    f,
    p,
  ]);
  return [
    smallTable(["source", "deviation", ...shares], variations),
    smallTable(
      ["source", "df", "sum of squares", { name: "F", digits: 2 }, { name: "p", digits: 3 }],
      tests,
    ),
  ];
}

function present(found: GaugeRR, design: Design): Presentation {
  const { percentOfStudy, percentOfTolerance, variance } = found.gauge;
  const share = percentOfTolerance ?? percentOfStudy;
  const rating = share < 10 ? "good" : share <= 30 ? "marginal" : "unfit";
  const base = percentOfTolerance === undefined ? "study's variation" : "tolerance";
  const summary =
    variance === 0
      ? "The trials are all equal: measure new frames, with enough digits to vary"
      : `Gauge R&R takes ${share.toFixed(1)}% of the ${base}: ${rating}; ` +
        counted(found.categories, "distinct category", "distinct categories");
  const lines = [...(found.notes ?? [])];
  if (design.trials.flat(2).length - design.trials.flat().length < ENOUGH_REPEATS) {
    lines.push(`Fewer than ${ENOUGH_REPEATS} repeats give only a rough repeatability.`);
  }
  if (design.operators.length === 1)
    lines.push("With one operator, reproducibility is not measured.");
  const text = lines.length > 0 ? [{ type: "text" as const, lines }] : [];
  return { summary, panels: [...text, chartOf(design), ...tablesOf(found)] };
}

/**
 * A crossed gauge R&R study by analysis of variance: how much of the measurements' variation comes
 * from the gauge, from who operates it, and from the parts. Every operator has to measure every
 * part equally often, and at least twice.
 *
 * @example
 * gaugeRR([{ part: 1, operator: "A", value: 12.01 }, ...more], { tolerance: [11.9, 12.1] });
 */
export function gaugeRR(readings: readonly GaugeReading[], options: GaugeRROptions = {}): GaugeRR {
  check(CALLER, "readings", readings, guard("a list of readings", Array.isArray));
  checkOptions(CALLER, options, rules);
  const { tolerance, alpha = 0.05, spread = 6 } = options;
  const design = arrange(readings);
  const { table, variances } = analyse(design.trials, alpha);
  const reproducibility = variances.operator + variances.interaction;
  const gauge = variances.repeatability + reproducibility;
  const total = gauge + variances.part;
  const variationOf = (variance: number): Variation => {
    const deviation = Math.sqrt(variance);
    const percentOfStudy = variance === 0 ? 0 : 100 * Math.sqrt(variance / total);
    const share = tolerance && {
      percentOfTolerance: (100 * spread * deviation) / widthOf(tolerance),
    };
    return Object.freeze({ variance, deviation, percentOfStudy, ...(share || {}) });
  };
  const cells = design.trials.flat();
  const doubts = cells.every((cell) => cell.every((value) => value === cell[0]))
    ? ["No trial differs from its repeats: measure new frames, with enough digits to vary."]
    : resolutionNotes(cells.flat(), tolerance);
  report(CALLER, doubts);
  const found = {
    gauge: variationOf(gauge),
    repeatability: variationOf(variances.repeatability),
    reproducibility: variationOf(reproducibility),
    operator: variationOf(variances.operator),
    interaction: variationOf(variances.interaction),
    part: variationOf(variances.part),
    total: variationOf(total),
    categories: Math.max(1, Math.floor(1.41 * Math.sqrt(variances.part / gauge)) || 1),
    anova: table,
    ...(doubts.length > 0 && { notes: doubts }),
  };
  return result<GaugeRR>(found, (shown) => present(shown, design));
}
