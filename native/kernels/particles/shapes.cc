#include "kernels/particles/shapes.h"

#include <utility>

#include "kernels/core/targets.h"

#ifndef GRATICULE_SHAPES_ONCE
#define GRATICULE_SHAPES_ONCE
namespace graticule::particles {

// Evenly spaced points on all contours of a shape, each with the segment to the next.
struct Silhouette {
  // The most lanes in a vector. The arrays of points are padded by as many.
  static constexpr size_t kPadding = 16;

  struct Segment {
    float x, y, dx, dy, inverse_square;
  };
  std::vector<Segment> segments;
  std::vector<float> x, y;
};

}  // namespace graticule::particles
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/particles/shapes.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::particles::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// The mean distance from the points of `from`, turned counter-clockwise, to the segments of `to`.
double MeanDistance(const Silhouette& from, float cos, float sin, const Silhouette& to) {
  const hn::CappedTag<float, Silhouette::kPadding> d;
  const size_t count = from.segments.size();
  auto sums = hn::Zero(d);
  for (size_t i = 0; i < count; i += hn::Lanes(d)) {
    const auto u = hn::LoadU(d, &from.x[i]), v = hn::LoadU(d, &from.y[i]);
    const auto x = hn::MulAdd(v, hn::Set(d, sin), hn::Mul(u, hn::Set(d, cos)));
    const auto y = hn::NegMulAdd(u, hn::Set(d, sin), hn::Mul(v, hn::Set(d, cos)));
    auto least = hn::Inf(d);
    for (const Silhouette::Segment& segment : to.segments) {
      const auto dx = hn::Set(d, segment.dx), dy = hn::Set(d, segment.dy);
      const auto px = hn::Sub(x, hn::Set(d, segment.x)), py = hn::Sub(y, hn::Set(d, segment.y));
      const auto along =
          hn::Mul(hn::MulAdd(px, dx, hn::Mul(py, dy)), hn::Set(d, segment.inverse_square));
      const auto share = hn::Clamp(along, hn::Zero(d), hn::Set(d, 1));
      const auto ex = hn::NegMulAdd(share, dx, px), ey = hn::NegMulAdd(share, dy, py);
      least = hn::Min(least, hn::MulAdd(ex, ex, hn::Mul(ey, ey)));
    }
    sums = hn::Add(sums, hn::IfThenElseZero(hn::FirstN(d, count - i), hn::Sqrt(least)));
  }
  return static_cast<double>(hn::ReduceSum(d, sums)) / count;
}

}  // namespace graticule::particles::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule::particles {

HWY_EXPORT(MeanDistance);

namespace {

constexpr double kDegree = 3.14159265358979323846 / 180;
// Every angle is tried on few points, and the best few are then refined on many.
constexpr int kCoarsePoints = 64, kFinePoints = 256, kAngles = 90, kRefined = 6;
constexpr double kStep = 360.0 / kAngles;

// The smoothed contours of a particle about its centre, scaled to unit area.
class Shape {
 public:
  void Trace(Runs runs, bool diagonal) {
    double area = 0;
    Point sum{};
    for (const auto [y, begin, end] : runs) {
      area += end - begin;
      sum = sum + Point{(begin + end - 1) * 0.5, y + 0.0} * (end - begin);
    }
    const Point center = sum * (1 / area);
    scale_ = 1 / std::sqrt(area);
    points_.clear();
    contours_.clear();
    tracer_.Begin(runs, diagonal);
    for (Ring steps = tracer_.Next(); steps.size; steps = tracer_.Next()) {
      Contour contour{points_.size(), 0};
      for (size_t i = 0; i <= steps.size; ++i) {
        points_.push_back((SmoothedPoint(steps, i % steps.size) - center) * scale_);
        if (i > 0) contour.length += Length(points_.back() - points_.end()[-2]);
      }
      contours_.push_back({contour.first, contour.length, points_.size() - 1});
    }
  }

  // About `most` points; fewer for an outline of fewer pixels.
  void Sample(size_t most, Silhouette& silhouette) const {
    double total = 0;
    for (const Contour& contour : contours_) total += contour.length;
    const double density = std::clamp<size_t>(points_.size(), 32, most) / total;
    silhouette.segments.clear();
    // The remainder is carried on, so many tiny holes still get their share.
    double due = 0.5;
    for (const Contour& contour : contours_) {
      due += contour.length * density;
      const size_t count = due;
      due -= count;
      if (count) SampleContour(contour, count, silhouette.segments);
    }
    silhouette.x.assign(silhouette.segments.size() + Silhouette::kPadding, 0);
    silhouette.y = silhouette.x;
    for (size_t i = 0; i < silhouette.segments.size(); ++i) {
      silhouette.x[i] = silhouette.segments[i].x;
      silhouette.y[i] = silhouette.segments[i].y;
    }
  }

  // The least and greatest distance of the outline from the centre.
  std::pair<double, double> Radii() const {
    const auto [near, far] = std::minmax_element(
        points_.begin(), points_.end(), [](Point a, Point b) { return Dot(a, a) < Dot(b, b); });
    // Between two points, which are at most a pixel apart, the outline comes a little nearer.
    return {std::sqrt(std::max(0.0, Dot(*near, *near) - scale_ * scale_ / 4)), Length(*far)};
  }

 private:
  struct Contour {
    size_t first;
    double length;
    size_t last = 0;  // repeats the first point
  };

  void SampleContour(const Contour& contour, size_t count,
                     std::vector<Silhouette::Segment>& segments) const {
    size_t at = contour.first;
    double walked = 0;
    const auto side = [&] { return Length(points_[at + 1] - points_[at]); };
    Point from = points_[at];
    for (size_t i = 1; i <= count; ++i) {
      const double wanted = contour.length * i / count;
      for (; at + 1 < contour.last && walked + side() < wanted; ++at) walked += side();
      const Point to = points_[at] + (points_[at + 1] - points_[at]) * ((wanted - walked) / side());
      const Point step = to - from;
      segments.push_back({float(from.x), float(from.y), float(step.x), float(step.y),
                          float(1 / std::max(Dot(step, step), 1e-12))});
      from = to;
    }
  }

  Tracer tracer_;
  double scale_ = 1;
  std::vector<Point> points_;
  std::vector<Contour> contours_;
};

struct Sampled {
  Shape shape;
  Silhouette coarse, fine;
  std::pair<double, double> radii;

  void Take(Runs runs, bool diagonal) {
    shape.Trace(runs, diagonal);
    shape.Sample(kCoarsePoints, coarse);
    shape.Sample(kFinePoints, fine);
    radii = shape.Radii();
  }
};

double Distance(const Silhouette& model, double degrees, const Silhouette& other) {
  const float cos = std::cos(degrees * kDegree), sin = std::sin(degrees * kDegree);
  return (HWY_DYNAMIC_DISPATCH(MeanDistance)(model, cos, sin, other) +
          HWY_DYNAMIC_DISPATCH(MeanDistance)(other, cos, -sin, model)) /
         2;
}

// No turn brings the points of `from` nearer on average than the ring that holds `to`.
double LeastPossible(const Sampled& from, const Sampled& to) {
  double sum = 0;
  for (const Silhouette::Segment& segment : from.fine.segments) {
    const double radius = Length({segment.x, segment.y});
    sum += std::max({0.0, to.radii.first - radius, radius - to.radii.second});
  }
  return sum / from.fine.segments.size();
}

using Fit = std::array<double, 2>;  // distance, angle

// Golden-section search within a step of `angle`.
Fit Refine(const Sampled& model, double angle, const Sampled& other) {
  constexpr double kGolden = 0.6180339887498949;
  const auto at = [&](double degrees) {
    return Fit{Distance(model.fine, degrees, other.fine), degrees};
  };
  // `far` and `near` are the ends; the best so far lies nearer to `near`.
  double far = angle - kStep, near = angle + kStep;
  Fit best = at(far + (near - far) * kGolden);
  while (std::abs(near - far) > 0.05) {
    const Fit trial = at(near + (far - near) * kGolden);
    if (trial < best) {
      near = std::exchange(best, trial)[1];
    } else {
      far = std::exchange(near, trial[1]);
    }
  }
  return std::min(best, at(angle));
}

Fit Compare(const Sampled& model, const Sampled& other, double tolerance) {
  Fit best{INFINITY, 0};
  if (LeastPossible(model, other) + LeastPossible(other, model) > 2 * tolerance + 0.01) return best;
  std::array<double, kAngles> distances;
  for (int i = 0; i < kAngles; ++i) distances[i] = Distance(model.coarse, i * kStep, other.coarse);
  std::vector<Fit> dips;
  for (int i = 0; i < kAngles; ++i) {
    const double beside =
        std::min(distances[(i + 1) % kAngles], distances[(i + kAngles - 1) % kAngles]);
    if (distances[i] <= beside) dips.push_back({distances[i], std::remainder(i * kStep, 360)});
  }
  std::sort(dips.begin(), dips.end());
  dips.resize(std::min<size_t>(dips.size(), kRefined));
  // What half a step can add on the outermost point, and what few points can miss.
  const double slack = model.radii.second * kStep / 2 * kDegree;
  const double worst = std::min(dips[0][0], tolerance + 0.05) + slack;
  std::vector<Fit> fits;
  for (const auto [distance, angle] : dips) {
    if (distance <= worst) fits.push_back(Refine(model, angle, other));
  }
  if (fits.empty()) return best;
  best = *std::min_element(fits.begin(), fits.end());
  // A symmetric shape has fits that differ only by where the points fell. Take the smallest turn.
  for (const auto [distance, angle] : fits) {
    if (distance <= best[0] * 1.05 + 2e-4 && std::abs(angle) < std::abs(best[1])) best[1] = angle;
  }
  return best;
}

}  // namespace

Table CompareShapes(const Particles& particles, const Particles& model, double tolerance) {
  Sampled wanted;
  wanted.Take(model[0], model.diagonal);
  return Tabulate<Sampled>(particles.Count(), [&](size_t i, Sampled& sampled) {
    sampled.Take(particles[i], particles.diagonal);
    return Compare(wanted, sampled, tolerance);
  });
}

}  // namespace graticule::particles
#endif
