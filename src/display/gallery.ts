import { check, checkOptions } from "../checks/check.js";
import { guard, integer } from "../checks/rules.js";
import { counted, quote } from "../checks/wording.js";
import type { Look } from "../result/look.js";
import type { PicturePanel } from "../result/panels.js";
import { presentationOf, result } from "../result/result.js";
import { lookRules } from "./shading.js";
import { isPlainRecord } from "./table.js";

/** Which thumbnails to show, and how. The look is for images that have none of their own. */
export interface GalleryOptions extends Look {
  /** Counts from 1. @defaultValue 1 */
  readonly page?: number;
  /** Thumbnails on a page, 1 to 200. @defaultValue 30 */
  readonly perPage?: number;
  /** A thumbnail's long side, 16 to 512 pixels. @defaultValue 128 */
  readonly size?: number;
}

const aCollection = guard(
  "an array or a record of images or results",
  (value) => Array.isArray(value) || isPlainRecord(value),
);

function pictureOf(item: unknown, name: string): PicturePanel {
  const panel = presentationOf(item)?.panels.find((one) => one.type === "picture");
  if (panel) return panel;
  throw new TypeError(
    `gallery: item ${name} must be an image or a result with a picture, got ${quote(item)}`,
  );
}

function isStretchedAlone({ image, range }: PicturePanel): boolean {
  const hasLevels = image.kind === "gray" || image.kind === "rgb";
  return hasLevels && image.depth !== "u8" && range === undefined;
}

/**
 * A page of thumbnails of images or results, captioned with their keys or indices.
 *
 * @returns Which page it is. In a notebook it shows the thumbnails.
 * @example
 * gallery(frames, { page: 2, size: 96 });
 */
export function gallery(
  items: readonly object[] | Readonly<Record<string, object>>,
  options: GalleryOptions = {},
): { readonly page: number; readonly pages: number } {
  check("gallery", "items", items, aCollection);
  const rules = { page: integer(1), perPage: integer(1, 200), size: integer(16, 512) };
  checkOptions("gallery", options, { ...lookRules, ...rules });
  const { page = 1, perPage = 30, size = 128, ...look } = options;
  const entries = Object.entries(items);
  const pages = Math.max(1, Math.ceil(entries.length / perPage));
  check("gallery", "page", page, integer(1, pages));
  const panels = entries.slice((page - 1) * perPage, page * perPage).map(([name, item]) => {
    const panel = pictureOf(item, name);
    const caption = Array.isArray(items) ? (panel.caption ?? name) : name;
    return { ...look, ...panel, caption, size, colorBar: false };
  });
  const summary =
    counted(entries.length, "image") + (pages > 1 ? `, page ${page} of ${pages}` : "");
  const lines = page < pages ? [`{ page: ${page + 1} } shows the next ones.`] : [];
  if (panels.filter(isStretchedAlone).length > 1) {
    lines.push("Each image is stretched by itself; pass range to compare their brightness.");
  }
  return result({ page, pages }, () => ({
    summary,
    panels: pages > 1 || lines.length > 0 ? [...panels, { type: "text", lines }] : panels,
  }));
}
