import { check, checkOptions } from "../checks/check.js";
import { callback } from "../checks/rules.js";
import { counted } from "../checks/wording.js";
import type { Image } from "../image/image.js";
import { result } from "../result/result.js";
import { attempt, failureOf } from "../runtime/outcome.js";
import type { InspectedValues } from "../runtime/values.js";
import {
  type Checks,
  checkChecks,
  doubtOf,
  givesPass,
  type Judgement,
  judge,
  NOTHING_JUDGED,
  someChecks,
  unusedCheckNotes,
} from "../runtime/verdict.js";
import type { LabelledItem } from "./labels.js";
import { mistakeOf, type Quality } from "./mistakes.js";
import { withProgress } from "./progress.js";
import { widestSafeBlock } from "./safe-range.js";
import { furtherPageNotes, openSet, preserve, report, type SetOptions, setRules } from "./set.js";
import { anImageSet, type ImageSet, readAhead } from "./source.js";
import { presentSweep } from "./sweep-charts.js";
import { type Parameter, readParameters, type SweepValues, settingsOf } from "./sweep-grid.js";
import type { Sweep, SweepRow } from "./types.js";

/** Options of {@link sweep}. Without `labels`, every image counts as good. */
export interface SweepOptions extends SetOptions {
  /** An image passes if each of these values does. @defaultValue none */
  readonly checks?: Checks;
}

/** One value for each parameter of a sweep. */
export type SweepSetting<Parameters> = {
  readonly [Name in keyof Parameters]: Parameters[Name] extends readonly (infer Item)[]
    ? Item
    : number;
};

type Tally = { -readonly [Key in keyof SweepRow<InspectedValues>]: SweepRow<InspectedValues>[Key] };
type Tried = (image: Image, setting: InspectedValues) => unknown;

const ALONE = { positions: [0], isOrdered: false };

function count(row: Tally, { verdict }: Judgement, label: Quality | undefined): void {
  const mistake = mistakeOf(verdict, label);
  if (mistake) row[mistake === "escape" ? "escapes" : "falseRejects"]++;
  if (verdict === "error") row.errors++;
}

async function tallyMistakes(
  items: readonly LabelledItem[],
  settings: readonly InspectedValues[],
  inspect: Tried,
  { checks, pages, strict }: SweepOptions,
): Promise<{ rows: Tally[]; notes: string[] }> {
  const blank = (): Tally[] =>
    settings.map((setting) => ({ setting, escapes: 0, falseRejects: 0, errors: 0 }));
  // Whether an inspection gives verdicts or only measures is known at the end, so both are counted.
  const judged = blank();
  const measured = blank();
  const names = new Set<string>();
  const unread: string[] = [];
  const seen: { file: string; label?: Quality; unreadPages: number }[] = [];
  let isJudging = checks !== undefined;
  let thrown: string | undefined;
  let doubt: string | undefined;
  await withProgress(items.length * settings.length, "inspection", async (progress) => {
    for (const [{ file, label }, reading] of readAhead(items)) {
      const loaded = await reading.catch((error) => void unread.push(failureOf(error).error ?? ""));
      if (loaded) seen.push({ file, label, unreadPages: pages || strict ? 0 : loaded.pages - 1 });
      else if (strict) report("sweep", [`${unread[0]}.`], strict);
      const restore = loaded && preserve(loaded.image);
      for (const [at, setting] of settings.entries()) {
        if (loaded) {
          const outcome = await attempt(() => inspect(loaded.image, setting));
          restore?.();
          count(judged[at] as Tally, judge(outcome, checks ?? {}), label);
          count(measured[at] as Tally, judge(outcome, undefined), label);
          isJudging ||= givesPass(outcome);
          thrown ??= outcome.error;
          doubt ??= doubtOf(outcome, checks);
          for (const name in outcome.values) names.add(name);
        }
        await progress.advance();
      }
    }
  });
  if (unread.length === items.length)
    throw new Error(`sweep: no image could be read. ${unread[0]}`);
  const notes = unusedCheckNotes(checks ?? {}, names);
  const omissions = furtherPageNotes(seen);
  if (unread.length > 0) omissions.push(`Left out ${counted(unread.length, "file")}. ${unread[0]}`);
  report("sweep", omissions);
  notes.push(...omissions);
  if (thrown !== undefined) notes.push(`The inspection threw, first with: ${thrown}`);
  if (doubt !== undefined) notes.push(`An unclear verdict counts as a reject: ${doubt}.`);
  if (!isJudging && !names.has("pass")) notes.push(NOTHING_JUDGED);
  if (!seen.some(({ label }) => label === "bad")) {
    notes.push("No image is labelled bad, so escapes cannot show.");
  }
  if (!seen.some(({ label }) => label === "good")) {
    notes.push("No image is labelled good, so a setting that rejects everything counts as safe.");
  }
  return { rows: isJudging ? judged : measured, notes };
}

function suggest(
  parameters: readonly Parameter[],
  rows: readonly Tally[],
): Pick<Sweep<InspectedValues>, "suggestion" | "safe" | "notes"> {
  const [across = ALONE, down = ALONE] = parameters;
  const block = widestSafeBlock(across, down, (column, line) => {
    const row = rows[line * across.positions.length + column];
    return row !== undefined && row.escapes + row.falseRejects + row.errors === 0;
  });
  if (!block) return { notes: [] };
  const [suggestion, safe, notes]: [[string, unknown][], [string, unknown][], string[]] = [
    [],
    [],
    [],
  ];
  for (const [i, { name, values, isOrdered }] of parameters.entries()) {
    const { first, last, middle } = block[i === 0 ? 0 : 1];
    suggestion.push([name, values[middle]]);
    safe.push([name, [values[first], values[last]]]);
    if (isOrdered && values.length > 1 && (first === 0 || last === values.length - 1)) {
      notes.push(
        `The safe range of ${name} reaches an end of what was tried, so it may go further.`,
      );
    }
  }
  const entries = { suggestion: Object.fromEntries(suggestion), safe: Object.fromEntries(safe) };
  return { ...(entries as Pick<Sweep<InspectedValues>, "suggestion" | "safe">), notes };
}

/**
 * Tries every setting of one or two parameters on a set of images, charts the escapes and false
 * rejects, and suggests the middle of the widest range that has none. Each file is read once.
 *
 * @example
 * const { suggestion } = await sweep(
 *   "parts",
 *   { level: { from: 40, to: 200, step: 10 } },
 *   (image, { level }) => findParticles(threshold(image, { max: level })),
 *   { checks: { length: 3 }, labels: "folders" },
 * );
 */
export async function sweep<const Parameters extends Readonly<Record<string, SweepValues>>>(
  images: ImageSet,
  parameters: Parameters,
  inspect: (image: Image, setting: SweepSetting<Parameters>) => unknown,
  options: SweepOptions = {},
): Promise<Sweep<SweepSetting<Parameters>>> {
  check("sweep", "images", images, anImageSet);
  const axes = readParameters(parameters);
  check("sweep", "inspect", inspect, callback);
  checkOptions("sweep", options, { checks: someChecks, ...setRules });
  const { checks, labels } = options;
  checkChecks("sweep", checks ?? {});
  const set = await openSet("sweep", images, options);
  const items = labels
    ? set.items.filter(({ label }) => label)
    : set.items.map((item): LabelledItem => ({ ...item, label: "good" }));
  const { rows, notes } = await tallyMistakes(items, settingsOf(axes), inspect as Tried, options);
  const advice = suggest(axes, rows);
  const swept = {
    ...advice,
    rows: rows.map((row) => Object.freeze(row)),
    notes: [...set.notes, ...notes, ...advice.notes],
  };
  return result<Sweep<InspectedValues>>(swept, (shown) => presentSweep(shown, axes)) as Sweep<
    SweepSetting<Parameters>
  >;
}
