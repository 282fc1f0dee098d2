#include "kernels/readers/stripes.h"

#include <vector>

#include "kernels/core/parallel.h"
#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/readers/stripes.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"
#include "kernels/core/lanes-inl.h"

#ifndef GRATICULE_GRADIENT_SUMS
#define GRATICULE_GRADIENT_SUMS
namespace graticule::readers {

// Over a tile, of Scharr's gradient in eighths of a level: products, sums and absolute sums.
struct GradientSums {
  int32_t xx, yy, xy, x, y, size;
};

}  // namespace graticule::readers
#endif

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {

void SumTileRow(const ImageView& gray, size_t top, readers::GradientSums* tiles, size_t count) {
  const hn::Full128<int16_t> d;
  const hn::Full64<uint8_t> d8;
  const hn::Full128<int32_t> d32;
  using V = hn::Vec<decltype(d)>;
  const auto blend = [&](V before, V middle, V after) HWY_ATTR {
    return hn::MulAdd(hn::Add(before, after), hn::Set(d, 3), hn::Mul(middle, hn::Set(d, 10)));
  };
  for (size_t tile = 0; tile < count; ++tile) {
    V slopes[3];  // Of the last three rows, as are the levels.
    V levels[3];
    V sum_x = hn::Zero(d);
    V sum_y = hn::Zero(d);
    V size = hn::Zero(d);
    auto xx = hn::Zero(d32);
    auto yy = hn::Zero(d32);
    auto xy = hn::Zero(d32);
    HWY_UNROLL(10)
    for (size_t y = 0; y < readers::kStripeTile + 2; ++y) {
      const uint8_t* row = gray.Row<uint8_t>(top + y) + tile * readers::kStripeTile;
      const V left = hn::PromoteTo(d, hn::LoadU(d8, row));
      const V right = hn::PromoteTo(d, hn::LoadU(d8, row + 2));
      slopes[y % 3] = hn::Sub(right, left);
      levels[y % 3] = blend(left, hn::PromoteTo(d, hn::LoadU(d8, row + 1)), right);
      if (y < 2) continue;
      const V gx =
          hn::ShiftRight<2>(blend(slopes[(y + 1) % 3], slopes[(y + 2) % 3], slopes[y % 3]));
      const V gy = hn::ShiftRight<2>(hn::Sub(levels[y % 3], levels[(y + 1) % 3]));
      xx = hn::Add(xx, hn::WidenMulPairwiseAdd(d32, gx, gx));
      yy = hn::Add(yy, hn::WidenMulPairwiseAdd(d32, gy, gy));
      xy = hn::Add(xy, hn::WidenMulPairwiseAdd(d32, gx, gy));
      sum_x = hn::Add(sum_x, gx);
      sum_y = hn::Add(sum_y, gy);
      size = hn::Add(size, hn::Add(hn::Abs(gx), hn::Abs(gy)));
    }
    const auto total = [&](V lanes) HWY_ATTR {
      return hn::ReduceSum(d32, hn::WidenMulPairwiseAdd(d32, lanes, hn::Set(d, 1)));
    };
    tiles[tile] = {hn::ReduceSum(d32, xx), hn::ReduceSum(d32, yy), hn::ReduceSum(d32, xy),
                   total(sum_x),           total(sum_y),           total(size)};
  }
}

void StretchRow(const float* levels, size_t count, float low, float gain, uint8_t* bytes) {
  const hn::ScalableTag<float> d;
  MapPixels<1, 1>(levels, bytes, count, hn::Lanes(d), [&](const float* in, uint8_t* out) HWY_ATTR {
    StoreFromFloat(d, hn::Mul(hn::Sub(hn::LoadU(d, in), hn::Set(d, low)), hn::Set(d, gain)), out);
  });
}

}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(SumTileRow);
HWY_EXPORT(StretchRow);

namespace readers {
namespace {

// Coherence is the difference of the structure tensor's eigenvalues over their sum (Bigun and
// Granlund, 1987): 1 for perfect stripes, and 0 for noise.
constexpr float kMinCoherence = 0.65f;
// The gradients' sum over the sum of their sizes: 1 for a lone edge, and near 0 for bars.
constexpr float kMaxImbalance = 0.7f;
// A mean gradient of one level, in eighths, over the window's 16x16 pixels. Rounding gives less.
constexpr float kMinSize = 8 * 256;

// Stripes have gradients of one direction and of both signs, above the level of rounding noise.
float DirectionOf(const GradientSums* upper, const GradientSums* lower) {
  const auto sum = [&](int32_t GradientSums::*field) {
    return static_cast<float>(upper[0].*field + upper[1].*field + lower[0].*field +
                              lower[1].*field);
  };
  const float energy = sum(&GradientSums::xx) + sum(&GradientSums::yy);
  const float cosine = sum(&GradientSums::xx) - sum(&GradientSums::yy);
  const float sine = 2 * sum(&GradientSums::xy);
  const float size = sum(&GradientSums::size);
  const float imbalance = std::abs(sum(&GradientSums::x)) + std::abs(sum(&GradientSums::y));
  const bool is_striped = size > kMinSize && imbalance < kMaxImbalance * size &&
                          std::sqrt(cosine * cosine + sine * sine) > kMinCoherence * energy;
  return is_striped ? std::atan2(sine, cosine) / 2 : NAN;
}

}  // namespace

void FindStripes(const ImageView& gray, const ImageView& directions) {
  const size_t count = directions.width + 1;
  ParallelFor(directions.height, 16, [&](size_t begin, size_t end) {
    std::vector<GradientSums> upper(count), lower(count);
    for (size_t y = begin; y <= end; ++y) {
      upper.swap(lower);
      HWY_DYNAMIC_DISPATCH(SumTileRow)(gray, y * kStripeTile, lower.data(), count);
      for (size_t x = 0; y > begin && x < directions.width; ++x) {
        directions.Row<float>(y - 1)[x] = DirectionOf(&upper[x], &lower[x]);
      }
    }
  });
}

void StretchToBytes(const ImageView& levels, float low, float high, const ImageView& bytes) {
  const float gain = high > low ? 255 / (high - low) : 0;
  ParallelRows(levels.height, levels.RowBytes(), [&](size_t y) {
    HWY_DYNAMIC_DISPATCH(StretchRow)
    (levels.Row<float>(y), levels.width, low, gain, bytes.Row<uint8_t>(y));
  });
}

}  // namespace readers
}  // namespace graticule
#endif
