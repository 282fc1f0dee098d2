#include "kernels/match/plane.h"

#include "kernels/core/parallel.h"

namespace graticule::match {
namespace {

using Sample = Plane::Sample;

Sample Smooth(Sample a, Sample b, Sample c, Sample d) {
  return {(a.value + d.value) * 0.125f + (b.value + c.value) * 0.375f,
          (a.cover + d.cover) * 0.125f + (b.cover + c.cover) * 0.375f};
}

}  // namespace

Plane::Plane(const ImageView& gray, const ImageView* mask)
    : samples_(gray.width * gray.height),
      width_(gray.width),
      height_(gray.height),
      first_{-(gray.width - 1.0) / 2, -(gray.height - 1.0) / 2} {
  VisitDepth(gray.depth, [&](auto type) {
    ParallelRows(height_, width_ * sizeof(Sample), [&](size_t y) {
      for (size_t x = 0; x < width_; ++x) {
        const float value = gray.Row<decltype(type)>(y)[x];
        const bool counts = std::isfinite(value) && (!mask || mask->Row<uint8_t>(y)[x]);
        samples_[y * width_ + x] = counts ? Sample{value, 1} : Sample{0, 0};
      }
    });
  });
}

Plane Plane::Coarser() const {
  const size_t skip = is_blurred_ ? 2 : 1, width = (width_ + skip - 1) / skip;
  Plane next;
  next.is_blurred_ = true;
  next.spacing_ = spacing_ * skip;
  next.first_ = {first_.x - 1.5 * next.spacing_, first_.y - 1.5 * next.spacing_};
  next.width_ = width + 3;
  next.height_ = (height_ + skip - 1) / skip + 3;
  next.samples_.resize(next.width_ * next.height_);
  ParallelFor(next.height_, RowGrain(width_ * sizeof(Sample)), [&](size_t begin, size_t end) {
    const std::vector<Sample> nothing(width_);
    std::vector<Sample> line(width + 6);
    for (size_t y = begin; y < end; ++y) {
      const Sample* rows[4];
      for (size_t i = 0; i < 4; ++i) {
        const bool exists = y >= i && (y - i) * skip < height_;
        rows[i] = exists ? &samples_[(y - i) * skip * width_] : nothing.data();
      }
      for (size_t x = 0, at = 0; x < width; ++x, at += skip) {
        line[x + 3] = Smooth(rows[0][at], rows[1][at], rows[2][at], rows[3][at]);
      }
      Sample* out = &next.samples_[y * next.width_];
      for (size_t x = 0; x < next.width_; ++x) {
        out[x] = Smooth(line[x], line[x + 1], line[x + 2], line[x + 3]);
      }
    }
  });
  return next;
}

Sample Plane::At(double u, double v) const {
  // Counting from one sample earlier lets truncation stand for rounding down.
  const double x = (u - first_.x) / spacing_ + 1, y = (v - first_.y) / spacing_ + 1;
  if (!(x > 0 && y > 0 && x < width_ + 1 && y < height_ + 1)) return {0, 0};
  const auto right = static_cast<ptrdiff_t>(x), below = static_cast<ptrdiff_t>(y);
  const auto mix = [](Sample a, Sample b, float share) {
    return Sample{a.value + (b.value - a.value) * share, a.cover + (b.cover - a.cover) * share};
  };
  const Sample sum = mix(mix(Pixel(right - 1, below - 1), Pixel(right, below - 1), x - right),
                         mix(Pixel(right - 1, below), Pixel(right, below), x - right), y - below);
  return sum.cover > 1e-4f ? Sample{sum.value / sum.cover, sum.cover} : Sample{0, 0};
}

}  // namespace graticule::match
