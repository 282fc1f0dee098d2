// The ways of storing pixels that only files use: palettes, bit fields and run lengths.
#pragma once

#include <vector>

#include "kernels/io/samples.h"

namespace graticule {

// Replaces each u8 index by that pixel of a one-row palette. False if an index is past its end.
bool ApplyPalette(const ImageView& indices, const ImageView& palette, const ImageView& target);

// Takes one field of a little-endian word for each u8 channel, stretched to 0..255.
void DecodeBitFields(ByteRows source, size_t stored_bytes, Span<const uint32_t> masks,
                     const ImageView& target);

// BMP's run lengths of 4 or 8 bits, bottom row first. Skipped pixels are 0. False if the code ends
// early or draws off the image.
bool DecodeRunLengths(Span<const uint8_t> code, size_t bits, const ImageView& indices);

// The reverse, for 8 bits.
std::vector<uint8_t> EncodeRunLengths(const ImageView& indices);

// Puts a plane's sample after those of each pixel.
void AppendPlane(const ImageView& image, const ImageView& plane, const ImageView& target);

}  // namespace graticule
