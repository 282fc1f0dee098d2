// The affine warp of 8-bit images, without gathers.
#pragma once

#include "kernels/pixels/warp.h"

namespace graticule {

// Whether the processor has byte shuffles, and the map shrinks little enough for them.
bool CanWarpBytes(const AffineMap& map);

// WarpAffine for such a map and one channel of u8.
void WarpBytes(const WarpSource& source, const ImageView& target, const AffineMap& map);

}  // namespace graticule
