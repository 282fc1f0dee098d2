import type { MimeBundle } from "../host/host.js";
import type { Panel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { encode } from "./canvas.js";
import { drawCard, GAP } from "./card.js";
import { chartFigure } from "./chart.js";
import { figureTile } from "./figure.js";
import { type Block, htmlOf } from "./html.js";
import { LONGEST_STILL, pictureTile, type Room } from "./tile.js";

/** A panel, or a chart that the user made with Plot. */
export type AnyPanel = Panel | { readonly type: "figure"; readonly figure: Element };

function roomFor(panels: readonly AnyPanel[]): Room {
  const pictures = panels.filter(({ type }) => type === "picture").length;
  if (panels.some(({ type }) => type === "chart")) {
    return pictures === 0 && panels.length === 1
      ? { width: 560, height: 300 }
      : { width: 440, height: 300 };
  }
  if (pictures <= 1) {
    const hasTable = panels.some(({ type }) => type === "table");
    return hasTable ? { width: 640, height: 520 } : { width: 800, height: 600 };
  }
  const columns = pictures === 4 ? 2 : Math.min(pictures, Math.ceil(Math.sqrt(pictures * 1.5)));
  // A notebook's column is narrower than the largest still.
  const side = Math.floor((LONGEST_STILL * 0.86) / columns) - GAP;
  return { width: side, height: side };
}

/** The bundle of blocks that are already drawn, with the caller's own HTML if it has some. */
export function bundleOfBlocks(
  blocks: readonly Block[],
  summary: string,
  html?: string,
): MimeBundle {
  const [first] = blocks;
  const tiles = blocks.filter((block) => block.type === "tile");
  const only = blocks.length === 1 && first?.type === "tile" ? first : undefined;
  const hasHeading =
    tiles.length < blocks.length || tiles.length === 0 || tiles.some(({ svg }) => svg);
  const isBare = only !== undefined && !only.caption;
  const heading = hasHeading && !only ? summary : undefined;
  const sheet = isBare ? only.sheet : drawCard(blocks, heading);
  const still = encode(
    sheet,
    tiles.some((tile) => tile.isPhotograph),
  );
  // A lone picture needs no HTML, which would hold it a second time.
  const hasHtml = html ?? (!only || only.svg);
  const notes = tiles.length === 1 ? tiles.flatMap((tile) => tile.note ?? []) : [];
  return {
    "text/plain": [summary, ...notes].join(", ").replace(/\s*[\r\n]\s*/g, " "),
    [still.type]: still.bytes.toString("base64"),
    ...(hasHtml && { "text/html": html ?? htmlOf(blocks, summary, heading !== undefined) }),
  };
}

/** Draws panels. Pixels are read before this returns, so they may be overwritten after. */
export async function drawBlocks(panels: readonly AnyPanel[]): Promise<Block[]> {
  const shown = panels.filter((panel) => panel.type !== "table" || panel.length > 0);
  const room = roomFor(shown);
  return Promise.all(
    shown.map((panel) => {
      if (panel.type === "picture") return pictureTile(panel, room);
      if (panel.type === "figure") return figureTile(panel.figure);
      if (panel.type !== "chart") return panel;
      return chartFigure(panel, room.width).then((figure) => figureTile(figure, panel.caption));
    }),
  );
}

/** Draws a presentation without waiting, unless it has a chart, whose library loads on demand. */
export function renderAtOnce({ summary, panels }: Presentation): MimeBundle | undefined {
  const shown = panels.filter((panel) => panel.type !== "table" || panel.length > 0);
  const ready = shown.filter((panel) => panel.type !== "chart");
  if (ready.length < shown.length) return undefined;
  const room = roomFor(shown);
  const blocks = ready.map((panel) =>
    panel.type === "picture" ? pictureTile(panel, room) : panel,
  );
  return bundleOfBlocks(blocks, summary);
}

/** Draws a presentation, reading its pixels before it returns. */
export async function renderPresentation({ summary, panels }: Presentation): Promise<MimeBundle> {
  return bundleOfBlocks(await drawBlocks(panels), summary);
}
