// Two-way analysis of variance with random effects, for a balanced, crossed design.
import { chanceOfF } from "./distributions.js";
import { meanOf } from "./repeatability.js";

/** One line of an analysis of variance. */
export interface AnovaRow {
  readonly source: "part" | "operator" | "interaction" | "repeatability";
  /** Degrees of freedom. */
  readonly df: number;
  readonly sumOfSquares: number;
  readonly meanSquare: number;
  /** Absent for repeatability, which the others are held against. */
  readonly f?: number;
  /** The chance of so large an `f` if the source had no effect. */
  readonly p?: number;
}

/** The table, and the variance that each source adds. */
export interface Anova {
  readonly table: readonly AnovaRow[];
  readonly variances: Readonly<Record<AnovaRow["source"], number>>;
}

/** The trials of each operator on each part, as `[part][operator][trial]`. */
export type Trials = readonly (readonly (readonly number[])[])[];

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

function scatter(values: readonly number[]): number {
  const mean = meanOf(values);
  return sum(values.map((value) => (value - mean) ** 2));
}

function line(source: AnovaRow["source"], df: number, sumOfSquares: number): AnovaRow {
  return { source, df, sumOfSquares, meanSquare: df > 0 ? sumOfSquares / df : 0 };
}

function tested(row: AnovaRow, against: AnovaRow): AnovaRow {
  const f = row.meanSquare / against.meanSquare;
  return { ...row, f, p: chanceOfF(f, row.df, against.df) };
}

/** An interaction whose p is above `alpha` is pooled with repeatability. Negative variances are 0. */
export function analyse(trials: Trials, alpha: number): Anova {
  const means = trials.map((part) => part.map(meanOf));
  const [parts, operators, repeats] = [
    trials.length,
    trials[0]?.length ?? 0,
    trials[0]?.[0]?.length ?? 0,
  ];
  const partMeans = means.map(meanOf);
  const columns = Array.from({ length: operators }, (_, o) => means.map((part) => part[o] ?? NaN));
  const offsets = columns.map((column) => column.map((mean, p) => mean - (partMeans[p] ?? NaN)));

  const part = line("part", parts - 1, operators * repeats * scatter(partMeans));
  const operator = line("operator", operators - 1, parts * repeats * scatter(columns.map(meanOf)));
  const within = line(
    "repeatability",
    parts * operators * (repeats - 1),
    sum(trials.flat().map(scatter)),
  );
  const crossed = line("interaction", part.df * operator.df, repeats * sum(offsets.map(scatter)));
  const interaction = operators > 1 ? tested(crossed, within) : undefined;

  const kept = interaction && (interaction.p ?? 1) <= alpha ? interaction : undefined;
  const error = kept
    ? within
    : line("repeatability", within.df + crossed.df, within.sumOfSquares + crossed.sumOfSquares);
  const base = kept ?? error;
  const added = (row: AnovaRow, below: AnovaRow, count: number): number =>
    Math.max(0, (row.meanSquare - below.meanSquare) / count);
  const table = [
    tested(part, base),
    operators > 1 ? tested(operator, base) : undefined,
    kept,
    error,
  ];
  return {
    table: table.filter((row) => row !== undefined),
    variances: {
      part: added(part, base, operators * repeats),
      operator: added(operator, base, parts * repeats),
      interaction: added(base, error, repeats),
      repeatability: error.meanSquare,
    },
  };
}
