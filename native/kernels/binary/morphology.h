// Binary morphology. Images are one-channel u8 of one size, and a target may be the source.
#pragma once

#include "kernels/binary/bits.h"

namespace graticule::binary {

enum class Effect {
  kHitMiss,  // 1 where the pattern matches; off the image is 0
  kThin,     // clears those pixels
  kThicken,  // sets them
};

// Applies an effect `times` over, stopping early once nothing changes.
void ApplyPattern(const ImageView& source, Pattern pattern, Effect effect, size_t times,
                  const ImageView& target);

enum class Skeleton { kL, kM, kInverse };

// Thins by a sequence of 3x3 patterns until nothing changes.
void Skeletonize(const ImageView& source, Skeleton method, const ImageView& target);

// Grows the 8-connected particles of `cores` within `source`, and clears the pixels of the later
// one wherever two of them touch. `target` may not be `cores`.
void Separate(const ImageView& source, const ImageView& cores, const ImageView& target);

}  // namespace graticule::binary
