// Canny's edge detector.
#pragma once

#include "kernels/filters/tiles.h"

namespace graticule::filters {

// Limits on the length of the undivided Sobel gradient. An edge has to exceed them.
struct CannyLimits {
  double low, high;
  // Whether `high` is instead a quantile of the lengths in the runs, and `low` a share of that.
  bool are_relative;
};

// Writes 1 on edges inside the runs, and 0 elsewhere. The source has one channel, the target is
// u8, and `weights` are a Gaussian's, from the centre outwards.
void Canny(const ImageView& source, const ImageView& target, Span<const float> weights,
           CannyLimits limits, Span<const Run> runs);

}  // namespace graticule::filters
