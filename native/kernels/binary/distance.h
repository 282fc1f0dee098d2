// Distance maps. Images have one channel and one size, and do not overlap.
#pragma once

#include "kernels/binary/bits.h"

namespace graticule::binary {

// The exact distance from each non-zero u8 pixel to the nearest zero, or to the nearest pixel off
// the image, as f32.
void EuclideanDistance(const ImageView& binary, const ImageView& distances);

// How many erosions by `element` clear each pixel, as f32. Off the image is background.
void ErosionCount(const ImageView& binary, Pattern element, const ImageView& counts);

// Gives each pixel the nearest non-zero value of a u32 image, the lower in a tie. It works in
// place.
void SpreadLabels(const ImageView& labels);

}  // namespace graticule::binary
