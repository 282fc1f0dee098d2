#include "kernels/calibration/sample-bytes.h"

#include <cstring>

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/calibration/sample-bytes.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace graticule::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kBatch = 32;
constexpr int kFractionBits = 15;

// For each pixel, the byte offset of its top-left neighbour and its fractions of a pixel from
// there.
struct Batch {
  alignas(64) int32_t offsets[kBatch];
  alignas(64) int16_t across[kBatch], down[kBatch];

  // Returns false if a pixel is too near the edge for a read of eight bytes.
  HWY_INLINE bool Place(const ImageView& image, int32_t origin_x, int32_t origin_y, const float* xs,
                        const float* ys) {
    const hn::ScalableTag<float> df;
    const hn::RebindToSigned<decltype(df)> di;
    const hn::Rebind<int16_t, decltype(df)> d16;
    auto signs = hn::Zero(di);
    const auto split = [&](const float* at, int32_t origin, int32_t last,
                           int16_t* fractions) HWY_ATTR {
      const auto position = hn::LoadU(df, at);
      const auto fixed =
          hn::ConvertInRangeTo(di, hn::Mul(position, hn::Set(df, 1 << kFractionBits)));
      hn::StoreU(hn::DemoteTo(d16, hn::And(fixed, hn::Set(di, (1 << kFractionBits) - 1))), d16,
                 fractions);
      const auto whole = hn::Add(hn::ShiftRight<kFractionBits>(fixed), hn::Set(di, origin));
      const auto headroom = hn::BitCast(di, hn::Sub(hn::Set(df, 60000), hn::Abs(position)));
      signs = hn::Or3(hn::Or(signs, headroom), whole, hn::Sub(hn::Set(di, last), whole));
      return whole;
    };
    for (size_t i = 0; i < kBatch; i += hn::Lanes(df)) {
      const auto column =
          split(xs + i, origin_x, static_cast<int32_t>(image.width) - 3, across + i);
      const auto row = split(ys + i, origin_y, static_cast<int32_t>(image.height) - 2, down + i);
      const auto left = hn::Mul(column, hn::Set(di, image.channels));
      hn::Store(hn::MulAdd(row, hn::Set(di, image.stride), left), di, offsets + i);
    }
    return hn::AllFalse(di, hn::IsNegative(signs));
  }
};

// Levels carry seven bits of fraction until they are rounded.
template <class V>
HWY_INLINE V Blend(V a, V b, V share) {
  return hn::Add(a, hn::MulFixedPoint15(hn::Sub(b, a), share));
}

template <class D>
HWY_INLINE void StoreRounded(D d, hn::Vec<D> levels, uint8_t* out) {
  const hn::Rebind<uint8_t, D> d8;
  hn::StoreU(hn::DemoteTo(d8, hn::MulFixedPoint15(levels, hn::Set(d, 256))), d8, out);
}

HWY_INLINE void SampleGray(const ImageView& image, const Batch& batch, uint8_t* out) {
  alignas(64) int16_t upper[kBatch], lower[kBatch];
  const uint8_t* below = image.data + image.stride;
  HWY_UNROLL(8)
  for (size_t i = 0; i < kBatch; ++i) {
    std::memcpy(upper + i, image.data + batch.offsets[i], 2);
    std::memcpy(lower + i, below + batch.offsets[i], 2);
  }
  const hn::ScalableTag<int16_t> d;
  const auto bits = hn::Set(d, 255 << 7);
  for (size_t i = 0; i < kBatch; i += hn::Lanes(d)) {
    const auto along = [&](const int16_t* pairs) HWY_ATTR {
      const auto pair = hn::Load(d, pairs + i);
      return Blend(hn::And(hn::ShiftLeft<7>(pair), bits), hn::And(hn::ShiftRight<1>(pair), bits),
                   hn::Load(d, batch.across + i));
    };
    StoreRounded(d, Blend(along(upper), along(lower), hn::Load(d, batch.down + i)), out + i);
  }
}

// A pixel and its right neighbour fill six of eight lanes.
HWY_INLINE void SampleColor(const ImageView& image, const Batch& batch, uint8_t* out) {
  const hn::FixedTag<int16_t, 8> d;
  const hn::Rebind<uint8_t, decltype(d)> d8;
  uint8_t pixels[3 * kBatch + 8];
  const auto load = [&](const uint8_t* at)
                        HWY_ATTR { return hn::ShiftLeft<7>(hn::PromoteTo(d, hn::LoadU(d8, at))); };
  const uint8_t* below = image.data + image.stride;
  HWY_UNROLL(4)
  for (size_t i = 0; i < kBatch; ++i) {
    const int32_t offset = batch.offsets[i];
    const auto pair =
        Blend(load(image.data + offset), load(below + offset), hn::Set(d, batch.down[i]));
    StoreRounded(d, Blend(pair, hn::ShiftRightLanes<3>(d, pair), hn::Set(d, batch.across[i])),
                 pixels + 3 * i);
  }
  std::memcpy(out, pixels, 3 * kBatch);
}

void SampleBatches(const WarpSource& source, int32_t origin_x, int32_t origin_y, const float* xs,
                   const float* ys, size_t count, uint8_t* out) {
  const ImageView image = source.image;
  Batch batch;
  for (size_t i = 0; i < count; i += kBatch) {
    uint8_t* to = out + i * image.channels;
    if (i + kBatch > count || !batch.Place(image, origin_x, origin_y, xs + i, ys + i)) {
      SamplePositions(source, origin_x, origin_y, xs + i, ys + i, std::min(kBatch, count - i), to);
    } else if (image.channels == 1) {
      SampleGray(image, batch, to);
    } else {
      SampleColor(image, batch, to);
    }
  }
}

}  // namespace
}  // namespace graticule::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace graticule {

HWY_EXPORT(SampleBatches);

void calibration::SampleBytes(const WarpSource& source, int32_t origin_x, int32_t origin_y,
                              const float* xs, const float* ys, size_t count, uint8_t* out) {
  const ImageView& image = source.image;
  const bool is_served = source.bilinear && image.depth == Depth::kU8 &&
                         (image.channels == 1 || image.channels == 3) &&
                         image.height * image.stride <= INT32_MAX;
  if (!is_served) return SamplePositions(source, origin_x, origin_y, xs, ys, count, out);
  HWY_DYNAMIC_DISPATCH(SampleBatches)(source, origin_x, origin_y, xs, ys, count, out);
}

}  // namespace graticule
#endif
