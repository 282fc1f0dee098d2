// Changes of scale along the two axes.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

// Quadratic is three-point Lagrange, cubic is Catmull-Rom, and area averages what a pixel covers.
enum class Resampling { kNearest, kBilinear, kQuadratic, kCubic, kArea };

// Target pixel i reads the source at origin + i step, which lies from -1 to the source's length.
struct ResampleAxis {
  double origin, step;
};

// The images have one format and share no memory. Past its edge the source repeats its last pixel.
void Resample(const ImageView& source, const ImageView& target, const ResampleAxis& x,
              const ResampleAxis& y, Resampling method);

}  // namespace graticule
