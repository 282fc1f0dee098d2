import { counted } from "../checks/wording.js";
import type { Mark } from "../result/marks.js";
import { significant } from "../result/numbers.js";
import type { Cell, Column, Panel, PicturePanel, TablePanel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { tracePolygons } from "../roi/trace.js";
import { isInWorld, QUANTITIES, type Quantity } from "./catalog.js";
import { mappingOf, namesOf, type Row, type Survey } from "./rows.js";
import { borderContacts, type ParticleSet, subset } from "./set.js";

/** More numbers than this would hide the particles. */
export const MOST_NUMBERED = 200;
/** More outlines than this would take long to draw, and show nothing. */
export const MOST_OUTLINED = 5000;
const CROWDED = 50;
const MOST_RUNS = 100_000;

const KNOWN: Readonly<Record<string, Quantity>> = {
  ...QUANTITIES,
  angle: "angle",
  radius: "length",
};

/** The unit of a measurement, given that of a length. */
export function unitOf(name: string, length: string): string | undefined {
  const units = { length, area: `${length}²`, angle: "°", percent: "%", number: undefined };
  return units[KNOWN[name] ?? "number"];
}

const worldOf = (row: Row | undefined): Row | undefined => row?.world as Row | undefined;

function tableOf(survey: Survey, rows: readonly Row[], leading: readonly string[]): TablePanel {
  const world = mappingOf(survey);
  const opening = ["label", ...leading];
  const rest = namesOf(survey).filter((name) => name !== "outline" && name !== "label");
  const inWorld = world ? rest.filter(isInWorld) : [];
  const pixelColumn = (name: string): Column => ({ name, unit: unitOf(name, "px") });
  return {
    type: "table",
    columns: [
      ...opening.map(pixelColumn),
      ...inWorld.map((name) => ({ name: `world.${name}`, unit: unitOf(name, `${world?.unit}`) })),
      ...rest.map(pixelColumn),
    ],
    length: rows.length,
    row: (index) => {
      const cells = (row: Row | undefined, names: readonly string[]): Cell[] =>
        names.map((name) => row?.[name] as Cell);
      const row = rows[index];
      return [...cells(row, opening), ...cells(worldOf(row), inWorld), ...cells(row, rest)];
    },
  };
}

function summaryOf(rows: readonly Row[], noun: string): string {
  const total = counted(rows.length, noun);
  if (rows.length === 0) return total;
  let [least, most, sum] = [Infinity, 0, 0];
  for (const row of rows) {
    const area = Number((worldOf(row) ?? row).area);
    least = Math.min(least, area);
    most = Math.max(most, area);
    sum += area;
  }
  const text = (value: number): string =>
    value.toLocaleString("en-US", { maximumSignificantDigits: value < 1e4 ? 4 : 10 });
  const unit = `${worldOf(rows[0])?.unit ?? "px"}²`;
  if (least === most) return `${total} of area ${text(least)} ${unit}`;
  const mean = text(Number(significant(sum / rows.length, 4)));
  return `${total} of area ${text(least)} to ${text(most)} ${unit}, mean ${mean}`;
}

function runCount({ spans }: ParticleSet): number {
  return spans.reduce((sum, index, i) => sum + (i % 2 ? index : -index), 0);
}

/** The outlines of `rows`, which are some of `all` in any order; `undefined` if there are too many. */
function outlineMarks(
  set: ParticleSet,
  all: readonly Row[],
  rows: readonly Row[],
): Mark[] | undefined {
  if (rows.length > MOST_OUTLINED) return undefined;
  const places = new Map<Row | undefined, number>(rows.map((row, i) => [row, i]));
  const shown = subset(set, (i) => places.has(all[i]));
  if (runCount(shown) > MOST_RUNS) return undefined;
  const inRasterOrder = all.filter((row) => places.has(row));
  return tracePolygons("show", shown, "corners").map((shape, i) => ({
    type: "shape",
    shape,
    lineWidth: 1.5,
    row: places.get(inRasterOrder[i]),
    label: rows.length <= MOST_NUMBERED ? `${inRasterOrder[i]?.label}` : undefined,
  }));
}

/** The picture that was searched, with `outlines` unless there were too many to make. */
export function pictureOf({ set, source }: Survey, outlines: Mark[] | undefined): PicturePanel {
  const { region } = set.area;
  const searched: Mark[] = region ? [{ type: "shape", shape: region, role: "area" }] : [];
  return {
    type: "picture",
    image: source ?? set.image,
    marks: [...searched, ...(outlines ?? [])],
    // A small picture would vanish under many numbers.
    size: outlines && outlines.length > CROWDED ? 760 : undefined,
    caption: outlines ? undefined : "Too much to outline: filter or slice the list",
  };
}

/** A warning, unless `count` is 0, that so many of a list reach beyond their calibration. */
export function extrapolationNote(count: number): Panel[] {
  const line = `World values are estimates for ${count} that reach outside the calibrated region.`;
  return count > 0 ? [{ type: "text", lines: [line] }] : [];
}

/** How a list of particles is worded. */
export interface Wording {
  /** @defaultValue "particle" */
  readonly noun?: string;
  /** Columns that go first in the table. */
  readonly leading?: readonly string[];
}

/** Outlined, numbered particles and their table. `all` has a row for each particle of the survey. */
export function presentParticles(
  survey: Survey,
  all: readonly Row[],
  rows: readonly Row[],
  { noun = "particle", leading = [] }: Wording,
): Presentation {
  const contacts = borderContacts(survey.set);
  const shown = new Set(rows);
  const cut = all.filter((row, i) => contacts[i] && shown.has(row)).length;
  const advice = `${counted(cut, noun)} may be cut off by the edge of the picture or of roi, and so measure too small. rejectBorder leaves such ones out.`;
  return survey.doubts.shownWith({
    summary:
      summaryOf(rows, noun) + (cut > 0 ? `; ${cut.toLocaleString("en-US")} at the border` : ""),
    panels: [
      pictureOf(survey, outlineMarks(survey.set, all, rows)),
      tableOf(survey, rows, leading),
      ...(cut > 0 ? [{ type: "text", lines: [advice] } as const] : []),
      ...extrapolationNote(rows.filter((row) => worldOf(row)?.extrapolated).length),
    ],
  });
}
