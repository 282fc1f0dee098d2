// Histograms and statistics of one-channel images. NaN and infinite samples are left out.
#pragma once

#include <vector>

#include "kernels/core/image.h"
#include "kernels/measure/selection.h"

namespace graticule {

struct SampleSummary {
  double count = 0, mean = 0;
  double scatter = 0;  // the sum of squared differences from the mean
  double min = INFINITY, max = -INFINITY;

  // Merging by the difference of means loses nothing when values lie far from zero.
  void Include(const SampleSummary& other) {
    if (other.count == 0) return;
    const double gap = other.mean - mean, share = other.count / (count + other.count);
    scatter += other.scatter + gap * gap * count * share;
    mean += gap * share;
    count += other.count;
    min = std::min(min, other.min);
    max = std::max(max, other.max);
  }
};

// Of the samples in low..high, among `count` from number `first`.
SampleSummary SummarizeStretch(const ImageView& image, size_t first, size_t count, double low,
                               double high);

// Of the samples in low..high.
SampleSummary SummarizeSamples(const Selection& selection, double low, double high);

// Adds to 256 counts how often each value occurs in a u8 image.
void CountByteValues(const Selection& selection, uint32_t* counts);

// The same for the 65536 values of 16 bits, read as unsigned.
void CountWordValues(const Selection& selection, uint32_t* counts);

// A sample in low..high falls in bin floor((v - low) * bins / span), or in the last.
struct Binning {
  double low, high, span;
};

// Adds each sample to the count of its bin.
void CountInBins(const Selection& selection, const Binning& binning, Span<uint32_t> counts);

}  // namespace graticule
