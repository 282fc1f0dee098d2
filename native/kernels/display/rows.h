// The vector loops under Paint and FiniteRange.
#pragma once

#include <array>

#include "kernels/core/image.h"

namespace graticule {

// Adds `weight` times each sample of a one-row image to `sums`. A complex pixel counts as its
// magnitude; with `as_flag`, any sample but 0 counts as 1.
void AddWeightedRow(const ImageView& row, float weight, bool as_flag, float* sums);

// Copies the colours of `count` RGBA pixels.
void DropAlpha(const uint8_t* rgba, size_t count, uint8_t* rgb);

// Widens lowest, highest and the NaN flag to take in the values.
void WidenRange(const float* values, size_t count, std::array<float, 3>& range);

}  // namespace graticule
