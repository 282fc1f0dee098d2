// A part of an image, straightened into a small grid of floats.
#pragma once

#include <array>

#include "kernels/core/image.h"

namespace graticule::readers {

// With u = (m0 x + m1 y + m2) / w, v = (m3 x + m4 y + m5) / w and w = m6 x + m7 y + 1, target pixel
// (x, y) reads the source at origin + (u, v); or, if polar, at distance v from the origin in the
// direction u (radians, counter-clockwise on screen).
struct PatchMap {
  double origin_x, origin_y;
  std::array<double, 8> m;
  bool polar;
};

// Each f32 target pixel is the mean of across x down bilinear samples. Positions off the image read
// its nearest edge, and samples that are not finite count as 0.
void SamplePatch(const ImageView& source, const PatchMap& map, size_t across, size_t down,
                 const ImageView& target);

}  // namespace graticule::readers
