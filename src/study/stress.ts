import { check, checkOptions } from "../checks/check.js";
import { callback, integer, listOf, type Rule, refined } from "../checks/rules.js";
import { checkImage } from "../image/checks.js";
import type { Image } from "../image/image.js";
import type { Cell, ChartPanel, Series } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { result } from "../result/result.js";
import { attempt } from "../runtime/outcome.js";
import { type InspectedValues, valueNamed } from "../runtime/values.js";
import {
  type Checks,
  checkChecks,
  faultOf,
  givesPass,
  judge,
  NOTHING_JUDGED,
  someChecks,
  unusedCheckNotes,
  type Verdict,
} from "../runtime/verdict.js";
import { guidesOf, VERDICT_COLORS } from "./colors.js";
import { DISTURBANCES, type Disturbance } from "./disturb.js";
import { withProgress } from "./progress.js";
import { preserve } from "./set.js";
import { smallTable } from "./table.js";

/** Options of {@link stress}. Each disturbance takes the levels to try; `[]` leaves it out. */
export interface StressOptions {
  /** An image passes if each of these values does. @defaultValue none */
  readonly checks?: Checks;
  /** Deviations of Gaussian noise, in gray levels. @defaultValue up to a fifth of the range */
  readonly noise?: readonly number[];
  /** Sigmas of a Gaussian blur, in pixels. @defaultValue up to 8 */
  readonly blur?: readonly number[];
  /** Factors on the brightness. @defaultValue 0.2 to 2 */
  readonly light?: readonly number[];
  /** Degrees about the centre, counter-clockwise. @defaultValue -45 to 45 */
  readonly rotation?: readonly number[];
  /** The same seed gives the same noise. @defaultValue 1 */
  readonly seed?: number;
}

/** The inspection of one disturbed copy. */
export interface StressRow {
  readonly disturbance: Disturbance;
  readonly level: number;
  readonly verdict: Verdict;
  /** Why it did not pass; empty if it did. */
  readonly reason: string;
  readonly values: InspectedValues;
}

/** How much an inspection withstands. */
export interface Stress {
  /** For each disturbance, the lowest and highest level up to which every copy passed. */
  readonly safe: { readonly [Name in Disturbance]?: readonly [number, number] };
  /** By disturbance, then by rising level. */
  readonly rows: readonly StressRow[];
  /** Things to look into, such as an inspection that gives no verdict. */
  readonly notes: readonly string[];
}

interface Course {
  readonly name: Disturbance;
  readonly rows: readonly StressRow[];
  readonly safe: readonly [number, number];
  /** The first failure on each side that has one. */
  readonly breaks: readonly StressRow[];
}

const NAMES = Object.keys(DISTURBANCES) as Disturbance[];

function levelsRule(name: Disturbance): Rule {
  const list = listOf(DISTURBANCES[name].level);
  return refined(list, `${list.expected}, at most 1000 of them`, (levels) => levels.length <= 1000);
}

const rules = {
  checks: someChecks,
  noise: levelsRule("noise"),
  blur: levelsRule("blur"),
  light: levelsRule("light"),
  rotation: levelsRule("rotation"),
  seed: integer(),
};

function courseOf(name: Disturbance, rows: readonly StressRow[]): Course {
  const { neutral } = DISTURBANCES[name];
  const failures = rows.filter(({ verdict }) => verdict !== "pass");
  const below = failures.findLast(({ level }) => level < neutral);
  const above = failures.find(({ level }) => level > neutral);
  const between = rows
    .map(({ level }) => level)
    .filter((level) => level > (below?.level ?? -Infinity) && level < (above?.level ?? Infinity));
  const breaks = [below, above].filter((row) => row !== undefined);
  return { name, rows, safe: [Math.min(...between), Math.max(...between)], breaks };
}

// The value that breaks first is the one worth seeing.
function chartedName({ rows, breaks, name }: Course, checks: Checks): string | undefined {
  const { values = {} } = rows.find(({ level }) => level === DISTURBANCES[name].neutral) ?? {};
  const isNumber = (key: string): boolean => typeof valueNamed(values, key) === "number";
  const broken = Object.entries(checks).filter(([key, limits]) =>
    breaks.some((row) => faultOf(key, valueNamed(row.values, key), limits)),
  );
  return [...broken.map(([key]) => key), ...Object.keys(checks), ...Object.keys(values)].find(
    isNumber,
  );
}

function chartOf(course: Course, checks: Checks): ChartPanel {
  const charted = chartedName(course, checks);
  const heightOf = ({ values, verdict }: StressRow): number =>
    Number(charted === undefined ? verdict === "pass" : valueNamed(values, charted));
  const rows = course.rows.filter((row) => Number.isFinite(heightOf(row)));
  const points = { x: rows.map(({ level }) => level), y: rows.map(heightOf) };
  const series: Series[] = [
    { style: "line", color: "#8b95a1", ...points },
    { style: "dots", color: rows.map(({ verdict }) => VERDICT_COLORS[verdict]), ...points },
  ];
  const guides = [
    ...guidesOf(charted === undefined ? undefined : checks[charted]),
    ...course.breaks.map(({ level }) => ({ axis: "x" as const, value: level })),
  ];
  return {
    type: "chart",
    series,
    guides,
    xLabel: DISTURBANCES[course.name].label,
    yLabel: charted ?? "passes",
  };
}

function present(
  courses: readonly Course[],
  checks: Checks,
  notes: readonly string[],
): Presentation {
  const rows = courses.flatMap(({ name, safe, breaks }): Cell[][] =>
    breaks.length === 0
      ? [[name, ...safe]]
      : breaks.map(({ level, reason }) => [name, ...safe, level, reason]),
  );
  const table = smallTable(["disturbance", "safe from", "safe to", "breaks at", "reason"], rows);
  return {
    summary: `${notes.includes(NOTHING_JUDGED) ? "Measured but not judged" : "Safe"}: ${courses.map(({ name, safe }) => `${name} ${safe.join(" to ")}`).join(", ")}`,
    panels: [
      ...(notes.length > 0 ? [{ type: "text" as const, lines: notes }] : []),
      ...courses.map((course) => chartOf(course, checks)),
      table,
    ],
  };
}

/**
 * Inspects copies of one good image with more and more noise, blur, change of light and rotation,
 * one at a time, and charts where the inspection breaks.
 *
 * @param inspect As for `study`. It has to pass the image as it is.
 * @example
 * const { safe } = await stress(image, measureHole, { checks: { radius: { min: 29, max: 31 } } });
 */
export async function stress(
  image: Image,
  inspect: (image: Image) => unknown,
  options: StressOptions = {},
): Promise<Stress> {
  checkImage("stress", image, { kinds: ["gray", "rgb"], depths: ["u8", "u16", "i16", "f32"] });
  check("stress", "inspect", inspect, callback);
  checkOptions("stress", options, rules);
  const { checks = {}, seed = 1 } = options;
  checkChecks("stress", checks);
  const plans = NAMES.flatMap((name) => {
    const { neutral, usualLevels } = DISTURBANCES[name];
    const levels = options[name] ?? usualLevels(image);
    if (levels.length === 0) return [];
    return { name, levels: [...new Set([neutral, ...levels])].sort((a, b) => a - b) };
  });
  if (plans.length === 0) throw new RangeError("stress: every disturbance is left out; keep one");

  const restore = preserve(image);
  const plain = await attempt(() => inspect(image));
  restore();
  const applied = options.checks ?? (givesPass(plain) ? {} : undefined);
  const { verdict, reason } = judge(plain, applied);
  if (verdict !== "pass") {
    const [advice = "Start from one that passes."] = unusedCheckNotes(
      checks,
      new Set(Object.keys(plain.values)),
    );
    throw new Error(`stress: the image fails before it is disturbed: ${reason}. ${advice}`);
  }

  const courses: Course[] = [];
  await withProgress(
    plans.flatMap(({ levels }) => levels).length,
    "inspection",
    async (progress) => {
      for (const { name, levels } of plans) {
        const disturb = DISTURBANCES[name].prepare(image, seed);
        const rows: StressRow[] = [];
        for (const level of levels) {
          const copy = level === DISTURBANCES[name].neutral ? undefined : disturb(level);
          const outcome = copy ? await attempt(() => inspect(copy)) : plain;
          rows.push(
            Object.freeze({
              disturbance: name,
              level,
              ...judge(outcome, applied),
              values: outcome.values,
            }),
          );
          await progress.advance();
        }
        courses.push(courseOf(name, rows));
      }
    },
  );
  const safe = Object.fromEntries(courses.map((course) => [course.name, course.safe]));
  const rows = courses.flatMap((course) => course.rows);
  const notes = applied || rows.some(({ values }) => "pass" in values) ? [] : [NOTHING_JUDGED];
  return result({ safe, rows, notes }, () => present(courses, checks, notes));
}
