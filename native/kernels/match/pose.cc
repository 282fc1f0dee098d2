#include "kernels/match/pose.h"

#include <algorithm>
#include <array>

namespace graticule::match {
namespace {

// Clipping a quadrilateral four times gives at most eight corners; rounding may double a few.
struct Polygon {
  std::array<Offset, 24> points;
  size_t size = 0;
};

// One step of Sutherland-Hodgman clipping.
// Keeps the part where x <= limit, and gives it a quarter turn, ready for the next side.
Polygon ClipAndTurn(const Polygon& polygon, double limit) {
  Polygon kept;
  for (size_t i = 0; i < polygon.size; ++i) {
    const Offset a = polygon.points[i], b = polygon.points[(i + 1) % polygon.size];
    if (a.x <= limit) kept.points[kept.size++] = {a.y, -a.x};
    if ((a.x <= limit) == (b.x <= limit)) continue;
    kept.points[kept.size++] = {a.y + (b.y - a.y) * (limit - a.x) / (b.x - a.x), -limit};
  }
  return kept;
}

}  // namespace

double NearestAllowed(const AngleRanges& ranges, double angle) {
  double nearest = 2 * kPi;
  for (const auto& [low, high] : ranges) {
    const double off_middle = AngleBetween((low + high) / 2, angle), half = (high - low) / 2;
    const double move = std::clamp(off_middle, -half, half) - off_middle;
    if (std::abs(move) < std::abs(nearest)) nearest = move;
  }
  return angle + nearest;
}

double Overlap(const Footprint& a, const Footprint& b) {
  const double dx = b.pose.x - a.pose.x, dy = b.pose.y - a.pose.y;
  const auto radius = [](Offset half) { return std::sqrt(half.x * half.x + half.y * half.y); };
  const double reach = radius(a.half) + radius(b.half);
  if (dx * dx + dy * dy >= reach * reach) return 0;
  const Offset centre = Turn(a.pose.angle).Back(dx, dy);
  const Turn turn(b.pose.angle - a.pose.angle);
  Polygon shared;
  for (const Offset sign : {Offset{-1, -1}, Offset{1, -1}, Offset{1, 1}, Offset{-1, 1}}) {
    const Offset corner = turn(sign.x * b.half.x, sign.y * b.half.y);
    shared.points[shared.size++] = {centre.x + corner.x, centre.y + corner.y};
  }
  for (const double limit : {a.half.x, a.half.y, a.half.x, a.half.y}) {
    shared = ClipAndTurn(shared, limit);
  }
  double twice_area = 0;
  for (size_t i = 0; i < shared.size; ++i) {
    const Offset p = shared.points[i], q = shared.points[(i + 1) % shared.size];
    twice_area += p.x * q.y - q.x * p.y;
  }
  const double smaller = 4 * std::min(a.half.x * a.half.y, b.half.x * b.half.y);
  return std::min(1.0, std::abs(twice_area) / 2 / smaller);
}

}  // namespace graticule::match
