// Erosion and dilation with a flat element.
#pragma once

#include "kernels/filters/tiles.h"

namespace graticule::filters {

struct Element {
  Window window;
  // Row by row, non-zero where a pixel counts: first for even image rows, then for odd ones. Empty
  // for the whole rectangle.
  Span<const uint8_t> cells;
};

enum class Extreme { kLeast, kGreatest };

// The least or greatest pixel under the element, which is not reflected. NaN and cells off the
// image are ignored. The images have one size and format.
void ExtremeUnder(const ImageView& source, const ImageView& target, const Element& element,
                  Extreme extreme, bool is_binary);

// a - b, saturated. `target` may be either of them.
void SubtractSaturated(const ImageView& a, const ImageView& b, const ImageView& target);

// The lesser or greater of two images, by the same rules. `target` may be either of them.
void ExtremeOfTwo(const ImageView& a, const ImageView& b, const ImageView& target, Extreme extreme);

}  // namespace graticule::filters
