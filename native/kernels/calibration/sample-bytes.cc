#include "kernels/calibration/sample-bytes.h"

#include <cstring>

#include "kernels/core/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/calibration/sample-bytes.cc"
#include "hwy/cache_control.h"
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

using Eight = hn::FixedTag<int16_t, 8>;
using Pairs = hn::Vec<Eight>;

// A corrected line mostly runs along the source's rows. Then eight pixels read sixteen columns of
// three rows, and one shuffle of each row brings all their neighbours. Returns false otherwise.
HWY_INLINE bool ShufflePairs(const ImageView& image, const int32_t* offsets, Pairs& upper,
                             Pairs& lower) {
  const Eight d;
  const hn::FixedTag<int32_t, 4> d32;
  const ptrdiff_t stride = image.stride,
                  start = offsets[0] - (offsets[7] < offsets[0] ? stride : 0);
  // SSE2 has no byte shuffle.
  if (HWY_TARGET == HWY_SSE2 || stride > 30000 || start < 0) return false;
  if (static_cast<size_t>(start + 2 * stride + 16) > image.height * stride) return false;
  const auto from_start = [&](const int32_t* at)
                              HWY_ATTR { return hn::Sub(hn::Load(d32, at), hn::Set(d32, start)); };
  const Pairs distance = hn::OrderedDemote2To(d, from_start(offsets), from_start(offsets + 4));
  const auto is_below = hn::Gt(distance, hn::Set(d, stride - 1));
  const Pairs column = hn::MaskedSubOr(distance, is_below, distance, hn::Set(d, stride));
  if (!hn::AllFalse(d, hn::IsNegative(hn::Or(column, hn::Sub(hn::Set(d, 14), column)))))
    return false;
  const Pairs order = hn::MulAdd(column, hn::Set(d, 0x0101), hn::Set(d, 0x0100));
  const auto row = [&](ptrdiff_t y) HWY_ATTR {
    return hn::TableLookupBytes(
        hn::LoadU(hn::FixedTag<uint8_t, 16>(), image.data + start + y * stride), order);
  };
  const Pairs middle = row(1);
  upper = hn::IfThenElse(is_below, middle, row(0));
  lower = hn::IfThenElse(is_below, row(2), middle);
  return true;
}

// Each lane gets the byte at its offset and the next.
HWY_INLINE Pairs LoadPairs(const uint8_t* data, const int32_t* offsets) {
  Pairs pairs = hn::Zero(Eight());
  HWY_UNROLL(8)
  for (size_t i = 0; i < 8; ++i) {
    int16_t pair;
    std::memcpy(&pair, data + offsets[i], 2);
    pairs = hn::InsertLane(pairs, i, pair);
  }
  return pairs;
}

HWY_INLINE void SampleGray(const ImageView& image, const Batch& batch, uint8_t* out) {
  const Eight d;
  const auto bits = hn::Set(d, 255 << 7);
  for (size_t i = 0; i < kBatch; i += 8) {
    Pairs upper, lower;
    if (!ShufflePairs(image, batch.offsets + i, upper, lower)) {
      upper = LoadPairs(image.data, batch.offsets + i);
      lower = LoadPairs(image.data + image.stride, batch.offsets + i);
    }
    const auto along = [&](Pairs pairs) HWY_ATTR {
      return Blend(hn::And(hn::ShiftLeft<7>(pairs), bits), hn::And(hn::ShiftRight<1>(pairs), bits),
                   hn::Load(d, batch.across + i));
    };
    StoreRounded(d, Blend(along(upper), along(lower), hn::Load(d, batch.down + i)), out + i);
  }
}

// A pixel and its right neighbour fill six of eight lanes.
HWY_INLINE void SampleColor(const ImageView& image, const Batch& batch, uint8_t* out) {
  const Eight d;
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
  const size_t last = image.height * image.stride - 1;
  Batch batch;
  for (size_t i = 0; i < count; i += kBatch) {
    uint8_t* to = out + i * image.channels;
    if (i + kBatch > count || !batch.Place(image, origin_x, origin_y, xs + i, ys + i)) {
      SamplePositions(source, origin_x, origin_y, xs + i, ys + i, std::min(kBatch, count - i), to);
      continue;
    }
    // Lines are too short for the processor to see which rows the next ones will read.
    for (const size_t pixel : {size_t{0}, kBatch / 2}) {
      hwy::Prefetch(image.data + std::min(batch.offsets[pixel] + 3 * image.stride, last));
    }
    if (image.channels == 1) {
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
