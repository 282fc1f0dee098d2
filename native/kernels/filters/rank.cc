#include "kernels/filters/rank.h"

#include "kernels/filters/small.h"

namespace graticule::filters {

void Rank(const ImageView& source, const ImageView& target, Window window, size_t rank) {
  const size_t side = window.width;
  const bool is_small_square = side == window.height && (side == 3 || side == 5 || side == 7);
  if (is_small_square && rank == window.Area() / 2) {
    if (side > 3 || source.depth != Depth::kU8) return MedianByNetwork(source, target, side);
    return FilterSmall(source, target, SmallFilter::kMedian);
  }
  const bool fits_histograms = source.depth == Depth::kU8 && window.Area() <= INT16_MAX;
  (fits_histograms ? RankByHistograms : RankByOrdinals)(source, target, window, rank);
}

}  // namespace graticule::filters
