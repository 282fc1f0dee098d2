// Flooding a gray image as a landscape.
#pragma once

#include "kernels/core/image.h"

namespace graticule::binary {

struct WatershedOptions {
  bool diagonal;     // 8-connected rather than 4-connected
  bool lines;        // leaves 0 where basins meet
  bool from_peaks;   // floods from the highest values down
  bool has_markers;  // `labels` holds them; otherwise each minimum is one
  double min_depth;  // a minimum that spills into a deeper one after rising less is no marker
};

// Floods the pixels of `area` in a one-channel image, and writes their basins to the u32 image
// `labels`. Other pixels, NaN among them, become 0. Equal values flood in order of arrival.
void Watershed(const ImageView& heights, Span<const Run> area, const WatershedOptions& options,
               const ImageView& labels);

}  // namespace graticule::binary
