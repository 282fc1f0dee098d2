// The weights with which resampling blends source pixels.
#pragma once

#include <vector>

#include "kernels/pixels/resample.h"

namespace graticule {

// Target pixel i is the sum over k < count of weights[i * count + k] times source pixel first[i] +
// k.
struct ResampleTaps {
  size_t count;
  std::vector<int32_t> first;
  std::vector<float> weights;
};

// No tap lies more than count + 2 pixels off the source.
ResampleTaps MakeResampleTaps(const ResampleAxis& axis, size_t length, Resampling method);

}  // namespace graticule
