// Photographs flat artwork: moves it, lights it and adds sensor noise, in one pass.
#pragma once

#include <array>

#include "kernels/core/image.h"

namespace graticule {

struct Exposure {
  // The artwork's x, then its y, as a x + b y + c of the picture's. Its edge pixels repeat.
  std::array<float, 6> view;
  // The gain at the centre, its change from there to the right edge, and its loss in the corners.
  float gain, slope, vignette;
  float noise;  // the deviation, in grey levels
  uint32_t seed;
};

// Both are 8-bit RGB; the artwork is at least 3 pixels on a side and under 2 GB.
void Expose(const ImageView& artwork, const Exposure& exposure, const ImageView& picture);

}  // namespace graticule
