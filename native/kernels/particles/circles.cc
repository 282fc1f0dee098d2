#include "kernels/particles/circles.h"

namespace graticule::particles {
namespace {

struct Disc {
  Point center;
  double radius;
  size_t rank = 0;  // largest first
  double area = 0;
};

double SquareDistance(Point a, Point b) { return Dot(a - b, a - b); }

class Map {
 public:
  explicit Map(const ImageView& distances) : distances_(distances) {}

  float At(size_t x, size_t y) const {
    return x < distances_.width && y < distances_.height ? distances_.Row<float>(y)[x] : 0;
  }

  bool IsPeak(size_t x, size_t y) const {
    const float own = At(x, y);
    for (size_t row = y - 1; row != y + 2; ++row) {
      if (At(x - 1, row) > own || At(x + 1, row) > own || At(x, row) > own) return false;
    }
    return true;
  }

  // Calls visit(x, y) for the pixels of the image that are nearer to `center` than `radius`.
  template <class Visit>
  void ForEachWithin(Point center, double radius, const Visit& visit) const {
    const auto first = [](double from) { return std::max(0.0, std::floor(from) + 1); };
    const double right = distances_.width, bottom = distances_.height;
    for (double y = first(center.y - radius); y < std::min(center.y + radius, bottom); ++y) {
      const double half = std::sqrt(radius * radius - (y - center.y) * (y - center.y));
      const double end = std::min(center.x + half, right);
      for (double x = first(center.x - half); x < end; ++x) visit(size_t(x), size_t(y));
    }
  }

 private:
  const ImageView& distances_;
};

// The peaks, largest first, that no larger one covers. A disc lies within its own particle, so
// particles can share `covered`.
void PickDiscs(Runs runs, const Map& map, const ImageView& covered, std::vector<Disc>& discs) {
  discs.clear();
  for (const auto [y, begin, end] : runs) {
    for (int32_t x = begin; x < end; ++x) {
      if (map.IsPeak(x, y)) discs.push_back({{x + 0.0, y + 0.0}, map.At(x, y)});
    }
  }
  std::stable_sort(discs.begin(), discs.end(),
                   [](const Disc& a, const Disc& b) { return a.radius > b.radius; });
  size_t kept = 0;
  for (const Disc disc : discs) {
    if (covered.Row<uint8_t>(disc.center.y)[size_t(disc.center.x)]) continue;
    // The margin keeps out the background pixel that the rounded radius was measured to.
    map.ForEachWithin(disc.center, disc.radius * (1 - 1e-6),
                      [&](size_t x, size_t y) { covered.Row<uint8_t>(y)[x] = 1; });
    discs[kept] = {disc.center, disc.radius, kept};
    ++kept;
  }
  discs.resize(kept);
}

// Arranges discs as a k-d tree, each median being the root of its stretch.
void BuildTree(Disc* begin, Disc* end, bool by_x) {
  if (end - begin < 2) return;
  Disc* middle = begin + (end - begin) / 2;
  std::nth_element(begin, middle, end, [&](const Disc& a, const Disc& b) {
    return by_x ? a.center.x < b.center.x : a.center.y < b.center.y;
  });
  BuildTree(begin, middle, !by_x);
  BuildTree(middle + 1, end, !by_x);
}

// Improves on `best`. The depth is at most 32, as the tree is balanced.
void FindNearest(Disc* begin, Disc* end, bool by_x, Point at, Disc*& best) {
  if (begin == end) return;
  Disc* middle = begin + (end - begin) / 2;
  const auto order = [&](Disc* disc) {
    return std::pair(SquareDistance(disc->center, at), disc->rank);
  };
  if (order(middle) < order(best)) best = middle;
  const double side = by_x ? at.x - middle->center.x : at.y - middle->center.y;
  FindNearest(side < 0 ? begin : middle + 1, side < 0 ? middle : end, !by_x, at, best);
  if (side * side > order(best).first) return;
  FindNearest(side < 0 ? middle + 1 : begin, side < 0 ? end : middle, !by_x, at, best);
}

void ShareArea(Runs runs, std::vector<Disc>& discs) {
  Disc *begin = discs.data(), *end = begin + discs.size(), *best = begin;
  BuildTree(begin, end, true);
  for (const Run& run : runs) {
    ThrowIfInterrupted();
    // A disc's share is convex: if it holds both ends of a stretch, it holds all between.
    for (int32_t x = run.begin, length; x < run.end; x += length) {
      FindNearest(begin, end, true, {x + 0.0, run.y + 0.0}, best);
      for (length = run.end - x; length > 1; length /= 2) {
        Disc* last = best;
        FindNearest(begin, end, true, {x + length - 1.0, run.y + 0.0}, last);
        if (last == best) break;
      }
      best->area += length;
    }
  }
}

// The least-squares circle through the `edge` points that lie within `band` of a disc's outline.
// NaN unless there is one.
Disc FitCircle(const std::vector<Point>& edge, Disc disc, double band) {
  Point sum{}, weighted{};
  double n = 0, xx = 0, xy = 0, yy = 0;
  for (const Point point : edge) {
    const Point p = point - disc.center;
    if (std::abs(Length(p) - disc.radius) > band) continue;
    ++n;
    sum = sum + p;
    weighted = weighted + p * Dot(p, p);
    xx += p.x * p.x;
    xy += p.x * p.y;
    yy += p.y * p.y;
  }
  const Point mean = sum * (1 / n), b = (weighted - mean * (xx + yy)) * 0.5;
  const double a = xx - sum.x * mean.x, c = xy - sum.x * mean.y, d = yy - sum.y * mean.y;
  const Point shift = Point{b.x * d - b.y * c, b.y * a - b.x * c} * (1 / (a * d - c * c));
  disc.radius = std::sqrt((xx + yy) / n - 2 * Dot(shift, mean) + Dot(shift, shift));
  disc.center = disc.center + shift;
  return disc;
}

// A peak is a whole pixel, and its distance goes to a pixel's centre. The visible part of the
// outline gives both to a fraction of a pixel.
void Refine(const Map& map, std::vector<Point>& edge, Disc& disc) {
  constexpr double kBand = 1.5;
  edge.clear();
  map.ForEachWithin(disc.center, disc.radius + kBand, [&](size_t x, size_t y) {
    if (map.At(x, y) != 1) return;
    for (const auto& [dx, dy] : {std::pair{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
      if (map.At(x + dx, y + dy) == 0) edge.push_back({x + dx * 0.5, y + dy * 0.5});
    }
  });
  Disc fit = disc;
  fit.radius = disc.radius -= 0.5;
  if (disc.radius < 2) return;
  for (const double band : {kBand, 1.0, 0.75}) fit = FitCircle(edge, fit, band);
  if (Length(fit.center - disc.center) <= kBand && std::abs(fit.radius - disc.radius) <= kBand) {
    disc = fit;
  }
}

}  // namespace

std::vector<double> FindDiscs(const Particles& particles, const ImageView& distances) {
  const Map map(distances);
  std::vector<uint8_t> flags(particles.width * particles.height);
  const ImageView covered{flags.data(), particles.width, particles.height, 1,
                          Depth::kU8,   particles.width};
  const size_t grain = ParticleGrain(particles.Count());
  std::vector<std::vector<double>> parts((particles.Count() + grain - 1) / grain);
  ParallelFor(particles.Count(), grain, [&](size_t begin, size_t end) {
    std::vector<Disc> discs;
    std::vector<Point> edge;
    std::vector<double>& part = parts[begin / grain];
    for (size_t i = begin; i < end; ++i) {
      PickDiscs(particles[i], map, covered, discs);
      if (discs.empty()) continue;
      for (Disc& disc : discs) Refine(map, edge, disc);
      ShareArea(particles[i], discs);
      for (const Disc& disc : discs) {
        part.insert(part.end(), {disc.center.x, disc.center.y, disc.radius, disc.area});
      }
    }
  });
  std::vector<double> all;
  for (const auto& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

}  // namespace graticule::particles
