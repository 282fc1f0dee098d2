// Statistics of the rectangle around each pixel. The images have one size and as many channels.
#pragma once

#include "kernels/filters/tiles.h"

namespace graticule::filters {

void LocalMean(const ImageView& source, const ImageView& target, Window window);

// Divides by the window's area.
void LocalDeviation(const ImageView& source, const ImageView& target, Window window);

// Replaces a pixel with the mean M of its neighbours if it is more than `percent` of |M| off.
void ReplaceOutliers(const ImageView& source, const ImageView& target, Window window,
                     double percent);

}  // namespace graticule::filters
