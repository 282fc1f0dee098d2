// Pixel-by-pixel work on complex images, which have two f32 channels. The images have one size,
// and a complex target may be the source.
#pragma once

#include "kernels/core/image.h"

namespace graticule::fourier {

enum class Gain { kFalling, kRising, kUpTo, kAbove };

// Multiplies by a function of the frequency's distance rho from zero, where the highest has 1:
// 1 - rho, rho, or whether rho is up to or above `limit`.
void ApplyGain(const ImageView& source, const ImageView& target, Gain gain, double limit,
               bool is_centred);

void Conjugate(const ImageView& source, const ImageView& target);

// In radians from -pi to pi, and 0 for zero.
void PhaseOf(const ImageView& source, const ImageView& phases);

void FromPolar(const ImageView& magnitudes, const ImageView& phases, const ImageView& target);

}  // namespace graticule::fourier
