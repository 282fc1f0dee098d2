// Normalised cross-correlation with a template at every pixel.
#pragma once

#include "kernels/core/image.h"

namespace graticule::fourier {

// Writes 1000 times the correlation where it is positive, and 0 elsewhere. The images have one
// channel; `scores` is f32 and of the source's size; `pattern` is f32, with a mean of 0 and a sum
// of squares of 1.
void Correlate(const ImageView& source, const ImageView& pattern, const ImageView& scores);

}  // namespace graticule::fourier
