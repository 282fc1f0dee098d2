// Compares one level of a template with the image at any pose.
#pragma once

#include "kernels/core/image.h"
#include "kernels/match/model.h"

namespace graticule::match {

// Linear defines the score. Cubic is for the last steps of refinement: it does not shift detail
// by an amount that depends on the subpixel phase.
enum class Interpolation { kLinear, kCubic };

struct Comparison {
  double score;     // the correlation coefficient; 0 for a flat window
  double contrast;  // greatest less least sample
  // The window's products with the level's slopes, after scaling it to length 1.
  std::array<double, 3> products;
};

// `image` is u8 or u16, and `pose` is in its pixels. Past its edge the outermost pixels repeat.
Comparison Compare(const ImageView& image, const Samples& level, const Pose& pose,
                   Interpolation interpolation);

}  // namespace graticule::match
