import { counted } from "../checks/wording.js";
import type { ChartPanel, Guide, Panel, Series, TablePanel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import type { InspectedValues } from "../runtime/values.js";
import { MISTAKE_COLORS, VERDICT_COLORS } from "./colors.js";
import type { Parameter } from "./sweep-grid.js";
import { smallTable } from "./table.js";
import type { Sweep, SweepRow } from "./types.js";

type Row = SweepRow<InspectedValues>;

const mistakesIn = (row: Row): number => row.escapes + row.falseRejects + row.errors;

const settingText = (setting: InspectedValues): string =>
  Object.entries(setting)
    .map(([name, value]) => `${name} ${value}`)
    .join(", ");

function positionOf({ name, values, positions }: Parameter, setting: InspectedValues): number {
  return positions[values.indexOf(setting[name] ?? NaN)] ?? NaN;
}

function axisLabel({ name, values, isOrdered }: Parameter): string {
  return isOrdered ? name : `${name} (${values.map((value, i) => `${i}: ${value}`).join(", ")})`;
}

function guideAt(
  axis: "x" | "y",
  parameter: Parameter,
  suggestion: InspectedValues | undefined,
): Guide[] {
  if (!suggestion) return [];
  return [
    { axis, value: positionOf(parameter, suggestion), label: String(suggestion[parameter.name]) },
  ];
}

function lineChart({ rows, suggestion }: Sweep<InspectedValues>, parameter: Parameter): ChartPanel {
  const line = { style: parameter.isOrdered ? "line" : "dots", x: parameter.positions } as const;
  return {
    type: "chart",
    series: [
      {
        ...line,
        name: "false rejects",
        color: MISTAKE_COLORS["false reject"],
        y: rows.map((row) => row.falseRejects),
      },
      { ...line, name: "escapes", color: MISTAKE_COLORS.escape, y: rows.map((row) => row.escapes) },
      ...(rows.some((row) => row.errors > 0)
        ? [
            {
              ...line,
              name: "errors",
              color: VERDICT_COLORS.fail,
              y: rows.map((row) => row.errors),
            },
          ]
        : []),
    ],
    xLabel: axisLabel(parameter),
    yLabel: "images",
    guides: guideAt("x", parameter, suggestion),
  };
}

function mapChart(
  { rows, suggestion }: Sweep<InspectedValues>,
  across: Parameter,
  down: Parameter,
): ChartPanel {
  const dots = (name: string, color: string, test: (row: Row) => boolean): Series => {
    const settings = rows.filter(test).map((row) => row.setting);
    const along = (parameter: Parameter): number[] => settings.map((s) => positionOf(parameter, s));
    return { style: "dots", name, color, x: along(across), y: along(down) };
  };
  const series = [
    dots("safe", VERDICT_COLORS.pass, (row) => mistakesIn(row) === 0),
    dots(
      "false rejects or errors",
      MISTAKE_COLORS["false reject"],
      (row) => row.escapes === 0 && mistakesIn(row) > 0,
    ),
    dots("escapes", MISTAKE_COLORS.escape, (row) => row.escapes > 0),
  ];
  return {
    type: "chart",
    series: series.filter(({ x }) => x.length > 0),
    xLabel: axisLabel(across),
    yLabel: axisLabel(down),
    guides: [...guideAt("x", across, suggestion), ...guideAt("y", down, suggestion)],
  };
}

function tableOf(rows: readonly Row[], parameters: readonly Parameter[]): TablePanel {
  const names = parameters.map(({ name }) => name);
  const cells = rows.map(({ setting, escapes, falseRejects, errors }) => [
    ...names.map((name) => setting[name]),
    escapes,
    falseRejects,
    errors,
  ]);
  return smallTable([...names, "escapes", "false rejects", "errors"], cells);
}

function rangeTable({ suggestion = {}, safe = {} }: Sweep<InspectedValues>): TablePanel {
  const rows = Object.entries(safe).map(([name, ends]) => [name, suggestion[name], ...ends]);
  return smallTable(["parameter", "suggested", "safe from", "safe to"], rows);
}

function summaryOf({ suggestion, safe = {} }: Sweep<InspectedValues>, best: Row): string {
  if (!suggestion) {
    const mistakes = `${counted(best.escapes, "escape")} and ${counted(best.falseRejects, "false reject")}`;
    const errors = best.errors > 0 ? `, and ${counted(best.errors, "error")}` : "";
    return `No setting is safe; the best is ${settingText(best.setting)}, with ${mistakes}${errors}`;
  }
  const ranges = Object.entries(safe).map(([name, [low, high]]) =>
    low === high ? `${name} ${low} only` : `${name} ${low} to ${high}`,
  );
  return `Suggested: ${settingText(suggestion)}; safe: ${ranges.join(", ")}`;
}

/** A chart of the mistakes, and the safe range or else the best settings. */
export function presentSweep(
  sweep: Sweep<InspectedValues>,
  parameters: readonly Parameter[],
): Presentation {
  const [across, down] = parameters as [Parameter, Parameter?];
  const ranked = sweep.rows.toSorted(
    (a, b) => mistakesIn(a) - mistakesIn(b) || a.escapes - b.escapes,
  );
  const panels: Panel[] = [down ? mapChart(sweep, across, down) : lineChart(sweep, across)];
  if (sweep.notes.length > 0) panels.unshift({ type: "text", lines: sweep.notes });
  panels.push(sweep.suggestion ? rangeTable(sweep) : tableOf(ranked, parameters));
  return { summary: summaryOf(sweep, ranked[0] as Row), panels };
}
