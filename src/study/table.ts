import type { Cell, Column, TablePanel } from "../result/panels.js";

/** A table whose few rows are all at hand. */
export function smallTable(
  columns: readonly (string | Column)[],
  rows: readonly (readonly Cell[])[],
): TablePanel {
  return {
    type: "table",
    columns: columns.map((column) => (typeof column === "string" ? { name: column } : column)),
    length: rows.length,
    row: (index) => rows[index] ?? [],
  };
}
