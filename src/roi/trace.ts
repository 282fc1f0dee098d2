import { checkRoomFor } from "../checks/memory.js";
import { type OutlineStyle, type ParticleRuns, particleKernels } from "../native/particles.js";
import type { Point, Polygon } from "./types.js";

/** One polygon for each particle, with its holes. */
export function tracePolygons(
  caller: string,
  particles: ParticleRuns,
  style: OutlineStyle,
  offset: Point = { x: 0, y: 0 },
): Polygon[] {
  const { points, contourEnds, particleEnds } = particleKernels.traceParticles(particles, style);
  const [count, lists] = [points.length / 2, contourEnds.length + particleEnds.length];
  // A point with its boxed numbers takes 80 bytes, and so does a short list.
  checkRoomFor(
    caller,
    count,
    "outline point",
    80 + (80 * lists) / Math.max(count, 1),
    "smooth the image, or drop specks first",
  );
  const ring = (contour: number): Point[] => {
    const first = contour > 0 ? (contourEnds[contour - 1] ?? 0) : 0;
    const chain = new Array<Point>((contourEnds[contour] ?? 0) - first);
    for (let i = 0, at = 2 * first; i < chain.length; i++, at += 2) {
      chain[i] = { x: (points[at] ?? 0) + offset.x, y: (points[at + 1] ?? 0) + offset.y };
    }
    return chain;
  };
  return Array.from(particleEnds, (end, i): Polygon => {
    const first = i > 0 ? (particleEnds[i - 1] ?? 0) : 0;
    if (end === first + 1) return { type: "polygon", points: ring(first) };
    const holes = Array.from({ length: end - first - 1 }, (_, hole) => ring(first + 1 + hole));
    return { type: "polygon", points: ring(first), holes };
  });
}
