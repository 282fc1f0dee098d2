// Between images and runs of pixels.
#pragma once

#include <vector>

#include "kernels/core/image.h"

namespace graticule {

// The runs of non-zero bytes in a one-channel u8 image, in raster order.
std::vector<Run> FindRuns(const ImageView& mask);

// Sets every pixel of the runs to `pixel`, which holds one pixel of the image's format.
void FillRuns(const ImageView& image, Span<const Run> runs, const uint8_t* pixel);

// Copies the pixels that the runs do not cover. The images have one size and format.
void CopyOutsideRuns(const ImageView& source, const ImageView& target, Span<const Run> runs);

}  // namespace graticule
