#include "kernels/particles/hull.h"

#include <cstring>

namespace graticule::particles {
namespace {

// The margin takes out the bends that rounding leaves in a mapped straight edge.
bool TurnsClockwise(Point a, Point b, Point c) {
  const double cross = Cross(b - a, c - b);
  return cross > 0 && cross * cross > 1e-20 * Dot(b - a, b - a) * Dot(c - b, c - b);
}

// Appends a run for each row of a hull whose corners are pixel centres.
void AppendHullRuns(const std::vector<Point>& hull, int32_t top, int32_t bottom,
                    std::vector<Run>& runs) {
  const size_t first = runs.size();
  for (int32_t y = top; y <= bottom; ++y) runs.push_back({y, INT32_MAX, 0});
  const auto include = [&](int32_t y, double x) {
    Run& run = runs[first + (y - top)];
    run.begin = std::min<int32_t>(run.begin, std::ceil(x));
    run.end = std::max<int32_t>(run.end, std::floor(x) + 1);
  };
  for (size_t i = 0; i < hull.size(); ++i) {
    const Point a = hull[i], edge = hull[(i + 1) % hull.size()] - a;
    include(a.y, a.x);
    const int32_t rows = std::abs(edge.y), step = edge.y < 0 ? -1 : 1;
    for (int32_t k = 1; k < rows; ++k) include(a.y + k * step, a.x + k * edge.x / rows);
  }
}

}  // namespace

void ConvexHull(std::vector<Point>& points, std::vector<Point>& hull) {
  const auto in_raster_order = [](Point a, Point b) { return a.y == b.y ? a.x < b.x : a.y < b.y; };
  if (!std::is_sorted(points.begin(), points.end(), in_raster_order)) {
    std::sort(points.begin(), points.end(), in_raster_order);
  }
  points.erase(std::unique(points.begin(), points.end()), points.end());
  hull.clear();
  if (points.size() < 3) return hull.assign(points.begin(), points.end());
  for (int half = 0; half < 2; ++half) {
    const size_t start = hull.size();
    for (const Point point : points) {
      while (hull.size() >= start + 2 && !TurnsClockwise(hull.end()[-2], hull.back(), point)) {
        hull.pop_back();
      }
      hull.push_back(point);
    }
    hull.pop_back();
    std::reverse(points.begin(), points.end());
  }
}

Calipers TurnCalipers(const std::vector<Point>& hull) {
  const size_t count = hull.size();
  const auto at = [&](size_t i) {
    while (i >= count) i -= count;
    return hull[i];
  };
  Calipers calipers{};
  double longest = 0, narrowest = INFINITY;
  // Rounding may not decide between equal lengths, such as a rectangle's diagonals.
  constexpr double kClearly = 1 + 1e-10;
  for (size_t i = 0, far = 1; i < count; ++i) {
    const Point edge = at(i + 1) - at(i);
    while (far < i + count && Cross(edge, at(far + 1) - at(far)) > 0) ++far;
    const double length = Length(edge), width = Cross(edge, at(far) - at(i)) / length;
    if (width * kClearly < narrowest) {
      narrowest = width;
      calipers.narrowest = Point{-edge.y, edge.x} * (width / length);
    }
    for (const Point chord :
         {at(far) - at(i), at(far) - at(i + 1), at(far + 1) - at(i), at(far + 1) - at(i + 1)}) {
      if (Dot(chord, chord) <= longest * kClearly) continue;
      longest = Dot(chord, chord);
      calipers.longest = chord;
    }
  }
  return calipers;
}

void PaintHulls(const Particles& particles, const ImageView& target) {
  const size_t grain = ParticleGrain(particles.Count());
  std::vector<std::vector<Run>> parts((particles.Count() + grain - 1) / grain);
  ParallelFor(particles.Count(), grain, [&](size_t begin, size_t end) {
    std::vector<Point> ends, hull;
    for (size_t i = begin; i < end; ++i) {
      const Runs runs = particles[i];
      ends.clear();
      ForEachGridLine(runs, [&](Runs, Runs row) {
        if (row.size == 0) return;
        const double y = row[0].y;
        ends.insert(ends.end(), {{row[0].begin + 0.0, y}, {row[row.size - 1].end - 1.0, y}});
      });
      ConvexHull(ends, hull);
      AppendHullRuns(hull, runs[0].y, runs[runs.size - 1].y, parts[begin / grain]);
    }
  });
  // Hulls overlap, so rows are merged first: no pixel is written twice, however deep they nest.
  std::vector<std::vector<Run>> rows(target.height);
  for (const auto& part : parts) {
    for (const Run& run : part) rows[run.y].push_back(run);
  }
  ParallelRows(target.height, target.width, [&](size_t y) {
    std::sort(rows[y].begin(), rows[y].end(), [](Run a, Run b) { return a.begin < b.begin; });
    uint8_t* row = target.Row<uint8_t>(y);
    std::memset(row, 0, target.width);
    int32_t done = 0;
    for (const Run& run : rows[y]) {
      const int32_t begin = std::max(done, run.begin);
      if (begin < run.end) std::memset(row + begin, 1, run.end - begin);
      done = std::max(done, run.end);
    }
  });
}

}  // namespace graticule::particles
