// Moving pixels without changing them.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

// Copies the source so that its top-left pixel lands on x, y of the target, clipping it. The images
// have one format and share no memory.
void CopyShifted(const ImageView& source, const ImageView& target, int64_t x, int64_t y);

// Copies a row of the image's format, last pixel first.
void ReverseRow(const ImageView& format, const uint8_t* row, uint8_t* reversed);

// Sets every pixel that the runs do not cover to `pixel`, which has the image's format.
void FillOutsideRuns(const ImageView& image, Span<const Run> runs, const uint8_t* pixel);

// Shifts integer samples right by `bits`, or scales floats alike, and stores them at the target's
// depth. Images are packed.
void ShiftDepth(const ImageView& source, const ImageView& target, int bits);

}  // namespace graticule
