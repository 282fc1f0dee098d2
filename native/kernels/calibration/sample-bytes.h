// Bilinear sampling of 8-bit images, without gathers.
#pragma once

#include "kernels/pixels/warp.h"

namespace graticule::calibration {

// SamplePositions, faster where it can be. Levels are within 0.03 of exact before they are rounded.
void SampleBytes(const WarpSource& source, int32_t origin_x, int32_t origin_y, const float* xs,
                 const float* ys, size_t count, uint8_t* out);

}  // namespace graticule::calibration
