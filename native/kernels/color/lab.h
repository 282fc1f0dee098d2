// CIE L*a*b* under D65, and colour differences. Images are packed and have three channels: u8 and
// u16 are sRGB over their whole range, and f32 is Lab.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

// From either form to either. Colours outside sRGB are clipped.
void ConvertLab(const ImageView& source, const ImageView& target);

enum class DifferenceFormula { kCie76, kCie94, kCiede2000 };

// Writes each pixel's distance from `reference`, which has the sample's size or is one pixel, to
// one channel of f32.
void ColorDifference(const ImageView& sample, const ImageView& reference, DifferenceFormula formula,
                     const ImageView& target);

}  // namespace graticule
