// Linear filters with any weights.
#pragma once

#include "kernels/filters/tiles.h"

namespace graticule::filters {

// Sums the weights, row by row and not flipped, times the pixels under them, and divides. The
// images have one size and as many channels.
void Convolve(const ImageView& source, const ImageView& target, Window window,
              Span<const float> weights, float divisor);

}  // namespace graticule::filters
