// Between 8-bit RGB and the spaces that have a hue. Images are packed, three channels of u8.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

// All three share the hue: 256 steps around the gray axis, with red at 0.
enum class HueSpace { kHsl, kHsv, kHsi };

// `hue_offset` is added to the hue, modulo 256.
void RgbToHueSpace(const ImageView& rgb, const ImageView& target, HueSpace space,
                   uint8_t hue_offset);

// The reverse, with the offset taken off again. Colours outside the RGB cube are clipped.
void HueSpaceToRgb(const ImageView& source, const ImageView& rgb, HueSpace space,
                   uint8_t hue_offset);

}  // namespace graticule
