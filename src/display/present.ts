import { is } from "valibot";
import { counted } from "../checks/wording.js";
import { Image } from "../image/image.js";
import { combine } from "../result/combine.js";
import type { Panel, TablePanel } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { isShowable, presentationOf } from "../result/result.js";
import { aRegion } from "../roi/rules.js";
import type { Region } from "../roi/types.js";
import { cellOf, isPlainRecord, recordTable } from "./table.js";

/** The most pictures in one output. */
export const MOST_PICTURES = 48;

const MOST_PARTS = 12;
const MOST_NAMES = 100;

/** The same panels, with a name on the first. */
export function captioned(panels: readonly Panel[], name: string | undefined): Panel[] {
  const [first, ...rest] = panels;
  if (!first || name === undefined) return [...panels];
  if (first.type === "table" || first.type === "text") {
    return [{ type: "text", lines: [name] }, ...panels];
  }
  return [{ ...first, caption: first.caption ? `${name}: ${first.caption}` : name }, ...rest];
}

function isPicture(value: unknown): boolean {
  if (value instanceof Image) return true;
  const panels = Array.isArray(value) ? undefined : presentationOf(value)?.panels;
  return panels?.length === 1 && panels[0]?.type === "picture";
}

function isBareRegion(value: unknown): value is Region {
  return !isShowable(value) && is(aRegion.schema, value);
}

/** Whether some values make one output: pictures, each perhaps followed by regions. */
export function goTogether(values: readonly unknown[]): boolean {
  return isPicture(values[0]) && values.every((value) => isBareRegion(value) || isPicture(value));
}

function withRegion({ summary, panels }: Presentation, shape: Region): Presentation {
  const base = panels.find(({ type }) => type === "picture");
  const marked = panels.map((panel): Panel => {
    if (panel !== base || panel.type !== "picture") return panel;
    return { ...panel, marks: [...(panel.marks ?? []), { type: "shape", shape, role: "area" }] };
  });
  return { summary, panels: marked };
}

function presentImages(images: readonly Image[]): Presentation {
  const panels = images.slice(0, MOST_PICTURES).map((image): Panel => ({ type: "picture", image }));
  if (images.length > MOST_PICTURES) {
    const advice = `The first ${MOST_PICTURES} are shown; gallery(images, { page }) has the rest.`;
    panels.push({ type: "text", lines: [advice] });
  }
  return { summary: counted(images.length, "image"), panels };
}

// Images and results side by side. A region is drawn on the picture before it.
function presentList(items: readonly unknown[]): Presentation | undefined {
  if (!isShowable(items[0])) return undefined;
  if (items.every((item) => item instanceof Image)) return presentImages(items);
  const shown = items.filter(isShowable).length;
  const isSmall = shown <= MOST_PARTS || (shown <= MOST_PICTURES && goTogether(items));
  if (!isSmall) return undefined;
  const parts: Presentation[] = [];
  for (const item of items) {
    const before = isBareRegion(item) ? parts.pop() : undefined;
    const part = before ? withRegion(before, item as Region) : presentationOf(item);
    if (!part) return undefined;
    parts.push(part);
  }
  return combine(parts);
}

/** A table of names and their values. */
export function valueTable(entries: readonly (readonly [string, unknown])[]): TablePanel {
  return {
    type: "table",
    columns: [{ name: "name" }, { name: "value" }],
    length: entries.length,
    row: (index) => entries[index]?.map(cellOf) ?? [],
  };
}

// The keys of images and results are their captions, and the other entries make a table.
function presentRecord(record: Record<string, unknown>): Presentation | undefined {
  const entries = Object.entries(record);
  if (entries.length > MOST_NAMES) return undefined;
  const parts = entries.map(([name, value]) => ({ name, value, own: presentationOf(value) }));
  const shown = parts.flatMap(({ name, own }) => (own ? [{ name, ...own }] : []));
  if (shown.length === 0) return undefined;
  const others = entries.filter((_, index) => !parts[index]?.own);
  return {
    summary: parts
      .map(({ name, value, own }) => `${name}: ${own?.summary ?? cellOf(value)}`)
      .join("; "),
    panels: [
      ...shown.flatMap(({ name, panels }) => captioned(panels, name)),
      ...(others.length > 0 ? [valueTable(others)] : []),
    ],
  };
}

/** What to show for images, results, and arrays or records of them; `undefined` for other values. */
export function present(value: unknown): Presentation | undefined {
  const own = presentationOf(value);
  if (own) return own;
  if (!Array.isArray(value)) return isPlainRecord(value) ? presentRecord(value) : undefined;
  const list = presentList(value);
  const table = list ? undefined : recordTable(value);
  if (!table) return list;
  const names = table.columns.map(({ name }) => name).join(", ");
  return { summary: `${counted(table.length, "row")}: ${names}`, panels: [table] };
}
