// Colour from a Bayer mosaic.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

struct DemosaicSettings {
  size_t red_x, red_y;  // of the first red pixel: 0 or 1
  // Corrects each mean by the Laplacian of the pixel's own colour (Malvar, He and Cutler, 2004).
  bool sharp;
  int32_t max_value;
};

// Both images are u8 or both u16, and at least 2x2.
void Demosaic(const ImageView& mosaic, const DemosaicSettings& settings, const ImageView& rgb);

}  // namespace graticule
