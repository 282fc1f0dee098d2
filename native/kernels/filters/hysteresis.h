// The last step of Canny's detector.
#pragma once

#include "kernels/core/scratch.h"
#include "kernels/filters/tiles.h"

namespace graticule::filters {

// A state for each pixel, inside a margin that holds kNone.
class EdgeMap {
 public:
  static constexpr uint8_t kNone = 0, kEdge = 1, kWeak = 2;

  // The caller writes every pixel's state.
  EdgeMap(size_t width, size_t height);

  uint8_t* Row(size_t y) const { return states_.data() + y * pitch_ + 1; }

  void ClearOutside(Span<const Run> runs);

  // Turns weak pixels that are 8-connected to an edge into edges, and writes 1 on all edges.
  void Trace(const ImageView& target);

 private:
  size_t width_, height_, pitch_;
  Scratch<uint8_t> states_;
};

}  // namespace graticule::filters
