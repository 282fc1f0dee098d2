import { join } from "node:path";
import { counted } from "../checks/wording.js";
import { significant } from "../result/numbers.js";
import type { ChartPanel, Panel, Series, TablePanel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { result } from "../result/result.js";
import { valueNamed } from "../runtime/values.js";
import {
  type Checks,
  givesPass,
  judge,
  NOTHING_JUDGED,
  unusedCheckNotes,
} from "../runtime/verdict.js";
import { guidesOf, MISTAKE_COLORS, VERDICT_COLORS } from "./colors.js";
import { GALLERY_SIZE, type Gallery, urgencyOf } from "./gallery.js";
import type { Entry, Journal } from "./journal.js";
import { mistakeOf } from "./mistakes.js";
import { rateLines, unprovenNotes } from "./rates.js";
import { furtherPageNotes } from "./set.js";
import { digestOf, load, nameOf } from "./source.js";
import { thumbnailOf } from "./thumbnails.js";
import type { Study, StudyRow } from "./types.js";

/** What a study was made from, which merging it needs. */
export interface Makings extends Journal {
  readonly gallery: Gallery;
}

const MOST_CHARTS = 4;
const MOST_VALUE_COLUMNS = 12;
const makings = new WeakMap<Study, Makings>();

/** The makings of a value that is a study. */
export const makingsOf = (study: Study): Makings | undefined => makings.get(study);

// An inspection that passes some images itself has not passed those on which it says nothing.
function checksOf({ head, entries }: Journal): Checks | undefined {
  const isGiven = head.needsPass || Object.keys(head.checks).length > 0;
  return isGiven || entries.some(givesPass) ? head.checks : undefined;
}

// Without anything to go by, "pass" would claim too much.
const wordOf = ({ unjudged }: Study, { verdict, mistake }: StudyRow): string =>
  unjudged > 0 && verdict === "pass" ? "measured" : (mistake ?? verdict);

/** An entry, judged. */
export function rowOf(entry: Entry, checks: Checks | undefined): StudyRow {
  const { file, page, unreadPages, label, values, milliseconds } = entry;
  const { verdict, reason } = judge(entry, checks);
  const known = label && { label, mistake: mistakeOf(verdict, label) };
  return Object.freeze({
    file,
    ...(page !== undefined && { page }),
    ...(unreadPages !== undefined && { unreadPages }),
    verdict,
    ...known,
    reason,
    values: Object.freeze(values),
    milliseconds,
  });
}

function namesIn(rows: readonly StudyRow[]): Set<string> {
  const names = new Set<string>();
  for (const { values } of rows) for (const name in values) names.add(name);
  return names;
}

function chartOf(rows: readonly StudyRow[], name: string, checks: Checks): ChartPanel | undefined {
  const groups = new Map<string, { color: string; x: number[]; y: number[] }>([
    ["pass", { color: VERDICT_COLORS.pass, x: [], y: [] }],
    ["fail", { color: VERDICT_COLORS.fail, x: [], y: [] }],
    ["false reject", { color: MISTAKE_COLORS["false reject"], x: [], y: [] }],
    ["escape", { color: MISTAKE_COLORS.escape, x: [], y: [] }],
  ]);
  for (const [index, row] of rows.entries()) {
    const [value, group] = [valueNamed(row.values, name), groups.get(row.mistake ?? row.verdict)];
    if (typeof value !== "number" || !Number.isFinite(value)) continue;
    group?.x.push(index);
    group?.y.push(value);
  }
  const series = [...groups]
    .filter(([, { x }]) => x.length > 0)
    .map(([name, points]): Series => ({ style: "dots", name, ...points }));
  // A value that never changes, such as a count that is always right, says nothing in a chart.
  const values = [...groups.values()].flatMap(({ y }) => y);
  if (values.every((value) => value === values[0])) return undefined;
  return { type: "chart", series, xLabel: "image", yLabel: name, guides: guidesOf(checks[name]) };
}

function tableOf(study: Study, names: readonly string[]): TablePanel {
  const rows = study.rows.toSorted((a, b) => urgencyOf(a) - urgencyOf(b));
  const labels = study.good + study.bad > 0 ? ["label"] : [];
  const headings = ["file", "verdict", ...labels, "reason", ...names];
  return {
    type: "table",
    columns: [...headings.map((name) => ({ name })), { name: "time", unit: "ms", digits: 1 }],
    length: rows.length,
    row(index) {
      const row = rows[index] as StudyRow;
      const { label, values, milliseconds } = row;
      // The file has its own column, and its whole path would push the cause out of sight.
      const reason = row.reason.replace(/^readImage: cannot read ".*?": /, "cannot be read: ");
      const cells = names.map((name) => valueNamed(values, name));
      return [
        nameOf(row),
        wordOf(study, row),
        ...labels.map(() => label),
        reason,
        ...cells,
        milliseconds,
      ];
    },
  };
}

function timeLine(rows: readonly StudyRow[]): string[] {
  const times = rows.flatMap((row) => (row.verdict === "error" ? [] : row.milliseconds));
  times.sort((a, b) => a - b);
  const [typical, longest] = [times[times.length >> 1], times.at(-1)];
  if (typical === undefined || longest === undefined) return [];
  const text = (time: number): string => `${significant(time, 3)} ms`;
  return [`An inspection takes ${text(typical)} in the median, and ${text(longest)} at most.`];
}

function present(study: Study, { head: { checks }, entries, gallery }: Makings): Presentation {
  const { rows, passed, failed, errors, good, bad, escapes, falseRejects, missing } = study;
  const { unjudged } = study;
  const given = namesIn(rows);
  const names = [...new Set([...Object.keys(checks), ...given])].filter((name) => given.has(name));
  const checked = names.filter((name) => Object.hasOwn(checks, name));
  const charts = (checked.length > 0 ? checked : names.slice(0, MOST_VALUE_COLUMNS)).flatMap(
    (name) => chartOf(rows, name, checks) ?? [],
  );
  const unshown = [
    charts.length > MOST_CHARTS && counted(charts.length - MOST_CHARTS, "more chart"),
    names.length > MOST_VALUE_COLUMNS && counted(names.length - MOST_VALUE_COLUMNS, "more column"),
  ].filter(Boolean);
  const unreadPages = rows.reduce((sum, { unreadPages = 0 }) => sum + unreadPages, 0);
  const lines = [
    ...study.notes,
    ...(unjudged > 0 ? [NOTHING_JUDGED] : rateLines(study, entries)),
    ...timeLine(rows),
    ...(unshown.length > 0
      ? [`Not shown: ${unshown.join(" and ")}. The rows have every value.`]
      : []),
  ];
  const counts = [
    unjudged > 0 ? `${unjudged} measured but not judged` : `${passed} passed`,
    `${failed} failed`,
    ...(errors > 0 ? [counted(errors, "error")] : []),
  ];
  const summary = [
    `${counted(rows.length, "image")}: ${counts.join(", ")}`,
    good + bad > 0 &&
      unjudged === 0 &&
      `${counted(escapes, "escape")}, ${counted(falseRejects, "false reject")}`,
    missing > 0 && `${counted(missing, "image")} not inspected`,
    study.skipped.length > 0 &&
      `${counted(study.skipped.length, "file or folder", "files or folders")} left out`,
    unreadPages > 0 && `${counted(unreadPages, "further page")} left out`,
  ];
  const table = tableOf(study, names.slice(0, MOST_VALUE_COLUMNS));
  const pictures = gallery.panels((file) =>
    wordOf(study, rows.find((row) => nameOf(row) === file) as StudyRow),
  );
  const panels: Panel[] = [
    { type: "text", lines },
    ...pictures,
    ...charts.slice(0, MOST_CHARTS),
    table,
  ];
  return { summary: summary.filter(Boolean).join("; "), panels };
}

// Rows from an earlier run have no thumbnail yet. Their files may since have gone or changed.
async function completeGallery(
  gallery: Gallery,
  root: string,
  rows: readonly StudyRow[],
  entries: readonly Entry[],
): Promise<void> {
  const urgent = rows.toSorted((a, b) => urgencyOf(a) - urgencyOf(b)).slice(0, 2 * GALLERY_SIZE);
  for (const row of urgent) {
    if (!gallery.wants(row)) continue;
    const { file, page } = row;
    const loaded = await load({ file, page, source: join(root, file) }).catch(() => undefined);
    const pixels = entries.find((entry) => nameOf(entry) === nameOf(row))?.pixels;
    if (loaded && (pixels === undefined || pixels === digestOf(loaded.image.data))) {
      gallery.add(row, thumbnailOf(loaded.image));
    }
  }
}

/** The result for some entries, of `expected` that there should be. */
export async function studyOf(
  { head, entries, gallery }: Makings,
  expected: number,
): Promise<Study> {
  const { root, checks } = head;
  const applied = checksOf({ head, entries });
  const rows = entries.toSorted((a, b) => a.index - b.index).map((entry) => rowOf(entry, applied));
  await completeGallery(gallery, root, rows, entries);
  const count = <Key extends keyof StudyRow>(key: Key, value: StudyRow[Key]): number =>
    rows.reduce((sum, row) => sum + Number(row[key] === value), 0);
  const totals = {
    root,
    rows,
    passed: count("verdict", "pass"),
    unjudged: applied || namesIn(rows).has("pass") ? 0 : count("verdict", "pass"),
    failed: count("verdict", "fail"),
    errors: count("verdict", "error"),
    good: count("label", "good"),
    bad: count("label", "bad"),
    escapes: count("mistake", "escape"),
    falseRejects: count("mistake", "false reject"),
    missing: Math.max(0, expected - rows.length),
    skipped: head.skipped ?? [],
    notes: [
      ...head.notes,
      ...furtherPageNotes(rows),
      ...unprovenNotes(entries),
      ...unusedCheckNotes(checks, namesIn(rows)),
    ],
  };
  const study = result<Study>(totals, (shown) => present(shown, { head, entries, gallery }));
  makings.set(study, { head, entries, gallery });
  return study;
}
