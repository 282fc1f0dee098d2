// Lookup tables. Images are packed.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

// The source has 8 or 16 bits, read as unsigned. `tables` has the target's depth and one channel,
// a column for every source value, and one row for all channels or one for each of three.
void ApplyTables(const ImageView& source, const ImageView& target, const ImageView& tables);

}  // namespace graticule
