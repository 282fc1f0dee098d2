// The cells that a script leaves out, and what it loses by that.
import { type Cell, hasTag, type Notebook } from "./file.js";
import { type CellCode, cellCodeOf } from "./javascript.js";
import { callsTo, parseCell } from "./syntax.js";

const isRun = (cell: Cell): boolean => cell.cell_type === "code" && !hasTag(cell, "skip-execution");

/** Whether a cell's code goes into a script. */
export const isExported = (cell: Cell): boolean =>
  isRun(cell) && !hasTag(cell, "skip-export") && !hasTag(cell, "raises-exception");

const importsOf = ({ imports }: CellCode, name: string): string[] =>
  imports.flatMap(({ module, names }) =>
    names.filter(([local]) => local === name).map(([, exported]) => `${exported} from ${module}`),
  );

/** Whether exported cells use the value that a name has after the cell at `place`. */
function isNeeded(
  name: string,
  left: CellCode,
  kept: readonly (CellCode | undefined)[],
  place: number,
) {
  const [before, after] = [kept.slice(0, place), kept.slice(place)];
  const earlier = before.findLast((code) => code?.names.has(name));
  const [imported] = importsOf(left, name);
  if (imported && earlier && importsOf(earlier, name).includes(imported)) return false;
  const reads = (code: CellCode | undefined, isLater: boolean) =>
    !(code?.names.has(name) && left.names.has(name)) &&
    code?.mentions.some(({ node, isDeferred }) => node.text === name && (isLater || isDeferred));
  const next = after.findIndex((code) => code?.names.has(name));
  const meanwhile = (next < 0 ? after : after.slice(0, next)).filter(Boolean);
  if (meanwhile.some((code) => reads(code, true))) return true;
  return meanwhile.length > 0 && before.some((code) => reads(code, false));
}

/** A sentence for each cell that runs in the notebook but not in its script, and sets what others use. */
export function missedCells({ cells }: Notebook): string[] {
  if (cells.every((cell) => isExported(cell) || !isRun(cell))) return [];
  const codeOf = ({ source }: Cell) => cellCodeOf(parseCell(source));
  const kept = cells.map((cell) => (isExported(cell) ? codeOf(cell) : undefined));
  return cells.flatMap((cell, index) => {
    if (isExported(cell) || !isRun(cell)) return [];
    const left = codeOf(cell);
    const written = left.mentions
      .filter(({ role }) => role === "write")
      .map(({ node }) => node.text);
    const missed = [...new Set([...left.names, ...written])].filter((name) =>
      isNeeded(name, left, kept, index),
    );
    if (callsTo("useRecipe", left.file).length > 0) missed.push("the recipe");
    if (missed.length === 0) return [];
    return `Cell ${index + 1} is left out, but sets ${missed.join(", ")} for other cells: the script will differ from the notebook.`;
  });
}
