#include "kernels/readers/patch.h"

#include <vector>

#include "kernels/core/parallel.h"
#include "kernels/pixels/warp.h"

namespace graticule::readers {
namespace {

// Enough work to be worth handing to another thread.
constexpr size_t kSamplesPerChunk = 8192;

// The positions of one line of samples, and what is read there.
class Line {
 public:
  Line(const ImageView& source, size_t count)
      : source_(source), xs_(count), ys_(count), pixels_((count + 1) * source.PixelBytes()) {}

  const uint8_t* Read(const PatchMap& map, double first_x, double y) {
    const auto& m = map.m;
    const double left = std::clamp<double>(std::floor(map.origin_x), 0, source_.width - 1);
    const double top = std::clamp<double>(std::floor(map.origin_y), 0, source_.height - 1);
    const double right = source_.width - 1.0;
    const double bottom = source_.height - 1.0;
    for (size_t i = 0; i < xs_.size(); ++i) {
      const double x = first_x + static_cast<int32_t>(i);
      const double scale = 1 / (m[6] * x + m[7] * y + 1);
      const double u = (m[0] * x + m[1] * y + m[2]) * scale;
      const double v = (m[3] * x + m[4] * y + m[5]) * scale;
      const double dx = map.polar ? v * std::cos(u) : u;
      const double dy = map.polar ? -v * std::sin(u) : v;
      // In this order, NaN becomes 0.
      xs_[i] = static_cast<float>(std::min(right, std::max(0.0, map.origin_x + dx)) - left);
      ys_[i] = static_cast<float>(std::min(bottom, std::max(0.0, map.origin_y + dy)) - top);
    }
    const uint8_t* unused_fill = &pixels_[xs_.size() * source_.PixelBytes()];
    SamplePositions({source_, true, unused_fill}, static_cast<int32_t>(left),
                    static_cast<int32_t>(top), xs_.data(), ys_.data(), xs_.size(), pixels_.data());
    return pixels_.data();
  }

 private:
  const ImageView& source_;
  std::vector<float> xs_, ys_;
  std::vector<uint8_t> pixels_;
};

template <class T>
void Accumulate(const T* samples, size_t count, float weight, float* sums) {
  for (size_t i = 0; i < count; ++i) {
    const float value = static_cast<float>(samples[i]);
    sums[i] += std::is_integral_v<T> || std::isfinite(value) ? value * weight : 0;
  }
}

}  // namespace

void SamplePatch(const ImageView& source, const PatchMap& map, size_t across, size_t down,
                 const ImageView& target) {
  const size_t grain = 1 + kSamplesPerChunk / (target.width * across * down);
  ParallelFor(target.height, grain, [&](size_t begin, size_t end) {
    Line line(source, target.width);
    for (size_t y = begin; y < end; ++y) {
      float* sums = target.Row<float>(y);
      std::fill_n(sums, target.RowSamples(), 0.0f);
      for (size_t i = 0; i < across * down; ++i) {
        const uint8_t* pixels =
            line.Read(map, (i % across + 0.5) / across - 0.5, y + (i / across + 0.5) / down - 0.5);
        VisitDepth(source.depth, [&](auto sample) {
          Accumulate(reinterpret_cast<const decltype(sample)*>(pixels), target.RowSamples(),
                     1.0f / (across * down), sums);
        });
      }
    }
  });
}

}  // namespace graticule::readers
