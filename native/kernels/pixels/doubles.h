// Blocks of doubles, which hold every depth exactly, so that one loop can serve them all.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

// Samples in a block: whole vectors and whole pixels of any format, and small enough for L1.
constexpr size_t kDoubleBlock = 384;

// Widens up to kDoubleBlock samples, and fills the rest of the last vector with NaN.
void LoadDoubles(Depth depth, const uint8_t* samples, size_t count, double* block);

// Narrows by the rule of RoundAndSaturate.
void StoreDoubles(const double* block, size_t count, Depth depth, uint8_t* samples);

}  // namespace graticule
