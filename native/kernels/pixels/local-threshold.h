// Thresholds whose level follows a neighbourhood's mean and deviation. Images are packed.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

// A pixel is foreground if sign (v - mean) exceeds
// constant + per_mean mean + (per_deviation + per_product mean) deviation.
struct LocalLevel {
  double sign, constant, per_mean, per_deviation, per_product;
};

// All images have one size and one channel. The mean and deviation are f32, and the target u8.
void ThresholdLocally(const ImageView& source, const ImageView& mean, const ImageView& deviation,
                      const LocalLevel& level, const ImageView& target);

}  // namespace graticule
