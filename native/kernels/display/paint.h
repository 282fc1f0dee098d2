// Turns stored values of any depth into screen colours at any scale.
#pragma once

#include <array>

#include "kernels/core/image.h"

namespace graticule {

// How the pixels under one screen pixel become its colour.
enum class Blend {
  kMean,      // their mean, by area, through the range
  kCoverage,  // the share of them that is not zero
  kSpectrum,  // log(1 + their mean magnitude), through the range
  kNearest,   // the middle one, through the range
  kLabel,     // the middle one: 0 takes the first colour, and the others cycle through the rest
};

struct Painting {
  // Screen pixel i covers the image from left + i * step to left + (i + 1) * step, in coordinates
  // that put the edges of pixels at integers.
  double left, top, step;
  // The values that take the first and the last colour.
  double low, high;
  Blend blend;
  // RGBA for 256 levels and then for NaN. A colour image uses only the last.
  const uint8_t* palette;
};

constexpr size_t kPaletteBytes = 257 * 4;

void Paint(const ImageView& source, const ImageView& rgba, const Painting& painting);

// The lowest and highest finite sample (magnitude, of two channels), and 1 if any is NaN. With no
// finite sample the lowest is above the highest.
std::array<float, 3> FiniteRange(const ImageView& source);

}  // namespace graticule
