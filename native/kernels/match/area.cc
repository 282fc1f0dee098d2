#include "kernels/match/area.h"

namespace graticule::match {

SearchArea::SearchArea(const ImageView& image, Span<const Run> runs) : runs_(runs) {
  constexpr int64_t kMargin = 8;
  const int64_t first_row = runs[0].y, end_row = runs[runs.size - 1].y + 1;
  int64_t begin = image.width, end = 0, pixels = 0;
  for (const Run& run : runs) {
    begin = std::min<int64_t>(begin, run.begin);
    end = std::max<int64_t>(end, run.end);
    pixels += run.end - run.begin;
  }
  is_box_ = pixels == (end - begin) * (end_row - first_row);
  left_ = std::max<int64_t>(begin - kMargin, 0);
  top_ = std::max<int64_t>(first_row - kMargin, 0);
  width_ = std::min<int64_t>(end + kMargin, image.width) - left_;
  height_ = std::min<int64_t>(end_row + kMargin, image.height) - top_;
  const auto [x, y] = origin();
  bounds_ = {begin - x, first_row - y, end - 1 - x, end_row - 1 - y};
  for (size_t row = 0, i = 0; !is_box_ && row <= height_; ++row) {
    while (i < runs.size && static_cast<size_t>(runs[i].y) < top_ + row) ++i;
    row_starts_.push_back(i);
  }
}

bool SearchArea::Touches(const Box& box) const {
  const double left = std::max(box.left, bounds_.left), right = std::min(box.right, bounds_.right);
  const double top = std::max(box.top, bounds_.top), bottom = std::min(box.bottom, bounds_.bottom);
  if (!(left <= right && top <= bottom)) return false;
  if (is_box_) return true;
  for (size_t row = std::ceil(top); row <= bottom; ++row) {
    const Run *begin = runs_.data + row_starts_[row], *end = runs_.data + row_starts_[row + 1];
    const Run* run =
        std::partition_point(begin, end, [&](Run r) { return r.end - 1 < left + left_; });
    if (run != end && run->begin <= right + left_) return true;
  }
  return false;
}

}  // namespace graticule::match
