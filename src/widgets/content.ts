import { plainText } from "../display/bundle.js";
import { isFigure } from "../display/figure.js";
import { present, valueTable } from "../display/present.js";
import type { AnyPanel } from "../display/render.js";
import { isPlainRecord } from "../display/table.js";
import type { Host } from "../host/host.js";

/** What a widget shows. Any `Presentation` is one. */
export interface Content {
  readonly summary: string;
  readonly panels: readonly AnyPanel[];
}

const MOST_LINES = 40;
const MOST_CHARACTERS = 10_000;

/** Ends the still of a widget with values, which a notebook may show long after they have changed. */
export function stillNote({ interactive }: Host): AnyPanel[] {
  const line = "A picture of the widget as it was. Run the cell for its present values.";
  return interactive ? [{ type: "text", lines: [line] }] : [];
}

/** Without close-ups, as the user can zoom. */
export function withoutCloseUps({ summary, panels }: Content): Content {
  return {
    summary,
    panels: panels.filter((panel) => panel.type !== "picture" || !panel.isCloseUp),
  };
}

/** What to show for any value. */
export function contentOf(value: unknown): Content {
  if (isFigure(value)) return { summary: "Chart", panels: [{ type: "figure", figure: value }] };
  const presentation = present(value);
  if (presentation) return withoutCloseUps(presentation);
  if (value === undefined) return { summary: "Nothing was found or returned", panels: [] };
  if (isPlainRecord(value)) return { summary: "", panels: [valueTable(Object.entries(value))] };
  const text = typeof value === "string" ? value : plainText(value);
  const lines = text.slice(0, MOST_CHARACTERS).split("\n").slice(0, MOST_LINES);
  const cut = text.trimEnd().length - lines.join("\n").length;
  if (cut > 0) lines.push(`… and ${cut} more characters`);
  if (lines.length === 1) return { summary: lines.join(), panels: [] };
  return { summary: "", panels: [{ type: "text", lines }] };
}
