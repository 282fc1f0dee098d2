import type { Mark } from "../../result/marks.js";
import { type Extent, extentOf } from "../../roi/outline.js";
import type { Point } from "../../roi/types.js";

const around = (points: readonly Point[]): Extent => extentOf({ type: "polyline", points });

/** The part of the image that a mark covers. Text counts as its anchor. */
export function extentOfMark(mark: Mark): Extent {
  switch (mark.type) {
    case "shape":
      return extentOf(mark.shape);
    case "points":
      return around(mark.points);
    case "arrow":
      return around([mark.start, mark.end]);
    case "arc":
      return extentOf({ ...mark, type: "rotatedRect", angle: 0 });
    case "text":
      return around([mark]);
    default: {
      const { width, height } = mark.type === "bitmap" ? mark.image : mark;
      return extentOf({ type: "rect", x: mark.x, y: mark.y, width, height });
    }
  }
}
