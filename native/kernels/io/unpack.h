// Samples that do not fill whole bytes.
#pragma once

#include "kernels/io/samples.h"

namespace graticule {

enum class Packing {
  kHighBitFirst,  // a stream of bits, as in TIFF, BMP and PBM
  kLowBitFirst,   // a stream of bits, as in GenICam's Mono12p
  kGigE,          // high byte, the low bits of both, high byte, as in Mono12Packed
  kMipi,          // the high bytes of 4 (10-bit) or 2 (12-bit) samples, then their low bits
};

// The bytes that hold `count` samples. kGigE and kMipi have 10 or 12 bits; streams 1 to 16.
size_t PackedBytes(Packing packing, size_t bits, size_t count);

// Fills a target of u8 (up to 8 bits) or u16 whose rows have no padding. With a stride of 0 each
// row goes on where the last one ended, which may be within a byte.
void UnpackBits(ByteRows source, Packing packing, size_t bits, const ImageView& target);

}  // namespace graticule
