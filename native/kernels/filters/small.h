// The most used 3x3 filters of bytes. They are so cheap that copying rows into a ring, as the other
// filters do, would double their time.
#pragma once

#include "kernels/core/image.h"

namespace graticule::filters {

enum class SmallFilter { kLeast, kGreatest, kLeastBinary, kGreatestBinary, kMedian, kSobel };

// The source is u8, and so is the target, except that Sobel's may have 16 bits.
void FilterSmall(const ImageView& source, const ImageView& target, SmallFilter filter);

}  // namespace graticule::filters
