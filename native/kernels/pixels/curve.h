// Tone curves, computed sample by sample. Images are packed.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

enum class CurveShape { kPower, kLog, kExp, kSteps };

// With t the share of the way from `low` to `high`, clamped to 0..1, a sample becomes
// first + (last - first) f(t). NaN stays NaN.
struct ToneCurve {
  double low, high, first, last;
  CurveShape shape;
  double power;              // for kPower
  Span<const double> steps;  // for kSteps: f on each of so many equal parts of 0..1
};

// The images have one size and as many channels, and any depths.
void ApplyCurve(const ImageView& source, const ImageView& target, const ToneCurve& curve);

}  // namespace graticule
