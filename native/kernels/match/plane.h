// A masked template as a continuous function, blurred as one level of an image's pyramid is.
// The values and the mask are blurred alike, and the one is divided by the other, so that masked
// pixels have no effect. This is known as normalised convolution.
#pragma once

#include <vector>

#include "kernels/core/image.h"
#include "kernels/match/pose.h"

namespace graticule::match {

class Plane {
 public:
  // `cover` is the share of the blur's weight that fell inside the mask.
  struct Sample {
    float value, cover;
  };

  // Level 0. `mask` may be null. Pixels that are not finite count as masked.
  Plane(const ImageView& gray, const ImageView* mask);

  // The next level. It keeps twice that level's density, so it can be read at any phase.
  Plane Coarser() const;

  // At an offset from the template's centre, in the template's own pixels.
  Sample At(double u, double v) const;

  // Level 0 only. Off the template the cover is 0.
  Sample Pixel(ptrdiff_t x, ptrdiff_t y) const {
    const bool is_inside = static_cast<size_t>(x) < width_ && static_cast<size_t>(y) < height_;
    return is_inside ? samples_[y * width_ + x] : Sample{0, 0};
  }

  size_t Bytes() const { return samples_.size() * sizeof(Sample); }

 private:
  Plane() = default;

  std::vector<Sample> samples_;  // values are multiplied by their cover
  size_t width_ = 0, height_ = 0;
  double spacing_ = 1;
  Offset first_{};
  bool is_blurred_ = false;
};

}  // namespace graticule::match
