// Thresholds on ranges of values. Images are packed.
#pragma once

#include "kernels/core/image.h"

namespace graticule {

// Samples with min <= v <= max become `value`, or keep their own if that is NaN.
struct ValueRange {
  double min, max, value;
};

// The first range that holds a sample decides; the others, and NaN, become 0. Both images have one
// channel, and the target is u8 or of the source's depth.
void ThresholdRanges(const ImageView& source, const ImageView& target,
                     Span<const ValueRange> ranges);

// Writes `value` where all three channels lie in their ranges, and 0 elsewhere. A range whose min
// is above its max wraps around, as hue does. The target is one channel of u8.
void ThresholdChannels(const ImageView& source, const ImageView& target, const ValueRange* ranges,
                       uint8_t value);

}  // namespace graticule
