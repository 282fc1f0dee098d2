// Sums over parts of a one-channel image. NaN and infinite samples are left out.
#pragma once

#include <vector>

#include "kernels/measure/statistics.h"

namespace graticule {

// The stretches of equal, non-zero labels, in raster order.
struct LabelRuns {
  std::vector<Run> runs;
  std::vector<uint32_t> labels;  // those that occur, ascending
  std::vector<uint32_t> owners;  // for each run, its label's place in `labels`
};

// With the top-left pixel of `labels`, which are integers, at x, y of a width x height image.
LabelRuns FindLabelRuns(const ImageView& labels, int64_t x, int64_t y, int64_t width,
                        int64_t height);

// One summary for each of `count` owners of the runs.
std::vector<SampleSummary> SummarizeOwners(const ImageView& image, Span<const Run> runs,
                                           const uint32_t* owners, size_t count);

// The sums of v, x v and y v.
struct Moments {
  double mass = 0, x = 0, y = 0;
};

Moments SumMoments(const ImageView& image, Span<const Run> runs);

// Means over the runs, which lie in the box of width x height at left, top: of each of its columns,
// then rows, then rising diagonals (by x + y) and falling ones (by x - y). NaN where there is none.
std::vector<double> ProjectRuns(const ImageView& image, Span<const Run> runs, size_t left,
                                size_t top, size_t width, size_t height);

}  // namespace graticule
