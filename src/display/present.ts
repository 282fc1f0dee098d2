import { counted } from "../checks/wording.js";
import { Image } from "../image/image.js";
import type { Panel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { presentationOf } from "../result/result.js";
import { isPlainRecord, recordTable } from "./table.js";

/** The most pictures in one output. */
export const MOST_PICTURES = 48;

function captioned(panels: readonly Panel[], name: string | undefined): Panel[] {
  return panels.map((panel, index) => {
    if (index > 0 || name === undefined || panel.type === "table" || panel.type === "text") {
      return panel;
    }
    return { ...panel, caption: panel.caption ? `${name}: ${panel.caption}` : name };
  });
}

/** Whether all that a value shows is one picture. */
export function isPicture(value: unknown): boolean {
  if (value instanceof Image) return true;
  const panels = Array.isArray(value) ? undefined : presentationOf(value)?.panels;
  return panels?.length === 1 && panels[0]?.type === "picture";
}

// Images in an array or a record go side by side; a record's keys are their captions.
function presentPictures(value: unknown): Presentation | undefined {
  if (!Array.isArray(value) && !isPlainRecord(value)) return undefined;
  const items = Object.values(value);
  if (items.length === 0 || !items.every(isPicture)) return undefined;
  const names = Array.isArray(value) ? [] : Object.keys(value);
  const panels = items
    .slice(0, MOST_PICTURES)
    .flatMap((item, index) => captioned(presentationOf(item)?.panels ?? [], names[index]));
  const summary = counted(items.length, "image") + (names.length ? `: ${names.join(", ")}` : "");
  if (items.length <= MOST_PICTURES) return { summary, panels };
  const lines = [`The first ${MOST_PICTURES} are shown; gallery(images, { page }) has the rest.`];
  return { summary: counted(items.length, "image"), panels: [...panels, { type: "text", lines }] };
}

/** What to show for a result, some images or an array of records; `undefined` for other values. */
export function present(value: unknown): Presentation | undefined {
  const own = presentationOf(value) ?? presentPictures(value);
  if (own) return own;
  const table = recordTable(value);
  if (!table) return undefined;
  const names = table.columns.map(({ name }) => name).join(", ");
  return { summary: `${counted(table.length, "row")}: ${names}`, panels: [table] };
}
