import type { LabelRuns } from "../native/measure.js";
import type { Mark } from "../result/marks.js";

/** A box with its number around each of some labels. Each mark's row is its place among them. */
export function labelMarks({ runs, labels, owners }: LabelRuns, chosen: readonly number[]): Mark[] {
  const extents = new Map(
    chosen.map((label) => [label, { left: Infinity, top: Infinity, right: 0, bottom: 0 }]),
  );
  for (const [i, owner] of owners.entries()) {
    const extent = extents.get(labels[owner] ?? 0);
    if (!extent) continue;
    const [y = 0, begin = 0, end = 0] = runs.subarray(3 * i, 3 * i + 3);
    extent.left = Math.min(extent.left, begin);
    extent.right = Math.max(extent.right, end);
    extent.top = Math.min(extent.top, y);
    extent.bottom = y + 1;
  }
  return [...extents].map(([label, { left, top, right, bottom }], row) => {
    const shape = {
      type: "rect",
      x: left,
      y: top,
      width: right - left,
      height: bottom - top,
    } as const;
    return { type: "shape", shape, label: `${label}`, role: "area", row };
  });
}
