// Symmetric separable smoothing, such as a Gaussian.
#pragma once

#include "kernels/core/image.h"

namespace graticule::filters {

// The weights run from the centre outwards; mirrored, each set sums to 1. The images have one size
// and as many channels.
void Smooth(const ImageView& source, const ImageView& target, Span<const float> across,
            Span<const float> down);

}  // namespace graticule::filters
