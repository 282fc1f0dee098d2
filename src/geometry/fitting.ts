// Fits to checked points, in the world when there is one. The edge finders share them.
import { type WorldMapping, worldAngle } from "../image/calibration.js";
import type { Point } from "../roi/types.js";
import { type Consensus, findConsensus, sumOfSquares } from "./consensus.js";
import { type Ellipse, ellipses } from "./ellipses.js";
import { circles, type Family, lines } from "./figures.js";
import type {
  CircleFit,
  CircleShape,
  EllipseFit,
  EllipseShape,
  LineFit,
  LineShape,
} from "./types.js";
import { judgeFit } from "./uncertainty.js";
import { advance, angleOf, centroidOf, dot, gap, minus, type Segment, xy } from "./vectors.js";
import { pixelSizeAt, segmentToPixels } from "./world.js";

/** How a fit treats stray points, and where it is made. */
export interface FitSettings {
  readonly rejectOutliers: boolean;
  readonly outlierDistance: number;
  readonly minScore?: number;
  readonly maxRefinements?: number;
  readonly mapping?: WorldMapping;
}

const scoreOf = (meanSquare: number, radius: number): number =>
  1000 * Math.max(0, 1 - meanSquare / radius ** 2);

function dropWorst<Figure>(
  family: Family<Figure>,
  points: readonly Point[],
  start: Consensus<Figure>,
  radius: number,
  { minScore = 0, maxRefinements = Infinity }: FitSettings,
): Consensus<Figure> {
  let best = start;
  for (let dropped = 0; minScore > 0 && dropped < maxRefinements; ) {
    const { figure, used } = best;
    const kept = points.filter((_, i) => used[i]);
    if (scoreOf(sumOfSquares(family, figure, kept) / kept.length, radius) >= minScore) break;
    // One at a time would take quadratic time on a long list.
    const count = Math.min(Math.ceil(kept.length / 200), maxRefinements - dropped);
    const distances = points.map((point, i) => (used[i] ? family.distance(figure, point) : -1));
    const worst = new Set(
      [...distances.keys()]
        .sort((a, b) => (distances[b] ?? 0) - (distances[a] ?? 0))
        .slice(0, count),
    );
    const fewer = used.map((isUsed, i) => isUsed && !worst.has(i));
    const next =
      kept.length - count < family.freedom
        ? undefined
        : family.fit(points.filter((_, i) => fewer[i]));
    if (next === undefined) break;
    best = { figure: next, used: fewer };
    dropped += count;
  }
  return best;
}

// The figure and its errors are in the plane of the fit; `scale` is one pixel there.
function fitFigure<Figure>(
  family: Family<Figure>,
  pixels: readonly Point[],
  settings: FitSettings,
) {
  const { mapping } = settings;
  if (pixels.length < family.freedom) return undefined;
  const mapped = mapping && pixels.map((point) => mapping.toWorld(point));
  const points = mapped ?? pixels;
  const scale = mapping ? pixelSizeAt(mapping, centroidOf(pixels)) : 1;
  const radius = settings.outlierDistance * scale;
  const plain = (): Consensus<Figure> | undefined => {
    const figure = family.fit(points);
    return figure === undefined ? undefined : { figure, used: points.map(() => true) };
  };
  const first = settings.rejectOutliers ? findConsensus(family, points, radius) : plain();
  if (first === undefined) return undefined;
  const { figure, used } = dropWorst(family, points, first, radius, settings);
  const kept = points.filter((_, i) => used[i]);
  const rms = Math.sqrt(sumOfSquares(family, figure, kept) / kept.length);
  const meanSquare = sumOfSquares(family, figure, points) / points.length;
  const { uncertainty, poorlyDetermined } = judgeFit(family, figure, kept, rms, scale);
  const evidence = {
    rms: rms / scale,
    uncertainty: uncertainty / scale,
    poorlyDetermined,
    points: pixels.filter((_, i) => used[i]),
    rejected: pixels.filter((_, i) => !used[i]),
  };
  const extrapolated = mapped?.some((point, i) => used[i] && point.extrapolated) ?? false;
  return { figure, kept, scale, rms, meanSquare, evidence, extrapolated };
}

/** A line's length, angle and equation. With a mapping, the segment is in its world. */
export function describeLine({ start, end }: Segment, mapping?: WorldMapping): LineShape {
  const length = gap(start, end);
  const [a, b] = [(start.y - end.y) / length, (end.x - start.x) / length];
  const angle = mapping ? worldAngle(mapping, start, end) : angleOf({ start, end });
  return { start, end, length, angle, equation: { a, b, c: -a * start.x - b * start.y } };
}

/** The line that spans its points and runs from the first towards the last. */
export function solveLine(points: readonly Point[], settings: FitSettings): LineFit | undefined {
  const fit = fitFigure(lines, points, settings);
  if (fit === undefined) return undefined;
  const { figure, kept, scale, rms, meanSquare, evidence, extrapolated } = fit;
  const axis = { x: figure.dx, y: figure.dy };
  const offsets = kept.map((point) => dot(minus(point, figure), axis));
  const low = advance(
    figure,
    axis,
    offsets.reduce((a, b) => Math.min(a, b)),
  );
  const high = advance(
    figure,
    axis,
    offsets.reduce((a, b) => Math.max(a, b)),
  );
  const isForward = (offsets[0] ?? 0) <= (offsets.at(-1) ?? 0);
  const span = isForward ? { start: low, end: high } : { start: high, end: low };
  const { mapping, minScore = 0 } = settings;
  const score = scoreOf(evidence.rms ** 2, settings.outlierDistance);
  return {
    type: "line",
    ...describeLine(mapping ? segmentToPixels(mapping, span) : span),
    straightness: meanSquare / scale ** 2,
    score,
    valid: score >= minScore,
    ...evidence,
    ...(mapping && {
      world: {
        unit: mapping.unit,
        ...describeLine(span, mapping),
        straightness: meanSquare,
        rms,
        extrapolated,
      },
    }),
  };
}

function describeCircle({ x, y }: Point, radius: number): CircleShape {
  return {
    x,
    y,
    radius,
    diameter: 2 * radius,
    area: Math.PI * radius ** 2,
    perimeter: 2 * Math.PI * radius,
  };
}

/** The circle through points. Under a mapping, its pixel radius is their mean distance from its centre. */
export function solveCircle(
  points: readonly Point[],
  settings: FitSettings,
): CircleFit | undefined {
  const fit = fitFigure(circles, points, settings);
  if (fit === undefined) return undefined;
  const { figure, scale, rms, meanSquare, evidence, extrapolated } = fit;
  const { mapping } = settings;
  const fitted = { ...describeCircle(figure, figure.radius), roundness: meanSquare };
  if (mapping === undefined) return { ...fitted, ...evidence };
  const centre = mapping.toPixel(figure);
  const total = evidence.points.reduce((sum, point) => sum + gap(point, centre), 0);
  return {
    ...describeCircle(centre, total / evidence.points.length),
    roundness: meanSquare / scale ** 2,
    ...evidence,
    world: { unit: mapping.unit, ...fitted, rms, extrapolated },
  };
}

function describeEllipse(ellipse: Ellipse, mapping?: WorldMapping): EllipseShape {
  const { major, minor, dx, dy } = ellipse;
  const axis = (along: Point, half: number): Segment => ({
    start: advance(ellipse, along, -half),
    end: advance(ellipse, along, half),
  });
  const majorAxis = axis({ x: dx, y: dy }, major);
  const { angle } = describeLine(majorAxis, mapping);
  const h = 3 * ((major - minor) / (major + minor)) ** 2;
  return {
    ...xy(ellipse),
    width: 2 * major,
    height: 2 * minor,
    angle: angle <= -90 ? angle + 180 : angle,
    majorAxis,
    minorAxis: axis({ x: -dy, y: dx }, minor),
    area: Math.PI * major * minor,
    // Ramanujan's second formula.
    perimeter: Math.PI * (major + minor) * (1 + h / (10 + Math.sqrt(4 - h))),
  };
}

/** The ellipse through points. Under a mapping it is fitted once in each plane. */
export function solveEllipse(
  points: readonly Point[],
  settings: FitSettings,
): EllipseFit | undefined {
  const fit = fitFigure(ellipses, points, settings);
  if (fit === undefined) return undefined;
  const { figure, rms, evidence, extrapolated } = fit;
  const { mapping } = settings;
  const inPixels = mapping ? ellipses.fit(evidence.points) : figure;
  if (inPixels === undefined) return undefined;
  return {
    type: "oval",
    ...describeEllipse(inPixels),
    ...evidence,
    ...(mapping && {
      world: { unit: mapping.unit, ...describeEllipse(figure, mapping), rms, extrapolated },
    }),
  };
}
