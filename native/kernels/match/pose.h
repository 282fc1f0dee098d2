// Where a template lies in an image, and which poses a search allows.
#pragma once

#include <cmath>
#include <cstdint>
#include <unordered_map>
#include <vector>

namespace graticule::match {

constexpr double kPi = 3.14159265358979323846;

struct Offset {
  double x, y;
};

// The template's centre in pixels, and its turn in radians, counter-clockwise on screen.
struct Pose {
  double x, y, angle;
};

// Carries offsets from the template's centre into the image.
struct Turn {
  explicit Turn(double angle) : cos(std::cos(angle)), sin(std::sin(angle)) {}
  Offset operator()(double u, double v) const { return {u * cos + v * sin, v * cos - u * sin}; }
  Offset Back(double x, double y) const { return {x * cos - y * sin, y * cos + x * sin}; }
  // Half the size of the upright box around a turned one.
  Offset Reach(Offset half) const {
    return {half.x * std::abs(cos) + half.y * std::abs(sin),
            half.x * std::abs(sin) + half.y * std::abs(cos)};
  }
  double cos, sin;
};

// The shorter way from one angle to another, with its sign.
inline double AngleBetween(double from, double to) { return std::remainder(to - from, 2 * kPi); }

struct AngleRange {
  double low, high;
  bool operator==(const AngleRange& other) const { return low == other.low && high == other.high; }
};
using AngleRanges = std::vector<AngleRange>;

// `angle` itself if a range holds it, else the nearest end of one.
double NearestAllowed(const AngleRanges& ranges, double angle);

// A template's rectangle in the image.
struct Footprint {
  Pose pose;
  Offset half;
};

// The area that two footprints share, as a share of the smaller one.
double Overlap(const Footprint& a, const Footprint& b);

// Finds the numbered items that may lie within `reach` of a point.
class Neighbours {
 public:
  explicit Neighbours(double reach) : reach_(reach) {}

  void Add(const Pose& pose, size_t item) { cells_[Key(pose, 0, 0)].push_back(item); }

  template <class Visit>
  void Around(const Pose& pose, const Visit& visit) const {
    for (int i = 0; i < 9; ++i) {
      const auto cell = cells_.find(Key(pose, i % 3 - 1, i / 3 - 1));
      if (cell == cells_.end()) continue;
      for (const size_t item : cell->second) visit(item);
    }
  }

 private:
  int64_t Key(const Pose& pose, int dx, int dy) const {
    const auto cell = [&](double at) { return static_cast<int64_t>(std::floor(at / reach_)); };
    return (cell(pose.y) + dy) * (int64_t{1} << 32) + cell(pose.x) + dx;
  }

  double reach_;
  std::unordered_map<int64_t, std::vector<size_t>> cells_;
};

}  // namespace graticule::match
