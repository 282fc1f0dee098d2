// The vector loops under Paint and FiniteRange.
#pragma once

#include <array>
#include <vector>

#include "kernels/core/image.h"

namespace graticule {

// The image pixels under each screen pixel along one axis, and each one's share of it. The taps
// come in `depth` planes of `stride`, so that a vector of screen pixels reads one tap each. Spare
// taps have no weight.
struct Taps {
  size_t length, stride, depth;
  std::vector<int32_t> first, count;
  std::vector<float> weights;
};

// Rows of floats, and the planes of Taps, are padded to a multiple of this.
constexpr size_t kRowPadding = 64;

// The sum of an image's rows, each times its weight. A complex pixel counts as its magnitude; with
// `as_flag`, any sample but 0 counts as 1.
void SumRows(const ImageView& rows, const float* weights, bool as_flag, float* sums);

// The weighted mean under each screen pixel of a row that starts at the first pixel reached. Of
// three channels it gives four values a pixel, and the fourth means nothing.
void SumColumns(const float* sums, size_t channels, const Taps& columns, float* means);

// Maps values from `low` to `high` to the 256 colours of a palette, and NaN to the one after.
void ShadeValues(const float* values, size_t count, double low, double high, const uint8_t* palette,
                 uint8_t* rgba);

// Maps each channel of what SumColumns gives from `low` to `high` to a byte.
void ShadeColors(const float* values, size_t count, double low, double high, uint8_t* rgba);

// Copies the colours of `count` RGBA pixels.
void DropAlpha(const uint8_t* rgba, size_t count, uint8_t* rgb);

// Widens lowest, highest and the NaN flag to take in the values.
void WidenRange(const float* values, size_t count, std::array<float, 3>& range);

}  // namespace graticule
