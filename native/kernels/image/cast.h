// Changes of depth, and luminance.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

// Copies the values into another depth, rounding and saturating. Sizes and channels must match.
void CastDepth(const ImageView& source, const ImageView& target);

// 0.299 R + 0.587 G + 0.114 B, at the source's depth.
void Luminance(const ImageView& rgb, const ImageView& gray);

// The same for one row of bytes, for kernels that work through an image in strips.
void LuminanceRow(const uint8_t* rgb, uint8_t* gray, size_t width);

}  // namespace graticule
