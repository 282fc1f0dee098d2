// Where an image holds parallel stripes, as a barcode does.
#pragma once

#include "kernels/core/image.h"

namespace graticule::readers {

constexpr size_t kStripeTile = 8;

// Pixel (x, y) of the f32 `directions` describes the 16x16 pixels of the u8 image from
// (8x + 1, 8y + 1): the direction across their stripes in radians, clockwise on screen, or NaN if
// they hold none. Those pixels and one more on each side have to exist.
void FindStripes(const ImageView& gray, const ImageView& directions);

// Maps low..high of an f32 image to 0..255.
void StretchToBytes(const ImageView& levels, float low, float high, const ImageView& bytes);

}  // namespace graticule::readers
