// Between interleaved channels and planes. Images are packed and share a size and a depth.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

// Copies one channel into a one-channel image.
void TakeChannel(const ImageView& source, size_t channel, const ImageView& plane);

// Interleaves as many planes as the target has channels: two or three.
void InterleavePlanes(const ImageView* planes, const ImageView& target);

// The magnitude of two-channel f32 samples.
void MagnitudeOfPairs(const ImageView& pairs, const ImageView& magnitudes);

}  // namespace graticule
