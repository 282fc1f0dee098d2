// Rank filters. The images have one size and format, and NaN ranks highest.
#pragma once

#include "kernels/filters/tiles.h"

namespace graticule::filters {

// The sample of the given rank in each window, from 0 for the least. It picks one of those below.
void Rank(const ImageView& source, const ImageView& target, Window window, size_t rank);

// The median of a square of side 3, 5 or 7.
void MedianByNetwork(const ImageView& source, const ImageView& target, size_t side);

// For bytes, and windows of at most INT16_MAX pixels.
void RankByHistograms(const ImageView& source, const ImageView& target, Window window, size_t rank);

// For every depth and window.
void RankByOrdinals(const ImageView& source, const ImageView& target, Window window, size_t rank);

}  // namespace graticule::filters
