// Turns what a camera's sensor sends into plain pixels.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

enum class Packing {
  kContinuous,  // Mono12p: one stream of bits, lowest first
  kPairs,       // Mono12Packed: two high bytes around a byte that holds both remainders
};

size_t PackedBytes(size_t count, int bits, Packing packing);

// `bits` is 10, 12 or 14, and at most 12 for pairs.
void Unpack(const uint8_t* packed, Span<uint16_t> samples, int bits, Packing packing);

// Bilinear interpolation of a u8 or u16 mosaic of at least 2x2 whose first red pixel is given.
void Demosaic(const ImageView& mosaic, const ImageView& rgb, size_t red_x, size_t red_y);

// Bytes of three or four channels, red or blue first, to RGB.
void ReorderToRgb(const uint8_t* source, size_t channels, bool blue_first, const ImageView& rgb);

}  // namespace graticule
