import type { Panel, PicturePanel } from "./panels.js";
import type { Presentation } from "./presentation.js";

function canCarry(base: Panel, panel: PicturePanel): base is PicturePanel {
  return base.type === "picture" && base.image === panel.image && !base.crop && !base.caption;
}

/** Several presentations as one. Marks on the same image share one picture. */
export function combine(parts: readonly Presentation[]): Presentation {
  const panels: Panel[] = [];
  for (const panel of parts.flatMap((part) => part.panels)) {
    if (panel.type === "picture" && panel.isCloseUp && parts.length > 1) continue;
    const isMarked = panel.type === "picture" && panel.marks && !panel.crop && !panel.caption;
    const base = isMarked ? panels.findLast((other) => canCarry(other, panel)) : undefined;
    if (!isMarked || !base) {
      panels.push(panel);
      continue;
    }
    // Rows point into the first table, so only the first result's marks can keep theirs.
    const added = panel.marks.map((mark) => (base.marks ? { ...mark, row: undefined } : mark));
    panels[panels.indexOf(base)] = { ...panel, ...base, marks: [...(base.marks ?? []), ...added] };
  }
  return { summary: parts.map((part) => part.summary).join("; "), panels };
}
