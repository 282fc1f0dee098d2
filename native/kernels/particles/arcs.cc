#include "kernels/particles/arcs.h"

namespace graticule::particles {
namespace {

// Trial circles go through three of this many points.
constexpr size_t kSample = 20;
// A digital outline strays half a pixel from its circle, and a trial's three points do too.
constexpr double kBand = 1;

// How far a ragged outline may reach into its own disc.
double Raggedness(double radius) { return 1.5 + 0.05 * radius; }

bool Holds(const Circle& circle, const Circle& seed) {
  return Length(circle.center - seed.center) + seed.radius <= circle.radius + 2 * kBand &&
         circle.radius <= 2 * ArcReach(seed);
}

// NaN or infinite for points on one line.
Circle Through(Point a, Point b, Point c) {
  const Point u = b - a, v = c - a;
  const Point offset = Point{v.y * Dot(u, u) - u.y * Dot(v, v), u.x * Dot(v, v) - v.x * Dot(u, u)} *
                       (0.5 / Cross(u, v));
  return {a + offset, Length(offset)};
}

// The points on the circle, each counting less the further off it is; 0 if any is well inside.
double Support(const Circle& circle, const std::vector<Point>& outline) {
  const double deepest = -Raggedness(circle.radius);
  double support = 0;
  for (const Point point : outline) {
    const double miss = Length(point - circle.center) - circle.radius;
    if (miss < deepest) return 0;
    support += std::max(0.0, 1 - miss * miss / (kBand * kBand));
  }
  return support;
}

// A Gauss-Newton step on the radial distances of the points near the circle. An algebraic fit
// would shrink a short arc.
Circle Improve(const Circle& circle, const std::vector<Point>& outline) {
  Point ways{}, weighted{};
  double n = 0, sum = 0, xx = 0, xy = 0, yy = 0;
  for (const Point point : outline) {
    const double distance = Length(point - circle.center);
    if (std::abs(distance - circle.radius) > kBand) continue;
    const Point way = (point - circle.center) * (1 / distance);
    ++n;
    sum += distance;
    ways = ways + way;
    weighted = weighted + way * distance;
    xx += way.x * way.x;
    xy += way.x * way.y;
    yy += way.y * way.y;
  }
  const Point mean = ways * (1 / n), b = weighted - mean * sum;
  const double a = xx - ways.x * mean.x, c = xy - ways.x * mean.y, d = yy - ways.y * mean.y;
  const Point shift = Point{b.x * d - b.y * c, b.y * a - b.x * c} * (1 / (a * d - c * c));
  return {circle.center + shift, sum / n - Dot(shift, mean)};
}

}  // namespace

std::optional<Circle> FitCutDisc(const Circle& seed, std::vector<Point>& outline) {
  const auto distance = [&](Point point) { return Dot(point - seed.center, point - seed.center); };
  std::stable_sort(outline.begin(), outline.end(),
                   [&](Point a, Point b) { return distance(a) < distance(b); });
  Circle best = seed;
  double most = 0;
  // The nearest points are surely this disc's. Each wider sample gives a longer arc, if it is too.
  for (size_t count = outline.size(); count >= 8 && 4.0 * count > seed.radius; count /= 2) {
    const size_t size = std::min(count, kSample);
    const auto pick = [&](size_t i) { return outline[i * count / size]; };
    for (size_t i = 0; i < size; ++i) {
      ThrowIfInterrupted();
      for (size_t j = i + 1; j < size; ++j) {
        for (size_t k = j + 1; k < size; ++k) {
          const Circle trial = Through(pick(i), pick(j), pick(k));
          const double support = Holds(trial, seed) ? Support(trial, outline) : 0;
          if (support > most) best = trial, most = support;
        }
      }
    }
  }
  if (most == 0) return std::nullopt;
  for (int round = 0; round < 5; ++round) {
    const Circle next = Improve(best, outline);
    if (!Holds(next, seed)) break;
    best = next;
  }
  return best;
}

}  // namespace graticule::particles
