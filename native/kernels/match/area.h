// The part of an image that a search may use.
#pragma once

#include <vector>

#include "kernels/core/image.h"
#include "kernels/match/pose.h"

namespace graticule::match {

struct Box {
  double left, top, right, bottom;  // inclusive
  bool Holds(double x, double y) const {
    return x >= left && x <= right && y >= top && y <= bottom;
  }
};

// Positions count from the corner of the part of the image that is read: the box around the runs,
// and a few pixels more for interpolation.
class SearchArea {
 public:
  // There is at least one run.
  SearchArea(const ImageView& image, Span<const Run> runs);

  ImageView Crop(const ImageView& image) const { return image.Crop(left_, top_, width_, height_); }
  Offset origin() const { return {static_cast<double>(left_), static_cast<double>(top_)}; }
  const Box& bounds() const { return bounds_; }
  bool IsBox() const { return is_box_; }

  bool Touches(const Box& box) const;
  // Whether a point is on one of the area's pixels, or within a quarter pixel of one.
  bool Holds(double x, double y) const {
    return Touches({x - kSlack, y - kSlack, x + kSlack, y + kSlack});
  }

 private:
  static constexpr double kSlack = 0.75;

  Span<const Run> runs_;
  std::vector<size_t> row_starts_;
  size_t left_, top_, width_, height_;
  Box bounds_;
  bool is_box_;
};

}  // namespace graticule::match
