#include "kernels/particles/circles.h"

#include "kernels/particles/arcs.h"

namespace graticule::particles {
namespace {

struct Disc {
  Point center;
  double radius;
  size_t rank = 0;  // largest first
  double area = 0;
  bool is_fitted = false;
};

double SquareDistance(Point a, Point b) { return Dot(a - b, a - b); }

class Map {
 public:
  explicit Map(const ImageView& distances) : distances_(distances) {}

  // Negative out of view.
  float At(size_t x, size_t y) const {
    return x < distances_.width && y < distances_.height ? distances_.Row<float>(y)[x] : -1;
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

  bool IsBesideBackground(size_t x, size_t y) const {
    return At(x - 1, y) == 0 || At(x + 1, y) == 0 || At(x, y - 1) == 0 || At(x, y + 1) == 0;
  }

  bool IsBesideUnseen(size_t x, size_t y) const {
    return At(x - 1, y) < 0 || At(x + 1, y) < 0 || At(x, y - 1) < 0 || At(x, y + 1) < 0;
  }

  // Whether some pixel within the circle is out of view.
  bool Cuts(Point center, double radius) const {
    if (std::min(center.x, center.y) - radius < -1 || center.x + radius > distances_.width ||
        center.y + radius > distances_.height) {
      return true;
    }
    bool cuts = false;
    ForEachWithin(center, radius, [&](size_t x, size_t y) { cuts |= At(x, y) < 0; });
    return cuts;
  }

  // Adds the middles of those sides of a particle's pixel that face the background.
  void AddOutline(size_t x, size_t y, std::vector<Point>& edge) const {
    if (At(x, y) != 1) return;
    for (const auto& [dx, dy] : {std::pair{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
      if (At(x + dx, y + dy) == 0) edge.push_back({x + dx * 0.5, y + dy * 0.5});
    }
  }

 private:
  const ImageView& distances_;
};

// The runs that reach into the rows from `top` to `bottom`.
Runs RowsBetween(Runs runs, double top, double bottom) {
  const auto is_above = [](const Run& run, double y) { return run.y < y; };
  const Run* first = std::lower_bound(runs.begin(), runs.end(), top, is_above);
  const Run* last = std::lower_bound(first, runs.end(), bottom + 1, is_above);
  return {first, static_cast<size_t>(last - first)};
}

// Calls visit(x, y) for the pixels of a particle that are nearer to `center` than `radius`.
template <class Visit>
void ForEachOwnWithin(Runs runs, Point center, double radius, const Visit& visit) {
  for (const auto [y, begin, end] : RowsBetween(runs, center.y - radius, center.y + radius)) {
    const double half = std::sqrt(radius * radius - (y - center.y) * (y - center.y));
    if (!(half > 0)) continue;
    const double stop = std::min<double>(center.x + half, end);
    for (double x = std::max<double>(std::floor(center.x - half) + 1, begin); x < stop; ++x) {
      visit(size_t(x), size_t(y));
    }
  }
}

// The peak of a cut disc lies between its arc and the cut, so it says only where to look for the
// arc.
void FitToArc(Runs runs, const Map& map, Disc& disc) {
  constexpr double kLeastRadius = 2.5;  // a speck's outline is too short to show a curve
  if (disc.radius < kLeastRadius) return;
  const Circle seed{disc.center, disc.radius - 0.5};
  std::vector<Point> outline;
  ForEachOwnWithin(runs, seed.center, ArcReach(seed),
                   [&](size_t x, size_t y) { map.AddOutline(x, y, outline); });
  if (const std::optional<Circle> fit = FitCutDisc(seed, outline)) {
    disc.center = fit->center;
    disc.radius = fit->radius;
    disc.is_fitted = true;
  }
}

// A peak is a whole pixel, so its circle may miss by this much a cut that bounds it.
constexpr double kNearCut = 1.5;

// What of a particle's rim there is to see.
struct Rim {
  bool is_seen = false, is_cut = false;
};

// The peaks, largest first, that no larger one covers. A disc covers only its own particle, so
// particles can share `covered`.
Rim PickDiscs(Runs runs, const Map& map, const ImageView& covered, std::vector<Disc>& discs) {
  Rim rim;
  discs.clear();
  for (const auto [y, begin, end] : runs) {
    for (int32_t x = begin; x < end; ++x) {
      if (map.At(x, y) == 1) {
        rim.is_seen = rim.is_seen || map.IsBesideBackground(x, y);
        rim.is_cut = rim.is_cut || map.IsBesideUnseen(x, y);
      }
      if (map.IsPeak(x, y)) discs.push_back({{x + 0.0, y + 0.0}, map.At(x, y)});
    }
  }
  if (!rim.is_seen) discs.clear();
  std::stable_sort(discs.begin(), discs.end(),
                   [](const Disc& a, const Disc& b) { return a.radius > b.radius; });
  size_t kept = 0;
  for (Disc disc : discs) {
    if (covered.Row<uint8_t>(disc.center.y)[size_t(disc.center.x)]) continue;
    // The margin keeps out the background pixel that the rounded radius was measured to.
    const double radius = disc.radius * (1 - 1e-6);
    const auto cover = [&](size_t x, size_t y) { covered.Row<uint8_t>(y)[x] = 1; };
    map.ForEachWithin(disc.center, radius, cover);
    if (rim.is_cut && map.Cuts(disc.center, radius + kNearCut)) {
      FitToArc(runs, map, disc);
      if (disc.is_fitted) ForEachOwnWithin(runs, disc.center, disc.radius + 1, cover);
    }
    disc.rank = kept;
    discs[kept++] = disc;
  }
  discs.resize(kept);
  return rim;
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
  if (disc.is_fitted) return;
  edge.clear();
  map.ForEachWithin(disc.center, disc.radius + kBand,
                    [&](size_t x, size_t y) { map.AddOutline(x, y, edge); });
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
      const Rim rim = PickDiscs(particles[i], map, covered, discs);
      if (discs.empty()) continue;
      for (Disc& disc : discs) Refine(map, edge, disc);
      ShareArea(particles[i], discs);
      for (const Disc& disc : discs) {
        const double is_cut =
            rim.is_cut && map.Cuts(disc.center, disc.radius + (disc.is_fitted ? 0 : 1));
        part.insert(part.end(), {disc.center.x, disc.center.y, disc.radius, disc.area, is_cut});
      }
    }
  });
  std::vector<double> all;
  for (const auto& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

}  // namespace graticule::particles
