import { type OutlineStyle, type ParticleRuns, particleKernels } from "../native/particles.js";
import type { Point, Polygon } from "./types.js";

/** One polygon for each particle, with its holes. */
export function tracePolygons(
  particles: ParticleRuns,
  style: OutlineStyle,
  offset: Point = { x: 0, y: 0 },
): Polygon[] {
  const { points, contourEnds, particleEnds } = particleKernels.traceParticles(particles, style);
  const ring = (contour: number): Point[] => {
    const chain: Point[] = [];
    const end = contourEnds[contour] ?? 0;
    for (let i = contour > 0 ? (contourEnds[contour - 1] ?? 0) : 0; i < end; i++) {
      chain.push({ x: (points[2 * i] ?? 0) + offset.x, y: (points[2 * i + 1] ?? 0) + offset.y });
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
