// Turning the bytes of a file or a camera buffer into samples.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

// Rows of bytes. The stride is negative when the bottom row is stored first.
struct ByteRows {
  const uint8_t* top;
  ptrdiff_t stride;

  const uint8_t* Row(size_t y) const { return top + static_cast<ptrdiff_t>(y) * stride; }
};

// Byte i of each target pixel is byte picks[i] of a stored pixel. That reorders or drops channels,
// and changes the byte order.
void PickBytes(ByteRows source, size_t stored_bytes, Span<const uint8_t> picks,
               const ImageView& target);

// Replaces each 8 or 16-bit sample by (sample >> shift) ^ flip.
void ShiftAndFlip(const ImageView& image, int shift, uint16_t flip);

// Full-range BT.601 with one U and V for two pixels, ordered YUYV or UYVY. The width is even.
void DecodeYuv422(ByteRows source, bool luma_first, const ImageView& rgb);

}  // namespace graticule
