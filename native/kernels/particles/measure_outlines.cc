// The measurements that are taken on outlines, in pixels or mapped to the world.
#include "kernels/particles/hull.h"
#include "kernels/particles/measure.h"

namespace graticule::particles {
namespace {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

// Positive for a ring that runs clockwise with y down.
double SignedArea(Ring ring) {
  double twice = 0;
  for (size_t i = 2; i < ring.size; ++i) twice += Cross(ring[i - 1] - ring[0], ring[i] - ring[0]);
  return twice / 2;
}

// Takes a contour corner by corner, so that a long one is never stored.
class ContourMeter {
 public:
  ContourMeter() = default;
  explicit ContourMeter(Ring steps) {
    for (const Point corner : steps) Add(corner);
  }

  void Add(Point corner) {
    if (count_ < 4) first_[count_] = corner;
    if (count_ > 0) twice_area_ += Cross(last_[3] - first_[0], corner - first_[0]);
    Advance(corner);
  }

  double Area() const { return std::abs(twice_area_) / 2; }

  double Perimeter() const {
    ContourMeter closed = *this;
    for (const Point corner : first_) closed.Advance(corner);
    return closed.length_ / 8;
  }

 private:
  // The step from one SmoothedPoint to the next, eight times over.
  void Advance(Point corner) {
    if (count_++ >= 4) length_ += Length(corner - last_[0] + (last_[3] - last_[1]) * 2);
    last_ = {last_[1], last_[2], last_[3], corner};
  }

  std::array<Point, 4> first_{}, last_{};
  size_t count_ = 0;
  double twice_area_ = 0, length_ = 0;
};

struct Holes {
  double count = 0, area = 0, perimeter = 0;

  void Add(const ContourMeter& hole) {
    ++count;
    area += hole.Area();
    perimeter += hole.Perimeter();
  }
};

// The direction of an axis in [0, 180), counter-clockwise when y points down.
double AxisAngle(Point axis) {
  const double degrees = std::atan2(-axis.y, axis.x) * (180 / 3.14159265358979323846);
  const double angle = degrees < 0 ? degrees + 180 : degrees;
  return angle < 1e-9 || angle > 180 - 1e-9 ? 0 : angle;
}

// The calipers span the pixels' corners. A hull of those would count every stair of a round edge
// as a dent, so the area is that of a hull through the middles of the sides.
class HullMeter {
 public:
  // `sense` is -1 if y points up.
  std::array<double, 5> Measure(Ring steps, double sense) {
    corners_.clear();
    middles_.clear();
    for (size_t i = 0, before = steps.size - 1; i < steps.size; before = i++) {
      corners_.push_back({steps[i].x, steps[i].y * sense});
      middles_.push_back((steps[before] + steps[i]) * 0.5);
    }
    return Finish();
  }

  // On the pixel grid only the ends of each row count, and they come already sorted.
  std::array<double, 5> Measure(Runs runs) {
    corners_.clear();
    middles_.clear();
    ForEachGridLine(runs, [&](Runs above, Runs below) {
      const Runs a = above.size ? above : below, b = below.size ? below : above;
      const double y = below.size ? below[0].y - 0.5 : above[0].y + 0.5;
      const double left = std::min(a[0].begin, b[0].begin);
      const double right = std::max(a[a.size - 1].end, b[b.size - 1].end) - 1;
      corners_.insert(corners_.end(), {{left - 0.5, y}, {right + 0.5, y}});
      middles_.insert(middles_.end(), {{left, y}, {right, y}});
      if (below.size == 0) return;
      middles_.insert(middles_.end(),
                      {{b[0].begin - 0.5, y + 0.5}, {b[b.size - 1].end - 0.5, y + 0.5}});
    });
    return Finish();
  }

 private:
  std::array<double, 5> Finish() {
    ConvexHull(corners_, hull_);
    const auto [longest, narrowest] = TurnCalipers(hull_);
    ConvexHull(middles_, hull_);
    return {Length(longest), AxisAngle(longest), Length(narrowest), AxisAngle(narrowest),
            SignedArea({hull_.data(), hull_.size()})};
  }

  std::vector<Point> corners_, middles_, hull_;
};

// Integrals over the inside of rings, by Green's theorem.
struct Integrals {
  Point origin;
  double area = 0, x = 0, y = 0, xx = 0, yy = 0, xy = 0;

  void Add(Ring ring) {
    for (size_t i = 0, before = ring.size - 1; i < ring.size; before = i++) {
      const Point a = ring[before] - origin, b = ring[i] - origin, sum = a + b;
      const double triangle = Cross(a, b) / 2;
      area += triangle;
      x += triangle * sum.x / 3;
      y += triangle * sum.y / 3;
      xx += triangle * (sum.x * sum.x - a.x * b.x) / 6;
      yy += triangle * (sum.y * sum.y - a.y * b.y) / 6;
      xy += triangle * (sum.x * sum.y + a.x * a.y + b.x * b.y) / 12;
    }
  }
};

Ring ContourAt(const MappedOutlines& outlines, size_t contour) {
  const size_t begin = contour ? outlines.contour_ends[contour - 1] : 0;
  return {outlines.points.data + begin, outlines.contour_ends[contour] - begin};
}

// Left, top, right and bottom.
std::array<double, 4> Extremes(Ring ring, double sense) {
  Point low = ring[0], high = ring[0];
  for (const Point point : ring) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  return {low.x, sense > 0 ? low.y : high.y, high.x, sense > 0 ? high.y : low.y};
}

std::array<double, 19> MeasureOneMapped(const MappedOutlines& outlines, size_t particle,
                                        HullMeter* meter) {
  const size_t first = particle ? outlines.particle_ends[particle - 1] : 0;
  const Ring outer = ContourAt(outlines, first);
  Integrals sums{outer[0]};
  Holes holes;
  for (size_t contour = first; contour < outlines.particle_ends[particle]; ++contour) {
    sums.Add(ContourAt(outlines, contour));
    if (contour > first) holes.Add(ContourMeter(ContourAt(outlines, contour)));
  }
  std::array<double, 19> row;
  row.fill(kNaN);
  // Part of the outline has no place in the world, as beyond a horizon.
  if (!std::isfinite(sums.area)) return row;
  const double sense = sums.area < 0 ? -1 : 1, x = sums.x / sums.area, y = sums.y / sums.area;
  auto put = [&row, column = 0](const auto& values) mutable {
    for (const double value : values) row[column++] = value;
  };
  put(std::array{sums.area * sense, outer[0].x + x, outer[0].y + y});
  put(Extremes(outer, sense));
  put(std::array{sums.xx / sums.area - x * x, sums.yy / sums.area - y * y,
                 (sums.xy / sums.area - x * y) * sense});
  put(std::array{holes.count, holes.area, ContourMeter(outer).Perimeter(), holes.perimeter});
  if (meter) put(meter->Measure(outer, sense));
  return row;
}

}  // namespace

Table MeasureContours(const Particles& particles) {
  return Tabulate<Tracer>(particles.Count(), [&](size_t i, Tracer& tracer) {
    tracer.Begin(particles[i], particles.diagonal);
    ContourMeter meter;
    const auto measure_next = [&] {
      meter = {};
      return tracer.Follow([&](Point corner) { meter.Add(corner); });
    };
    measure_next();
    const double perimeter = meter.Perimeter();
    Holes holes;
    while (measure_next()) holes.Add(meter);
    return std::array{holes.count, holes.area, perimeter, holes.perimeter};
  });
}

Table MeasureHulls(const Particles& particles) {
  return Tabulate<HullMeter>(
      particles.Count(), [&](size_t i, HullMeter& meter) { return meter.Measure(particles[i]); });
}

Table MeasureMapped(const MappedOutlines& outlines, bool with_hulls) {
  return Tabulate<HullMeter>(outlines.particle_ends.size, [&](size_t i, HullMeter& meter) {
    return MeasureOneMapped(outlines, i, with_hulls ? &meter : nullptr);
  });
}

}  // namespace graticule::particles
