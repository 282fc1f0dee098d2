// Styles are inline and colours are inherited, because front ends strip style sheets from
// notebooks that they do not trust, and each has its own themes.
import type { TablePanel, TextPanel } from "../result/panels.js";
import { dataUrl, encode } from "./canvas.js";
import { escapeMarkup } from "./escape.js";
import { tableText } from "./table.js";
import type { Tile } from "./tile.js";

/** A panel whose drawing is done. */
export type Block = Tile | TablePanel | TextPanel;

const MOST_ROWS = 100;
const LONGEST_SVG = 150_000;
const QUIET = "font-size:12px;opacity:0.75;padding:3px 0";

function tileHtml(tile: Tile, summary: string): string {
  const { sheet, svg, caption } = tile;
  const source =
    svg && svg.length < LONGEST_SVG
      ? `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`
      : dataUrl(encode(sheet, tile.isPhotograph));
  const alt = escapeMarkup(caption ?? summary);
  const style = "display:block;max-width:100%;height:auto;margin:0";
  return (
    `<div style="width:${Math.max(sheet.width, caption ? 120 : 0)}px;max-width:100%">` +
    `<img src="${source}" alt="${alt}" width="${sheet.width}" style="${style}">` +
    (caption ? `<div style="${QUIET};overflow-wrap:anywhere">${escapeMarkup(caption)}</div>` : "") +
    "</div>"
  );
}

function tableHtml(table: TablePanel): string {
  const { header, rows, numeric, rest } = tableText(table, MOST_ROWS);
  const line = (tag: string, cells: readonly string[]) =>
    `<tr>${cells
      .map((text, at) => {
        const style = numeric[at] ? "text-align:right" : "text-align:left";
        // JupyterLab would typeset whatever stands between two dollar signs.
        const content = escapeMarkup(text).replaceAll("$", "<span>$</span>");
        return `<${tag} style="${style};padding:3px 9px">${content}</${tag}>`;
      })
      .join("")}</tr>`;
  return (
    '<div style="max-width:100%"><div style="max-height:440px;overflow:auto">' +
    '<table style="margin:0;border-collapse:collapse;table-layout:auto;white-space:nowrap;font-variant-numeric:tabular-nums">' +
    `<thead>${line("th", header)}</thead><tbody>${rows.map((row) => line("td", row)).join("")}</tbody>` +
    `</table></div>${rest ? `<div style="${QUIET}">${rest}</div>` : ""}</div>`
  );
}

function blockHtml(block: Block, summary: string): string {
  if (block.type === "tile") return tileHtml(block, summary);
  if (block.type === "table") return tableHtml(block);
  const lines = block.lines.map((line) => `<div>${escapeMarkup(line)}</div>`);
  return `<div style="width:100%;white-space:pre-wrap">${lines.join("")}</div>`;
}

/** Blocks side by side, wrapping to the width of the page, under an optional heading. */
export function htmlOf(blocks: readonly Block[], summary: string, hasHeading: boolean): string {
  const heading = `<div style="font-weight:600;padding:2px 0 6px">${escapeMarkup(summary)}</div>`;
  return (
    `<div class="graticule tex2jax_ignore mathjax_ignore">${hasHeading ? heading : ""}` +
    '<div style="display:flex;flex-wrap:wrap;align-items:flex-start;gap:10px 14px">' +
    `${blocks.map((block) => blockHtml(block, summary)).join("")}</div></div>`
  );
}
