import { counted } from "../checks/wording.js";
import type { Mark, Role } from "../result/marks.js";
import type { Cell, Column, Panel, TablePanel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import type { Request } from "./request.js";
import type { ColorMatch, Match } from "./types.js";

/** A match of any call. */
export type ShownMatch = Match & Partial<ColorMatch> & { readonly name?: string };

/** A match's box with a tag, and a tick on its right side that shows which way it points. */
export function matchMarks(
  match: Match,
  label: string,
  row?: number,
  role: Role = "result",
): Mark[] {
  const [, topRight, bottomRight] = match.corners;
  const end = { x: (topRight.x + bottomRight.x) / 2, y: (topRight.y + bottomRight.y) / 2 };
  const start = { x: (match.x + 3 * end.x) / 4, y: (match.y + 3 * end.y) / 4 };
  return [
    { type: "shape", shape: { type: "polygon", points: match.corners }, label, row, role },
    { type: "shape", shape: { type: "line", start, end }, row, role },
    { type: "points", points: [{ x: match.x, y: match.y }], symbol: "dot", row, role },
  ];
}

/** The search area's outline, if it has one. */
export function areaMarks({ area }: Request): Mark[] {
  return area.region ? [{ type: "shape", shape: area.region, role: "area" }] : [];
}

/** The poses and scores of some matches. */
export function matchTable({ image, query }: Request, matches: readonly ShownMatch[]): TablePanel {
  const unit = image.calibration?.unit;
  const features = query.color?.features;
  const fields: [boolean, Column, (match: ShownMatch) => Cell][] = [
    [matches[0]?.name !== undefined, { name: "name" }, (match) => match.name],
    [true, { name: "x", unit: "px", digits: 2 }, (match) => match.x],
    [true, { name: "y", unit: "px", digits: 2 }, (match) => match.y],
    [features !== "color", { name: "angle", unit: "°", digits: 2 }, (match) => match.angle],
    [true, { name: "score", digits: 0 }, (match) => match.score],
    [
      !!features && features !== "color",
      { name: "colorScore", digits: 0 },
      (match) => match.colorScore,
    ],
    [features === "both", { name: "shapeScore", digits: 0 }, (match) => match.shapeScore],
    [unit !== undefined, { name: "world.x", unit, digits: 3 }, (match) => match.world?.x],
    [unit !== undefined, { name: "world.y", unit, digits: 3 }, (match) => match.world?.y],
  ];
  const shown = fields.filter(([isShown]) => isShown);
  const row = (index: number): Cell[] =>
    shown.map(([, , read]) => matches[index] && read(matches[index]));
  return {
    type: "table",
    columns: shown.map(([, column]) => column),
    length: matches.length,
    row,
    numbered: true,
  };
}

function summaryOf(matches: readonly Match[]): string {
  const [first] = matches;
  if (!first) return "No match";
  if (matches.length === 1) {
    return `1 match at ${first.x.toFixed(2)}, ${first.y.toFixed(2)}, ${first.angle.toFixed(2)}°, score ${Math.round(first.score)}`;
  }
  const scores = matches.map(({ score }) => Math.round(score)).sort((a, b) => a - b);
  return `${counted(matches.length, "match", "matches")}, scores ${scores[0]} to ${scores.at(-1)}`;
}

// More numbers than this do not help to find the matches in the table.
const MOST_NUMBERS_LISTED = 8;

/** Each warning once, with the numbers of the matches that have it. */
export function warningLines(matches: readonly Match[]): string[] {
  const numbers = new Map<string, number[]>();
  for (const [i, { warnings = [] }] of matches.entries()) {
    for (const warning of warnings) {
      if (!numbers.has(warning)) numbers.set(warning, []);
      numbers.get(warning)?.push(i + 1);
    }
  }
  return [...numbers].map(([warning, all]) => {
    const more = all.length - MOST_NUMBERS_LISTED;
    const listed = all.slice(0, MOST_NUMBERS_LISTED).join(", ");
    return `Match ${listed}${more > 0 ? ` and ${more} more` : ""}: ${warning}`;
  });
}

/**
 * Matches as numbered boxes on their image, with their table.
 *
 * @param cut Places that were left out for hanging over the edge.
 * @param notes What stands against the search as a whole.
 */
export function presentMatches(
  request: Request,
  matches: readonly ShownMatch[],
  cut: readonly Match[],
  notes: readonly string[],
): Presentation {
  const marks = [
    ...areaMarks(request),
    ...cut.flatMap((match) => matchMarks(match, "cut off", undefined, "rejected")),
    ...matches.flatMap((match, row) =>
      matchMarks(match, match.name === undefined ? `${row + 1}` : `${row + 1}: ${match.name}`, row),
    ),
  ];
  const lines = [...notes, ...warningLines(matches)];
  if (cut.length > 0) {
    const edge = request.area.region ? "roi" : "the image";
    lines.push(`Left out for hanging over the edge of ${edge}: ${counted(cut.length, "place")}.`);
  }
  if (matches.length === 0) {
    lines.push(
      "No match. explainMatch(image, pattern, { at: point(x, y) }) says why a part there was passed over.",
    );
  }
  const panels: Panel[] = [{ type: "picture", image: request.image, marks }];
  if (matches.length > 0) panels.push(matchTable(request, matches));
  if (lines.length > 0) panels.push({ type: "text", lines });
  const doubtful = matches.filter(({ warnings }) => warnings).length;
  const summary = [
    summaryOf(matches),
    ...(doubtful > 0 ? [`${doubtful} with a warning`] : []),
    ...(cut.length > 0 ? [`${cut.length} cut off by the edge`] : []),
  ];
  return { summary: summary.join("; "), panels };
}
