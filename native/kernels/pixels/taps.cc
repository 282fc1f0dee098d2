#include "kernels/pixels/taps.h"

namespace graticule {
namespace {

size_t TapCount(Resampling method, double width) {
  if (method == Resampling::kArea) return static_cast<size_t>(std::ceil(width)) + 1;
  return static_cast<size_t>(method) + 1;
}

// Of a source pixel at `distance` from the position, for a target pixel `width` source pixels wide.
double Weight(Resampling method, double distance, double width, bool is_middle) {
  const double t = std::abs(distance);
  switch (method) {
    case Resampling::kNearest:
      return 1;
    case Resampling::kBilinear:
      return 1 - t;
    case Resampling::kQuadratic:
      return is_middle ? 1 - t * t : (t - 1) * (t - 2) / 2;
    case Resampling::kCubic:
      return t < 1 ? (1.5 * t - 2.5) * t * t + 1 : ((2.5 - 0.5 * t) * t - 4) * t + 2;
    default:
      const double overlap = std::min(t + 0.5, width / 2) - std::max(t - 0.5, -width / 2);
      return overlap > 1e-9 ? overlap / width : 0;
  }
}

}  // namespace

ResampleTaps MakeResampleTaps(const ResampleAxis& axis, size_t length, Resampling method) {
  const double width = std::abs(axis.step);
  const size_t count = TapCount(method, width);
  const double reach = method == Resampling::kArea ? (width - 1) / 2 : count / 2.0 - 1;
  ResampleTaps taps{count, std::vector<int32_t>(length), std::vector<float>(length * count)};
  for (size_t i = 0; i < length; ++i) {
    const double position = axis.origin + i * axis.step;
    // The nudge sends a position midway between two pixels the same way, whatever its rounding.
    const double first = std::floor(position - reach + 1e-8);
    taps.first[i] = static_cast<int32_t>(first);
    for (size_t k = 0; k < count; ++k) {
      taps.weights[i * count + k] = Weight(method, first + k - position, width, k == 1);
    }
  }
  return taps;
}

}  // namespace graticule
