import type { Image } from "../image/image.js";
import type { Mark } from "../result/marks.js";
import type { Panel, Series } from "../result/panels.js";
import type { Presentation } from "../result/presentation.js";
import { offsetPoint } from "../roi/angles.js";
import { outlineOf } from "../roi/outline.js";
import type { Contour, Point } from "../roi/types.js";
import { positionText, quantityTable, quantityText, report } from "./report.js";
import type { CircleFit, EllipseFit, FitEvidence, LineFit } from "./types.js";
import { xy } from "./vectors.js";

function usage({ points, rejected }: FitEvidence): string {
  return `from ${points.length} of ${points.length + rejected.length} points`;
}

function evidenceMarks({ points, rejected }: FitEvidence): Mark[] {
  return [
    {
      type: "points",
      points,
      role: "edge",
      symbol: points.length > 60 ? "dot" : "cross",
      lineWidth: 1,
    },
    { type: "points", points: rejected, role: "rejected", lineWidth: 1 },
  ];
}

// Without an image to draw on, the points and the fit make a chart.
function chartUnless(image: Image | undefined, fit: FitEvidence, shape: Contour): Panel[] {
  if (image) return [];
  const series = (style: Series["style"], name: string, points: readonly Point[]): Series[] =>
    points.length > 0
      ? [{ style, name, x: points.map((p) => p.x), y: points.map((p) => p.y) }]
      : [];
  const curve = outlineOf(shape).flatMap(({ points, closed }) =>
    closed ? [...points, ...points.slice(0, 1)] : points,
  );
  return [
    {
      type: "chart",
      xLabel: "x",
      yLabel: "y",
      series: [
        ...series("line", "fit", curve),
        ...series("dots", "used", fit.points),
        ...series("dots", "rejected", fit.rejected),
      ],
    },
  ];
}

/** A line over its points, on top of `search`. */
export function reportLine(
  fit: LineFit,
  image?: Image,
  search: readonly Mark[] = [],
): Presentation {
  const shape: Contour = { type: "line", start: fit.start, end: fit.end };
  return report(
    fit,
    `Line at ${quantityText(fit, "angle")}, ${usage(fit)}`,
    image,
    [...search, ...evidenceMarks(fit), { type: "shape", shape, lineWidth: 1.5 }],
    ...chartUnless(image, fit, shape),
    quantityTable(fit, ["angle", "length", "rms", "uncertainty", "straightness"]),
  );
}

// A world circle is no circle in a tilted picture.
function rimOf({ x, y, diameter, world }: CircleFit, image?: Image): Contour {
  const mapping = image?.calibration;
  if (!world || !mapping)
    return { type: "oval", x, y, width: diameter, height: diameter, angle: 0 };
  const at = (step: number): Point =>
    xy(mapping.toPixel(offsetPoint(world, step * 3, world.radius, 0)));
  return { type: "polygon", points: Array.from({ length: 120 }, (_, step) => at(step)) };
}

/** A circle over its points, on top of `search`. */
export function reportCircle(
  fit: CircleFit,
  image?: Image,
  search: readonly Mark[] = [],
): Presentation {
  const shape = rimOf(fit, image);
  const diameter = quantityText(fit, "diameter");
  return report(
    fit,
    `Circle of diameter ${diameter} at ${positionText(fit)}, ${usage(fit)}`,
    image,
    [
      ...search,
      ...evidenceMarks(fit),
      { type: "shape", shape, lineWidth: 1.5, label: `Ø ${diameter}` },
      { type: "points", points: [xy(fit)] },
    ],
    ...chartUnless(image, fit, shape),
    quantityTable(fit, ["x", "y", "radius", "diameter", "rms", "uncertainty", "roundness"]),
  );
}

/** An ellipse and its axes over its points. */
export function reportEllipse(fit: EllipseFit, image?: Image): Presentation {
  const { x, y, width, height, angle, majorAxis, minorAxis } = fit;
  const shape: Contour = { type: "oval", x, y, width, height, angle };
  const [long, short] = [quantityText(fit, "width"), quantityText(fit, "height")];
  return report(
    fit,
    `Ellipse of ${long} by ${short} at ${positionText(fit)}, ${usage(fit)}`,
    image,
    [
      ...evidenceMarks(fit),
      { type: "shape", shape, lineWidth: 1.5, label: `${long} × ${short}` },
      ...[majorAxis, minorAxis].map(
        (axis): Mark => ({ type: "arrow", ...axis, heads: 2, lineWidth: 1 }),
      ),
    ],
    ...chartUnless(image, fit, shape),
    quantityTable(fit, ["x", "y", "width", "height", "angle", "area", "rms", "uncertainty"]),
  );
}
