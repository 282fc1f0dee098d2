// Non-linear filters of a 3x3 neighbourhood.
#pragma once

#include "kernels/filters/tiles.h"

namespace graticule::filters {

enum class EdgeMethod { kSobel, kPrewitt, kRoberts, kGradient, kDifference, kSigma };

// The images have one size and as many channels.
void EdgeFilter(const ImageView& source, const ImageView& target, EdgeMethod method);

}  // namespace graticule::filters
