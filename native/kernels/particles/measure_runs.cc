// The measurements that are sums over runs.
#include "kernels/particles/measure.h"

namespace graticule::particles {
namespace {

// Pixels that have a pixel of `above` over them.
double Overlap(Runs above, Runs below) {
  double pixels = 0;
  for (size_t i = 0, j = 0; i < above.size && j < below.size;) {
    const Run &a = above[i], &b = below[j];
    pixels += std::max(0, std::min(a.end, b.end) - std::max(a.begin, b.begin));
    ++(a.end < b.end ? i : j);
  }
  return pixels;
}

// Sums about a pixel of the particle itself, which keeps them small and so exact.
struct Sums {
  double n = 0, x = 0, y = 0, xx = 0, yy = 0, xy = 0;

  Sums(Runs runs, Point origin) {
    for (const Run& run : runs) {
      const double length = run.end - run.begin, row = run.y - origin.y;
      const double middle = (run.begin + run.end - 1) * 0.5 - origin.x;
      n += length;
      x += length * middle;
      y += length * row;
      xx += length * middle * middle + (length * length - 1) * length / 12;
      yy += length * row * row;
      xy += length * middle * row;
    }
  }
};

bool Covers(Runs area, Run run) {
  // Most areas have one run in each row, which needs no search.
  const size_t row = area.size ? run.y - area[0].y : 0;
  if (row < area.size && area[row].y == run.y && area[row].begin <= run.begin &&
      run.end <= area[row].end) {
    return true;
  }
  const Run* found = std::partition_point(area.begin(), area.end(), [&](const Run& other) {
    return other.y == run.y ? other.end < run.end : other.y < run.y;
  });
  return found != area.end() && found->y == run.y && found->begin <= run.begin;
}

}  // namespace

Table MeasureBoxes(const Particles& particles) {
  return Tabulate(particles.Count(), [&](size_t i, int) {
    const Runs runs = particles[i];
    uint64_t area = 0, twice_x = 0, y = 0;
    int32_t left = INT32_MAX, right = 0;
    for (const Run& run : runs) {
      const uint64_t length = run.end - run.begin;
      area += length;
      twice_x += length * (run.begin + run.end - 1);
      y += length * run.y;
      left = std::min(left, run.begin);
      right = std::max(right, run.end);
    }
    const double n = area, x0 = left, y0 = runs[0].y, bottom = runs[runs.size - 1].y + 1;
    return std::array{n, twice_x / (2 * n), y / n, x0, y0, right - x0, bottom - y0};
  });
}

Table MeasureRuns(const Particles& particles) {
  return Tabulate(particles.Count(), [&](size_t i, int) {
    const Runs runs = particles[i];
    const double x0 = runs[0].begin, y0 = runs[0].y;
    const Sums s(runs, {x0, y0});
    const Run longest = *std::max_element(
        runs.begin(), runs.end(), [](Run a, Run b) { return a.end - a.begin < b.end - b.begin; });
    double continued = 0;
    ForEachGridLine(runs, [&](Runs above, Runs below) { continued += Overlap(above, below); });
    return std::array{s.x + s.n * x0,
                      s.y + s.n * y0,
                      s.xx + (2 * s.x + s.n * x0) * x0,
                      s.yy + (2 * s.y + s.n * y0) * y0,
                      s.xy + s.x * y0 + (s.y + s.n * y0) * x0,
                      s.xx - s.x * s.x / s.n,
                      s.yy - s.y * s.y / s.n,
                      s.xy - s.x * s.y / s.n,
                      static_cast<double>(longest.end - longest.begin),
                      static_cast<double>(longest.begin),
                      static_cast<double>(longest.y),
                      static_cast<double>(runs.size),
                      s.n - continued};
  });
}

Table MeasureContact(const Particles& particles, Runs area) {
  const int32_t reach = particles.diagonal;
  const auto is_inside = [&](const Run& run) {
    return Covers(area, {run.y, run.begin - 1, run.end + 1}) &&
           Covers(area, {run.y - 1, run.begin - reach, run.end + reach}) &&
           Covers(area, {run.y + 1, run.begin - reach, run.end + reach});
  };
  return Tabulate(particles.Count(), [&](size_t i, int) {
    const Runs runs = particles[i];
    return std::array{std::all_of(runs.begin(), runs.end(), is_inside) ? 0.0 : 1.0};
  });
}

}  // namespace graticule::particles
