// Two-dimensional Fourier transforms of any size. A spectrum has two f32 channels, with zero
// frequency at the corner. The images have one size and share no memory.
#pragma once

#include "kernels/core/image.h"

namespace graticule::fourier {

// Divides by the number of pixels. The source has one channel of any depth, or is complex.
void Forward(const ImageView& source, const ImageView& spectrum);

// Does not divide. A target with one channel, of any depth, gets the real part.
void Inverse(const ImageView& spectrum, const ImageView& target);

// The spectrum of a real image mirrors itself, so its first rows are enough.
constexpr size_t HalfHeight(size_t height) { return height / 2 + 1; }
void ForwardToHalf(const ImageView& real, const ImageView& half);
// Overwrites `half`.
void InverseFromHalf(const ImageView& half, const ImageView& real);

}  // namespace graticule::fourier
