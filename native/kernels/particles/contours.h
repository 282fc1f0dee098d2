// The outlines of particles, followed from run to run without looking at pixels.
#pragma once

#include <vector>

#include "kernels/particles/components.h"

namespace graticule::particles {

struct Point {
  double x, y;

  Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  Point operator*(double factor) const { return {x * factor, y * factor}; }
  bool operator==(Point other) const { return x == other.x && y == other.y; }
};

inline double Cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline double Dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline double Length(Point a) { return std::sqrt(Dot(a, a)); }

// A closed chain of points.
using Ring = Span<const Point>;

// Follows the sides between a particle's pixels and the background, with the particle on the
// right: clockwise on screen round the outside, counter-clockwise round a hole.
class Tracer {
 public:
  // Starts on a particle.
  void Begin(Runs runs, bool diagonal);
  // Every pixel corner along the next contour, the outer one first; empty after the last.
  // It is valid until the next call.
  Ring Next();

 private:
  void Link(Runs above, Runs below, bool diagonal);

  Runs runs_;
  size_t unvisited_ = 0;
  // Side 2 i is the left end of run i, which is walked upwards, and side 2 i + 1 its right end.
  std::vector<uint32_t> next_side_;
  std::vector<Point> points_;
};

enum class OutlineStyle {
  kSteps,    // every pixel corner on the way
  kCorners,  // only those at which the outline turns
  kCenters,  // the turning points of the chain of boundary pixels
};

// The contours of several particles, end to end.
struct Outlines {
  std::vector<Point> points;
  std::vector<uint32_t> contour_ends;   // into points
  std::vector<uint32_t> particle_ends;  // into contour_ends
};

Outlines TraceOutlines(const Particles& particles, OutlineStyle style);

// Appends the points of `ring` at which it changes direction, or its only point.
void AppendTurns(Ring ring, std::vector<Point>& turns);

// Point i of the contour that lengths are measured on: the midpoints of the sides, smoothed once
// by 1, 2, 1. It is linear in the corners, so it serves mapped ones too. `steps` has 4 or more.
inline Point SmoothedPoint(Ring steps, size_t i) {
  const auto at = [&](size_t k) { return steps[k < steps.size ? k : k - steps.size]; };
  return (at(i) + (at(i + 1) + at(i + 2)) * 3 + at(i + 3)) * 0.125;
}

}  // namespace graticule::particles
