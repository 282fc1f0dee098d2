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
  // Calls visit(corner) for every pixel corner along the next contour, the outer one first. Says
  // whether there was one.
  template <class Visit>
  bool Follow(const Visit& visit) {
    ThrowIfInterrupted();
    while (unvisited_ < next_side_.size() && next_side_[unvisited_] == kNone) ++unvisited_;
    if (unvisited_ == next_side_.size()) return false;
    for (size_t side = unvisited_; next_side_[side] != kNone;) {
      const size_t next = next_side_[side];
      const double y = runs_[side / 2].y + (side % 2 ? 0.5 : -0.5);
      const int32_t from = ColumnOf(runs_, side), to = ColumnOf(runs_, next);
      const int32_t step = from < to ? 1 : -1;
      for (int32_t x = from; x != to + step; x += step) visit(Point{x - 0.5, y});
      next_side_[side] = kNone;
      side = next;
    }
    return true;
  }
  // The same corners as a list, which is empty after the last contour and valid until the next
  // call.
  Ring Next();

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  static int32_t ColumnOf(Runs runs, size_t side) {
    return side % 2 ? runs[side / 2].end : runs[side / 2].begin;
  }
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

// Point i of the contour that lengths are measured on: the midpoints of the sides, smoothed once
// by 1, 2, 1. It is linear in the corners, so it serves mapped ones too. `steps` has 4 or more.
inline Point SmoothedPoint(Ring steps, size_t i) {
  const auto at = [&](size_t k) { return steps[k < steps.size ? k : k - steps.size]; };
  return (at(i) + (at(i + 1) + at(i + 2)) * 3 + at(i + 3)) * 0.125;
}

}  // namespace graticule::particles
