// Gray levels along paths.
#pragma once

#include <vector>

#include "kernels/core/image.h"

namespace graticule::edges {

struct Position {
  double x, y;
};

// A chain of segments. A closed one repeats its first vertex at the end.
struct Path {
  Span<const Position> vertices;

  double Length() const;
  bool IsClosed() const;
  // The point at a distance from the start.
  Position At(double distance) const;
};

// What is measured: a gray image, the luminance of an RGB one, or a mask as 0 and 255.
struct Source {
  ImageView image;
  bool binary;
};

// Samples one pixel apart, NaN where the path is off the image.
class Profile {
 public:
  // A closed path is followed `overlap` samples past both ends, so that its seam hides no edge.
  void Read(const Source& source, const Path& path, size_t overlap);

  Span<const float> Levels() const { return {levels_.data(), count_}; }
  // How many samples come before the start of the path.
  size_t Lead() const { return lead_; }

 private:
  void Walk(const Path& path, double length);

  std::vector<float> xs_, ys_, levels_;
  size_t count_ = 0, lead_ = 0;
};

}  // namespace graticule::edges
